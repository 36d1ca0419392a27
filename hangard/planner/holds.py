"""Frozen roll-ins: keep all that the facts allow, and release the rest gently."""

from itertools import chain, combinations, islice
from typing import Literal

from hangard.model.problem import Problem
from hangard.planner.floor import Floor, trespass
from hangard.planner.instance import FOREVER, Craft, Instance, Slot, instance_of, position
from hangard.planner.repair import Wishes, kept, lost, wishes_of

MOST_TRIALS = 200
"""How many sets of visits to try releasing before settling for the greedy choice."""


def frozen_floor(instance: Instance, wishes: Wishes) -> Floor:
    """A floor with what cannot move: the parked and the frozen."""
    return kept(instance, {i: slot for i, slot in wishes.items() if instance.crafts[i].pinned})


def with_possible_holds(problem: Problem) -> Problem:
    """The problem without the holds that facts have broken, releasing as few as possible.

    A released visit keeps its place if it can roll in there as soon as anywhere.
    """
    if not any(old.hold for old in problem.published):
        return problem
    instance = instance_of(problem)
    wishes = wishes_of(problem, instance, problem.published)
    floor = _fullest(instance, {i: slot for i, slot in wishes.items() if instance.crafts[i].pinned})
    free = instance_of(problem.model_copy(update={"published": ()})).crafts
    indices = {aircraft.id: index for index, aircraft in enumerate(problem.aircraft)}
    holds: dict[str, Literal["place"] | None] = {}
    for old in sorted(problem.published, key=lambda old: old.roll_in or problem.now):
        index = indices.get(old.id)
        if old.hold and index is not None and floor.slots[index] is None:
            place = position(old.x or 0), position(old.y or 0)
            holds[old.id] = "place" if _claim_place(floor, index, free[index], *place) else None
    published = tuple(
        old.model_copy(update={"hold": holds.get(old.id, old.hold)}) for old in problem.published
    )
    return problem.model_copy(update={"published": published})


def _fullest(instance: Instance, wishes: Wishes) -> Floor:
    """The floor that keeps the most wishes; of equals, the one that keeps the earliest."""
    floor = kept(instance, wishes)
    frozen = [index for index in wishes if not instance.crafts[index].parked]
    frozen.sort(key=lambda index: -wishes[index].roll_in)
    fewer = chain.from_iterable(combinations(frozen, n) for n in range(1, len(lost(floor, wishes))))
    for released in islice(fewer, MOST_TRIALS):
        rest = {index: slot for index, slot in wishes.items() if index not in released}
        if not lost(trial := kept(instance, rest), rest):
            return trial
    # What is left must also be what `frozen_floor` finds when it is asked for just these.
    while missing := lost(floor, wishes):
        wishes = {index: slot for index, slot in wishes.items() if index not in missing}
        floor = kept(instance, wishes)
    return floor


def _claim_place(floor: Floor, index: int, craft: Craft, x: int, y: int) -> bool:
    """Put the craft in its published place, if no other place would serve it sooner."""
    if not craft.allows(x, y, craft.earliest):
        return False
    some_day = Slot(x, y, FOREVER - 2, FOREVER - 1)
    if any(trespass(craft, some_day, area) for area in floor.instance.keep_outs):
        return False  # a delay could leave it with no slot at all
    anywhere, there = floor.earliest_slot(craft), floor.earliest_slot(craft.at_place(x, y))
    if not anywhere or not there:
        return False
    if there.roll_in > anywhere.roll_in or there.roll_out > anywhere.roll_out:
        return False
    floor.place(index, there)
    return True
