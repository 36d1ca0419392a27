"""The paper's Automated Constructive Heuristic, without its scan of a grid.

Only the ETA and the times just after other movements, and only places against a wall or a
neighbour, can be the first that fit, so `Floor` looks at those alone.
"""

import math

from hangard.planner.floor import Floor
from hangard.planner.instance import FOREVER, Craft, Instance, Schedule
from hangard.planner.repair import kept


def ach(instance: Instance, floor: Floor | None = None) -> Schedule:
    """Give each request not yet on the floor its earliest slot, in the paper's order of priority.

    The floor starts with the parked aircraft unless one is given.
    """
    floor = floor or kept(instance, {})
    crafts = instance.crafts
    waiting = (index for index, slot in enumerate(floor.slots) if slot is None)
    for index in sorted(waiting, key=lambda index: _priority(crafts[index])):
        craft = crafts[index]
        slot = floor.earliest_slot(craft, _break_even(craft))
        # The paper weighs the arrival delay alone; we never pay more for a visit than to lose it.
        if slot and craft.cost(slot) <= craft.reject:
            floor.place(index, slot)
    return tuple(floor.slots)


def _priority(craft: Craft) -> tuple[float, int, int]:
    return -craft.reject, craft.eta, craft.service


def _break_even(craft: Craft) -> int:
    """The paper's ETA + P_rej / P_arr."""
    wait = craft.reject / craft.arrival_rate if craft.arrival_rate else math.inf
    return craft.eta + math.floor(min(wait, FOREVER))
