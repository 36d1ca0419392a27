"""What stands in the way of a slot that a plan did not give."""

from dataclasses import dataclass

from hangard.planner.floor import Floor, blocks, clash, in_one_lane, movement_times, trespass
from hangard.planner.instance import Craft, Slot


@dataclass(frozen=True)
class Obstacles:
    """Without all of these, the wanted slot would be valid. Crafts and keep-outs are indices."""

    crafts: list[int]
    keep_outs: list[int]
    movers: list[int]  # crafts that move within a gap of it
    spans: list[tuple[int, int]]  # when it wanted to move, for finding the closures


def to_slot(floor: Floor, craft: Craft, wanted: Slot) -> Obstacles:
    times = movement_times(craft, wanted)
    return Obstacles(
        floor.clashes(craft, wanted),
        [i for i, area in enumerate(floor.instance.keep_outs) if trespass(craft, wanted, area)],
        [index for time in times for _, index in floor.movers(time, time)],
        [(time, time) for time in times],
    )


def to_leaving(floor: Floor, index: int, slot: Slot) -> Obstacles:
    """What keeps a craft inside between the end of its work and its roll-out."""
    instance, craft = floor.instance, floor.instance.crafts[index]
    first, last = slot.roll_in + craft.service, slot.roll_out - 1
    fronts = [
        other_index
        for other_index, other, theirs in floor.stays(first, slot.roll_out)
        if blocks(craft, slot, other, theirs) or (index, other_index) in instance.waits
    ]
    areas = [
        number
        for number, area in enumerate(instance.keep_outs)
        if not craft.parked
        and area.start < last
        and first < area.end
        and blocks(craft, slot, area, area)
    ]
    # Only a movement just as the way came free held it up; the others found it waiting anyway.
    freed = [first, *(theirs.roll_out for i in fronts if (theirs := floor.slots[i]))]
    movers = [mover for _, mover in floor.movers(max(freed), last)]
    return Obstacles(fronts, areas, movers, [(first, last)])


def least_obstructed(floor: Floor, craft: Craft) -> Slot:
    """The slot, on time, that the fewest aircraft and keep-outs are in the way of."""
    roll_in, roll_out = craft.earliest, craft.earliest + craft.service
    stays = [(other, theirs) for _, other, theirs in floor.stays(roll_in, roll_out)]
    areas = [a for a in floor.instance.keep_outs if a.start < roll_out and roll_in < a.end]
    edges = {theirs.x + other.width for other, theirs in stays} | {a.x + a.width for a in areas}
    options = []
    for x in {craft.x_min} | {edge for edge in edges if craft.x_min < edge <= craft.x_max}:
        slot = Slot(x, craft.y_min, roll_in, roll_out)
        lane = [pair for pair in stays if in_one_lane(craft, slot, *pair)]
        fronts = {theirs.y + other.length for other, theirs in lane} | {
            a.y + a.length for a in areas
        }
        for y in {craft.y_min} | {front for front in fronts if craft.y_min < front <= craft.y_max}:
            slot = Slot(x, y, roll_in, roll_out)
            trespasses = sum(trespass(craft, slot, area) for area in areas)
            options.append((trespasses + sum(clash(craft, slot, *pair) for pair in lane), slot))
    return min(options)[1]
