"""Carry the slots of an earlier plan over to a problem in which facts have changed."""

from collections.abc import Iterable, Mapping

from hangard.model.plan import Visit
from hangard.model.problem import Problem, Published
from hangard.planner.floor import Floor, trespass
from hangard.planner.instance import Craft, Instance, Slot, position, seconds

Wishes = Mapping[int, Slot]
"""By craft: the place and roll-in to keep, and the roll-out that it had."""


def wishes_of(problem: Problem, instance: Instance, visits: Iterable[Visit | Published]) -> Wishes:
    """The slots that these visits had, for those whose place and roll-in are still allowed."""
    indices = {aircraft.id: index for index, aircraft in enumerate(problem.aircraft)}
    wishes = {}
    for visit in visits:
        index = indices.get(visit.id)
        if index is None or visit.status == "rejected":
            continue
        craft = instance.crafts[index]
        roll_out = seconds(problem, visit.roll_out) if visit.roll_out else 0
        if craft.parked:
            wishes[index] = _pinned(craft, roll_out)
        elif visit.x is not None and visit.y is not None and visit.roll_in:
            x, y, roll_in = position(visit.x), position(visit.y), seconds(problem, visit.roll_in)
            if craft.allows(x, y, roll_in):
                wishes[index] = Slot(x, y, roll_in, roll_out)
    return wishes


def kept(instance: Instance, wishes: Wishes) -> Floor:
    """A floor with the parked aircraft and as many wishes as it readily holds."""
    parked = {i: _pinned(craft, 0) for i, craft in enumerate(instance.crafts) if craft.parked}
    wishes = parked | dict(wishes)
    # The old roll-outs preserve who went first where two wanted the same moment, but they may
    # also be in the way now.
    floor = _granted(instance, wishes)
    if lost(floor, wishes):
        afresh = _granted(instance, {i: slot._replace(roll_out=0) for i, slot in wishes.items()})
        floor = min(floor, afresh, key=lambda floor: len(lost(floor, wishes)))
    hasten(floor)
    return floor


def lost(floor: Floor, wishes: Iterable[int]) -> list[int]:
    return [index for index in wishes if floor.slots[index] is None]


def hasten(floor: Floor) -> None:
    """Let each aircraft leave as early as it can without disturbing another."""
    order = sorted((slot.roll_out, -slot.y, -i) for i, slot in enumerate(floor.slots) if slot)
    for index in (-negated for _, _, negated in order):
        craft, old = floor.instance.crafts[index], floor.slots[index]
        if old and old.roll_out > old.roll_in + craft.service:
            floor.remove(index)
            floor.place(index, min(old, _leaving(floor, index, old._replace(roll_out=0))))


def _pinned(craft: Craft, roll_out: int) -> Slot:
    return Slot(craft.x_min, craft.y_min, craft.earliest, roll_out)


def _granted(instance: Instance, wishes: Wishes) -> Floor:
    """Book the roll-ins, then find the roll-outs from the door inwards, since the deep wait."""
    floor, crafts = Floor(instance), instance.crafts

    def rank(index: int) -> tuple[bool, bool, bool, int]:
        craft = crafts[index]
        return craft.parked, craft.pinned, craft.mandatory, -wishes[index].roll_in

    booked = []
    for index in sorted(wishes, key=rank, reverse=True):
        roll_in = wishes[index].roll_in
        if crafts[index].parked or floor.next_free(roll_in) == roll_in:
            floor.reserve(index, roll_in)
            booked.append(index)
    for index in sorted(booked, key=lambda index: (wishes[index].y, index), reverse=True):
        floor.release(index, wishes[index].roll_in)
        while True:
            slot = _leaving(floor, index, wishes[index])
            if any(trespass(crafts[index], slot, area) for area in instance.keep_outs):
                break
            if not (rivals := floor.clashes(crafts[index], slot)):
                floor.place(index, slot)
                break
            if (loser := min(index, *rivals, key=rank)) == index:
                break
            floor.remove(loser)
    return floor


def _leaving(floor: Floor, index: int, wish: Slot) -> Slot:
    fronts = (floor.slots[front] for deep, front in floor.instance.waits if deep == index)
    not_before = max([wish.roll_out, *(slot.roll_out for slot in fronts if slot)])
    return floor.leaving(floor.instance.crafts[index], wish.x, wish.y, wish.roll_in, not_before)
