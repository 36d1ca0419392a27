"""Tidiness comes last: with times and neighbours settled, push towards the origin."""

from hangard.model.problem import Problem
from hangard.planner.floor import Floor, in_one_lane
from hangard.planner.instance import Area, Craft, Instance, Schedule, Slot, position
from hangard.planner.repair import hasten


def tidied(problem: Problem, instance: Instance, schedule: Schedule) -> Floor:
    """The schedule at no more cost, each request in its published place or else near the origin."""
    floor = Floor(instance, schedule)
    hasten(floor)
    loose = {
        index
        for index, (craft, slot) in enumerate(zip(instance.crafts, floor.slots, strict=True))
        if slot and not craft.parked and slot[:3] != craft.home
    }
    loose -= _return_to_published_places(problem, floor, loose)
    for index in sorted(loose, key=lambda index: floor.slots[index] or ()):
        slot = floor.remove(index)
        floor.place(index, _to_the_left(floor, instance.crafts[index], slot))
    for index in sorted(loose, key=lambda index: (floor.slots[index] or ())[1:]):
        slot = floor.remove(index)
        floor.place(index, _to_the_back(floor, instance.crafts[index], slot))
    return floor


def _return_to_published_places(problem: Problem, floor: Floor, loose: set[int]) -> set[int]:
    """A visit whose time changes should not change its place as well for nothing."""
    published = {old.id: old for old in problem.published}
    returned = set()
    for index, aircraft in enumerate(problem.aircraft):
        old = published.get(aircraft.id)
        if index in loose and old and old.x is not None and old.y is not None:
            craft, slot = floor.instance.crafts[index], floor.remove(index)
            there = slot._replace(x=position(old.x), y=position(old.y))
            if craft.allows(*there[:3]) and floor.admits(craft, there):
                slot = there
                returned.add(index)
            floor.place(index, slot)
    return returned


def _company(floor: Floor, slot: Slot) -> list[tuple[Craft | Area, Slot | Area]]:
    """The aircraft and keep-outs that are on the floor during the slot."""
    areas = [
        a for a in floor.instance.keep_outs if a.start < slot.roll_out and slot.roll_in < a.end
    ]
    stays = floor.stays(slot.roll_in, slot.roll_out)
    return [*((other, theirs) for _, other, theirs in stays), *((area, area) for area in areas)]


def _to_the_left(floor: Floor, craft: Craft, slot: Slot) -> Slot:
    edges = (theirs.x + other.width for other, theirs in _company(floor, slot))
    return slot._replace(x=max([craft.x_min, *(edge for edge in edges if edge <= slot.x)]))


def _to_the_back(floor: Floor, craft: Craft, slot: Slot) -> Slot:
    lane = (pair for pair in _company(floor, slot) if in_one_lane(craft, slot, *pair))
    edges = (theirs.y + other.length for other, theirs in lane)
    return slot._replace(y=max([craft.y_min, *(edge for edge in edges if edge <= slot.y)]))
