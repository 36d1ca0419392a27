"""What stands in the way of a slot that a plan did not give."""

from dataclasses import dataclass

from hangard.planner.construct.earliest import NEWCOMER
from hangard.planner.construct.occupancy import Occupancy
from hangard.planner.core.blocking import blockers, clash, is_in_front, trespass
from hangard.planner.core.geometry import Placed, against_keep_out, in_one_lane, least_y
from hangard.planner.core.job import Job, Mode, Slot, Stay


@dataclass(frozen=True)
class Obstacles:
    """Without all of these, the wanted slot would be valid. Jobs and keep-outs are numbers."""

    hangar: int
    jobs: list[int]
    keep_outs: list[int]
    movers: list[int]  # jobs that move within a gap of it
    spans: list[tuple[int, int]]  # when it wanted to move, for finding the closures

    def __len__(self) -> int:
        return len(self.jobs) + len(self.keep_outs) + len(self.movers)


def to_slot(floor: Occupancy, wanted: Stay) -> Obstacles:
    """The wanted stay's own job must not be on the floor."""
    instance, (_, job, slot) = floor.instance, wanted
    times, bookings = job.movements(slot), floor.hangars[slot.hangar]
    return Obstacles(
        slot.hangar,
        [*floor.clashes(wanted, may_tow=False), *_towed_for(floor, wanted)],
        [n for n, area in enumerate(instance.keep_outs) if trespass(job, slot, area)],
        [number for time in times for _, number in bookings.movers(time, time)],
        [(time, time) for time in times],
    )


def _towed_for(floor: Occupancy, wanted: Stay) -> list[int]:
    """Those for whom it would have to be towed aside, along with one that it stands in front of."""
    if not floor.instance.allows_towing_aside:
        return []
    company = floor.company(wanted.slot)
    return [
        mover.number
        for mover in company
        for time in mover.job.movements(mover.slot)
        if wanted in blockers(floor.instance, mover, time, [*company, wanted])
    ]


def to_leaving(floor: Occupancy, stay: Stay) -> Obstacles:
    """What keeps an aircraft inside between the end of its work and its roll-out."""
    instance, (number, job, slot) = floor.instance, stay
    bookings = floor.hangars[slot.hangar]
    first, last = instance.done(job, slot.roll_in), slot.roll_out - 1
    inside = bookings.stays(first, slot.roll_out)
    fronts = [s for s in inside if s.number != number and is_in_front(instance, stay, s)]
    if instance.allows_towing_aside:  # also those that would have to go with them
        fronts += blockers(instance, stay, first, inside)
    areas = [
        n
        for n, area in enumerate(instance.keep_outs)
        if not job.parked and area.start < last and first < area.end
        if against_keep_out(slot, area) == "behind"
    ]
    # Only a movement just as the way came free held it up; the others found it waiting anyway.
    freed = max([first, *(s.slot.roll_out for s in fronts if s.slot.roll_out <= slot.roll_out)])
    movers = [mover for _, mover in bookings.movers(freed, last) if mover != number]
    return Obstacles(slot.hangar, [s.number for s in fronts], areas, movers, [(first, last)])


def least_obstructed(floor: Occupancy, job: Job, roll_in: int, roll_out: int) -> Stay:
    """The stay at these times that the fewest aircraft and keep-outs are in the way of."""
    options = (_least_obstructed(floor, job, mode, roll_in, roll_out) for mode in job.modes)
    return min(options, key=lambda option: option[0])[1]


def _least_obstructed(
    floor: Occupancy, job: Job, mode: Mode, roll_in: int, roll_out: int
) -> tuple[int, Stay]:
    instance, footprint = floor.instance, mode.footprint
    corner = Slot(footprint, mode.centre_min, mode.y_min, roll_in, roll_out)
    stays = floor.company(corner)
    areas = [area for area in instance.keep_outs if area.start < roll_out and roll_in < area.end]
    things: list[Placed] = [*(stay.slot for stay in stays), *areas]
    edges = [thing.centre + thing.footprint.half_width + footprint.half_width for thing in things]
    centres = {mode.centre_min, *(e for e in edges if mode.centre_min < e <= mode.centre_max)}
    fewest, best = len(things) + 1, Stay(NEWCOMER, job, corner)
    for centre in sorted(centres):
        there = corner.at(centre, mode.y_min)
        lane = [stay for stay in stays if in_one_lane(there, stay.slot)]
        near: list[Placed] = [*(stay.slot for stay in lane), *areas]
        fronts = [least_y(thing, footprint, centre) for thing in near]
        for y in sorted({mode.y_min, *(y for y in fronts if mode.y_min < y <= mode.y_max)}):
            wanted, count = Stay(NEWCOMER, job, there.at(centre, y)), 0
            for area in areas:
                count += trespass(job, wanted.slot, area)
            for stay in lane:
                count += count < fewest and clash(instance, wanted, stay, may_tow=False)
            if count < fewest:
                fewest, best = count, wanted
    return fewest, best
