"""The queue of labels that wait to be extended: a linked list for each stage of a route."""

from typing import Any

from hvrp_exact.routes.labelling.label_buffers import NONE
from instances.compiled.jit import step


@step
def dequeue(labels: Any) -> int:
    """The first label of the earliest stage that has one. It serves routes and days alike."""
    run = labels.run
    while run.stage < len(labels.stages):
        stage = labels.stages[run.stage]
        if stage.first != NONE:
            index = stage.first
            stage.first = labels.items[index].queued
            return index
        run.stage += 1
    return NONE
