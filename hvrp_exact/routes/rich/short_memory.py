"""The ng-memory of the backward tables, which holds only each store's first few neighbours."""

import numpy as np

from hvrp_exact.routes.labelling.label_buffers import NgSets


class ShortMemory:
    """What each leg does to a memory of so many bits."""

    def __init__(self, memory: NgSets, bits: int) -> None:
        is_held = (memory.bit_of >= 0) & (memory.bit_of < bits)
        # [node, store] the memory at the node that holds just that store
        self._holding = np.where(is_held, 1 << np.clip(memory.bit_of, 0, bits), 0).astype(np.int16)
        self.fresh = self._holding.T.copy()  # [from, to] on arrival, of a path that had none
        self._by_bit = self.fresh[memory.near[:, :bits]]  # [from, bit, to] what becomes of it
        self.matters = is_held | self._by_bit.any(axis=1)  # [from, to] whether memory does

    def carried(self, origins: np.ndarray, targets: np.ndarray, barred: int) -> np.ndarray:
        """[leg, memory] the memory on arrival, or `barred` if the target is remembered."""
        bits = self._by_bit.shape[1]
        memories = np.arange(1 << bits)
        carried = np.repeat(self.fresh[origins, targets][..., None], len(memories), axis=-1)
        for bit in range(bits):
            carried[..., memories >> bit & 1 > 0] |= self._by_bit[origins, bit, targets][..., None]
        carried[self._holding[origins, targets][..., None] & memories > 0] = barred
        return carried
