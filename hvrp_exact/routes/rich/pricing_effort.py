"""What exact pricing of one vehicle type has taken so far, and may take next."""

import math
from dataclasses import dataclass, field

_IDLE = 0.03  # labelling's work, beside the table's
_RETREAT, _ADVANCE = 0.8, 1.08  # of the reach
_AMPLE = 0.05  # a round that needs no more of the allowance may as well try for all
_BETTER_TABLES = 4  # times the work of the round that shows a type to be hard
_FIRST_DISCOUNT, _LEAST_DISCOUNT = 0.08, 0.04
_MORE_WORK = 1.3
_MUCH_MORE_WORK = 2.0  # once nothing but an exact round can go further


@dataclass
class PricingEffort:
    easy: float  # a round of more work than this is too dear to be made every time
    work: float = 0.0  # of the last round
    reach: float = math.inf  # by how much a run's threshold may be above the table's least
    is_hard: bool = False
    is_idle: bool = False  # whether even a rough table cuts off nearly all paths
    is_stuck: bool = False  # whether more work would only run out of labels
    discount: float = 0.0  # see `DayPricer._price_at_a_discount`
    usual_cost: float = math.inf  # the mean cost of the days that were last found
    allowance: float = field(init=False)  # for one run

    def __post_init__(self) -> None:
        self.allowance = self.easy

    def note_failure(self, reach: float, is_full: bool) -> None:
        """Lower the next threshold, after a run with this reach ran out of work or of labels."""
        self.reach = _RETREAT * reach
        self.is_stuck |= is_full

    def note_round(
        self, tables: float, labelling: float, one_table: float, is_complete: bool, must: bool
    ) -> None:
        """Adapt to a round's work. `must` says that an exact round was forced."""
        self.work = work = tables + labelling
        self.is_idle = is_complete and labelling < _IDLE * one_table
        if not is_complete and not self.is_stuck:
            self.reach = self.reach * _ADVANCE if labelling > _AMPLE * self.allowance else math.inf
            self.allowance = max(self.allowance, 1.0) * (_MUCH_MORE_WORK if must else _MORE_WORK)
        if not (self.is_hard or is_complete):
            self.work = work * _BETTER_TABLES
        self.is_hard |= not is_complete or (work > self.easy and not self.is_idle)
        if is_complete:
            self.reach, self.is_stuck = math.inf, False

    def note_lack(self, lack: float, needs_less: bool) -> None:
        """Adapt the discount to `lack`, by which the last round left reduced costs below 0."""
        if needs_less or lack <= 0:
            self.discount *= 0.4 if self.discount > _LEAST_DISCOUNT else 0.0
        elif self.usual_cost < math.inf:
            # Prices get better from round to round, so it need not make up for all.
            self.discount += min(lack / (1 + self.usual_cost) / 2, _FIRST_DISCOUNT)
