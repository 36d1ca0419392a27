"""A problem as the solvers see it: whole seconds from now, and whole micrometres.

Whole numbers make every comparison exact. Each footprint is widened and lengthened by one buffer,
so two footprints keep the buffer exactly when they do not overlap.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import combinations
from typing import NamedTuple

from hangard.model.floor import misfit, parked_in_one_lane
from hangard.model.problem import KeepOut, Parked, Problem, Published, Request

METRE = 1_000_000
FOREVER = 2**50
"""Later than any time, and far from overflowing 64 bits."""
TIE_BREAK = 1e-7
"""The price of a change where changes are free, so that of equal plans the published one wins."""


class Slot(NamedTuple):
    """Where an aircraft stands, and when."""

    x: int
    y: int
    roll_in: int
    roll_out: int


Schedule = Sequence[Slot | None]
"""A slot for each craft of an instance, in its order; None for one that is rejected."""


class Home(NamedTuple):
    """The published place and roll-in of a request."""

    x: int
    y: int
    roll_in: int


class Area(NamedTuple):
    """A keep-out, grown by one buffer like a footprint."""

    x: int
    y: int
    width: int
    length: int
    start: int
    end: int


class Craft(NamedTuple):
    """One aircraft, with the ranges that its place and times may take.

    Parked and frozen aircraft are ordinary ones whose ranges are single points. A parked aircraft
    counts as having rolled in more than a gap before now, which is no movement; its service is
    longer by as much.
    """

    width: int
    length: int
    x_min: int
    x_max: int
    y_min: int
    y_max: int
    earliest: int
    latest_in: int  # below `earliest` for a request that cannot be accepted
    latest_out: int
    service: int
    eta: int
    etd: int
    arrival_rate: float  # money a second
    departure_rate: float
    reject: float  # with any change penalty; infinite for one that may not be rejected
    change: float  # the price of accepting it anywhere but at `home`
    home: Home | None
    parked: bool

    @property
    def mandatory(self) -> bool:
        return self.reject == math.inf

    @property
    def hopeless(self) -> bool:
        return self.latest_in < self.earliest

    @property
    def pinned(self) -> bool:
        """Parked or frozen: only its roll-out is left to decide."""
        one_place = self.x_min == self.x_max and self.y_min == self.y_max
        return self.mandatory and one_place and self.earliest == self.latest_in

    def allows(self, x: int, y: int, roll_in: int) -> bool:
        inside = self.x_min <= x <= self.x_max and self.y_min <= y <= self.y_max
        return inside and self.earliest <= roll_in <= self.latest_in

    def at_place(self, x: int, y: int) -> "Craft":
        return self._replace(x_min=x, x_max=x, y_min=y, y_max=y)

    def delay_cost(self, roll_in: int, roll_out: int) -> float:
        late_in, late_out = max(0, roll_in - self.eta), max(0, roll_out - self.etd)
        return self.arrival_rate * late_in + self.departure_rate * late_out

    def cost(self, slot: Slot | None) -> float:
        if slot is None:
            return self.reject
        change = 0.0 if slot[:3] == self.home else self.change
        return self.delay_cost(slot.roll_in, slot.roll_out) + change


@dataclass(frozen=True)
class Instance:
    crafts: tuple[Craft, ...]  # the parked, then the requests, in the problem's order
    gap: int
    closures: tuple[tuple[int, int], ...]  # open intervals, sorted and disjoint
    keep_outs: tuple[Area, ...]
    waits: tuple[tuple[int, int], ...]  # (deep, front): all that binds two parked aircraft
    left: int  # footprints of requests lie within left..right and back..front
    right: int
    back: int
    front: int

    def cost(self, schedule: Schedule) -> float:
        return math.fsum(
            craft.cost(slot) for craft, slot in zip(self.crafts, schedule, strict=True)
        )

    def next_open(self, time: int) -> int:
        """The first time from `time` on that is in no closure."""
        index = bisect_left(self.closures, (time,)) - 1
        return max(time, self.closures[index][1]) if index >= 0 else time

    def subset(self, indices: Sequence[int]) -> "Instance":
        """These crafts alone. Dropping the rest breaks no plan: its optimum bounds their cost."""
        new = {old: index for index, old in enumerate(indices)}
        waits = tuple((new[a], new[b]) for a, b in self.waits if a in new and b in new)
        return replace(self, crafts=tuple(self.crafts[i] for i in indices), waits=waits)


def instance_of(problem: Problem) -> Instance:
    hangar = problem.hangar
    buffer, gap = _size(hangar.buffer), duration(hangar.movement_gap_hours)
    closures = [(seconds(problem, c.start), seconds(problem, c.end)) for c in problem.closures]
    if problem.last_movement:
        last = seconds(problem, problem.last_movement)
        closures.append((last - gap, last + gap))
    published = {old.id: old for old in problem.published}
    return Instance(
        crafts=(
            *(_parked(problem, aircraft, gap) for aircraft in problem.parked),
            *(
                _request(problem, request, published.get(request.id))
                for request in problem.requests
            ),
        ),
        gap=gap,
        closures=_merged(closures),
        keep_outs=tuple(_area(problem, area) for area in problem.keep_outs),
        waits=tuple(
            (i, j) if a.y <= b.y else (j, i)
            for (i, a), (j, b) in combinations(enumerate(problem.parked), 2)
            if parked_in_one_lane(a, b, hangar.buffer)
        ),
        left=buffer,
        right=_room(hangar.width),
        back=buffer,
        front=_room(hangar.length),
    )


def seconds(problem: Problem, time: datetime) -> int:
    return round((time - problem.now).total_seconds())


def duration(hours: float) -> int:
    """Rounded up, since neither work nor a gap may be cut short; but not for binary noise."""
    return math.ceil(hours * 3600 - 0.005)


def position(metres: float) -> int:
    return round(metres * METRE)


def _size(metres: float) -> int:
    """Rounded down, and `_room` up: whatever fits in metres fits here, so bounds stay valid."""
    return math.floor(metres * METRE + 1e-3)


def _room(metres: float) -> int:
    return math.ceil(metres * METRE - 1e-3)


def _footprint(problem: Problem, box: Parked | Request | KeepOut) -> tuple[int, int]:
    buffer = _size(problem.hangar.buffer)
    return _size(box.width) + buffer, _size(box.length) + buffer


def _parked(problem: Problem, aircraft: Parked, gap: int) -> Craft:
    x, y, entered = position(aircraft.x), position(aircraft.y), -gap - 1
    return Craft(
        *_footprint(problem, aircraft),
        x_min=x,
        x_max=x,
        y_min=y,
        y_max=y,
        earliest=entered,
        latest_in=entered,
        latest_out=FOREVER,
        service=duration(aircraft.remaining_hours) - entered,
        eta=entered,
        etd=seconds(problem, aircraft.etd),
        arrival_rate=0.0,
        departure_rate=aircraft.departure_delay_penalty / 3600,
        reject=math.inf,
        change=0.0,
        home=None,
        parked=True,
    )


def _request(problem: Problem, request: Request, published: Published | None) -> Craft:
    hangar, eta = problem.hangar, seconds(problem, request.eta)
    width, length = _footprint(problem, request)
    craft = Craft(
        width,
        length,
        x_min=_size(hangar.buffer),
        x_max=_room(hangar.width) - width,
        y_min=_size(hangar.buffer),
        y_max=_room(hangar.length) - length,
        earliest=max(0, eta),
        latest_in=-1 if misfit(request, hangar) else FOREVER,
        latest_out=FOREVER,
        service=max(1, duration(request.service_hours)),
        eta=eta,
        etd=seconds(problem, request.etd),
        arrival_rate=request.arrival_delay_penalty / 3600,
        departure_rate=request.departure_delay_penalty / 3600,
        reject=math.inf if request.confirmed else request.reject_penalty,
        change=0.0,
        home=None,
        parked=False,
    )
    return _as_published(problem, craft, published) if published else craft


def _as_published(problem: Problem, craft: Craft, old: Published) -> Craft:
    """Price the changes to what was published, and narrow the ranges to a hold that they allow."""
    change = problem.change_penalty or TIE_BREAK
    if old.status != "accepted" or old.x is None or old.y is None or old.roll_in is None:
        return craft._replace(change=change) if old.status == "rejected" else craft
    craft = craft._replace(change=change, reject=craft.reject + change)
    x, y, roll_in = home = Home(position(old.x), position(old.y), seconds(problem, old.roll_in))
    if craft.allows(*home):
        craft = craft._replace(home=home)
    if old.hold == "slot" and craft.home:
        return craft.at_place(x, y)._replace(earliest=roll_in, latest_in=roll_in, reject=math.inf)
    if old.hold == "place" and craft.allows(x, y, craft.earliest):
        return craft.at_place(x, y)
    return craft


def _area(problem: Problem, area: KeepOut) -> Area:
    start = seconds(problem, area.start) if area.start else -FOREVER
    end = seconds(problem, area.end) if area.end else FOREVER
    return Area(position(area.x), position(area.y), *_footprint(problem, area), start, end)


def _merged(intervals: Iterable[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    """Join open intervals that overlap. Two that only touch leave their common instant open."""
    merged: list[tuple[int, int]] = []
    for start, end in sorted(intervals):
        if merged and start < merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        elif start < end and end > 0:
            merged.append((start, end))
    return tuple(merged)
