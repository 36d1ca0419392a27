"""One aircraft as the planner sees it: the slots that it may take, and what each costs."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from hangard.planner.core.crews import Crew
from hangard.planner.core.geometry import Footprint, Placed
from hangard.planner.core.jitable import jitable


@dataclass(frozen=True, slots=True)
class Slot:
    """Where an aircraft stands, and when. The footprint says the hangar and the heading."""

    footprint: Footprint
    centre: int
    y: int
    roll_in: int
    roll_out: int

    @property
    def hangar(self) -> int:
        return self.footprint.hangar

    def at(self, centre: int, y: int) -> "Slot":
        return Slot(self.footprint, centre, y, self.roll_in, self.roll_out)

    def during(self, roll_in: int, roll_out: int) -> "Slot":
        return Slot(self.footprint, self.centre, self.y, roll_in, roll_out)

    def until(self, roll_out: int) -> "Slot":
        return self.during(self.roll_in, roll_out)

    def is_at(self, place: Placed) -> bool:
        return (self.centre, self.y, self.footprint) == (place.centre, place.y, place.footprint)


class Mode(NamedTuple):
    """One hangar and heading that a job may use, and the places that are open to it there."""

    footprint: Footprint
    centre_min: int
    centre_max: int
    y_min: int
    y_max: int

    def allows(self, place: Placed) -> bool:
        across = self.centre_min <= place.centre <= self.centre_max
        return across and self.y_min <= place.y <= self.y_max and place.footprint == self.footprint

    @property
    def is_one_place(self) -> bool:
        return self.centre_min == self.centre_max and self.y_min == self.y_max


def only_at(place: Placed) -> Mode:
    return Mode(place.footprint, place.centre, place.centre, place.y, place.y)


class Dues(Protocol):
    """When a job is due in and out, and the money for each second that it is late."""

    @property
    def eta(self) -> int: ...
    @property
    def etd(self) -> int: ...
    @property
    def arrival_rate(self) -> float: ...
    @property
    def departure_rate(self) -> float: ...


@jitable
def arrival_cost(job: Dues, roll_in: int) -> float:
    return job.arrival_rate * max(0, roll_in - job.eta)


@jitable
def departure_cost(job: Dues, roll_out: int) -> float:
    return job.departure_rate * max(0, roll_out - job.etd)


class Job(NamedTuple):
    """One aircraft, with the ranges that its place and times may take.

    Parked, frozen and pinned aircraft are ordinary jobs whose ranges are single points. A parked
    one counts as having rolled in more than a gap before now, which is no movement. Its work is in
    clock time from then, and its crew is among the facts in `Instance.staff`.
    """

    modes: tuple[Mode, ...]
    earliest: int
    latest_in: int  # below `earliest` for a request that cannot be accepted
    latest_out: int
    work: int
    eta: int
    etd: int
    arrival_rate: float
    departure_rate: float
    reject: float  # with any change penalty; infinite for one that may not be rejected
    tow_price: float  # infinite for one that may not be towed aside
    works_in_hours: bool  # only working hours count towards its work
    leaves_in_hours: bool  # its roll-out keeps the towing hours
    enters_in_hours: bool = False  # so does its roll-in, unless that is pinned
    crew: Crew = ()
    parked: bool = False
    change: float = 0.0  # the price of accepting it anywhere but in its published slot
    published: Slot | None = None  # if it may still have it; the roll-out does not count
    least_delay: float = 0.0  # what its delays cost with the site to itself

    @property
    def mandatory(self) -> bool:
        return self.reject == math.inf

    @property
    def acceptable(self) -> bool:
        return self.earliest <= self.latest_in

    @property
    def fixed(self) -> bool:
        """Only its roll-out is left to decide."""
        one_time = self.earliest == self.latest_in
        return one_time and self.mandatory and len(self.modes) == 1 and self.modes[0].is_one_place

    @property
    def least_cost(self) -> float:
        """A floor on its cost in any plan."""
        if not self.acceptable:
            return self.reject
        return min(self.reject, self.least_delay + (0.0 if self.published else self.change))

    def first_slot(self) -> Slot:
        """The least place and roll-in of its ranges, with no roll-out yet."""
        mode = self.modes[0]
        return Slot(mode.footprint, mode.centre_min, mode.y_min, self.earliest, 0)

    def may_stand(self, place: Placed) -> bool:
        return any(mode.allows(place) for mode in self.modes)

    def allows(self, slot: Slot) -> bool:
        """Whether the place and the roll-in are within its ranges."""
        return self.earliest <= slot.roll_in <= self.latest_in and self.may_stand(slot)

    def held_at(self, place: Placed) -> "Job":
        return self._replace(modes=(only_at(place),))

    def is_as_published(self, slot: Slot) -> bool:
        old = self.published
        return old is not None and slot.roll_in == old.roll_in and slot.is_at(old)

    def movements(self, slot: Slot) -> tuple[int, ...]:
        return (slot.roll_out,) if self.parked else (slot.roll_in, slot.roll_out)

    def delay_cost(self, roll_in: int, roll_out: int) -> float:
        return arrival_cost(self, roll_in) + departure_cost(self, roll_out)

    def cost(self, slot: Slot | None) -> float:
        """Without any towing aside, which depends on the others."""
        if slot is None:
            return self.reject
        change = self.change if self.change and not self.is_as_published(slot) else 0.0
        return self.delay_cost(slot.roll_in, slot.roll_out) + change


class Stay(NamedTuple):
    """A job on the floor, with its number in the instance."""

    number: int
    job: Job
    slot: Slot
