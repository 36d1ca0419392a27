"""The tight MILP's part in a race: solve stretches of time apart, and join those that collide."""

import math
import time
from collections.abc import Iterable

from hangard.planner.floor import Floor, movement_times
from hangard.planner.instance import Schedule
from hangard.planner.milp.rounds import CLOSE, solve_stretch
from hangard.planner.milp.stretches import stretches
from hangard.planner.race import Race
from hangard.planner.windows import least_cost

FIRST_STRETCH = 24
"""The most crafts in a stretch at first."""
LEAST_TURN = 2.0
"""Seconds. HiGHS starts afresh at each turn, so a shorter share of the time would be wasted."""


def solve_milp(race: Race) -> None:
    """Improve the race's schedule and bound until it is over, or nothing is left to try."""
    parts: list[Part] = []
    parts += (
        Part(race, parts, crafts) for crafts in stretches(race.instance, race.best, FIRST_STRETCH)
    )
    while not race.over:
        waiting = [part for part in parts if not part.abandoned and not part.agrees]
        if not waiting:
            return
        part = min(waiting, key=lambda part: (part.turns, len(part.crafts)))
        part.catch_up()
        if part.solved:
            _reconcile(part, parts)
        else:
            turn = max(LEAST_TURN * 2**part.turns, race.seconds_left / len(waiting))
            until = min(race.deadline, time.monotonic() + turn)
            part.abandoned = not solve_stretch(part, race.gap, until, lambda: race.over)
            part.turns += not part.solved


class Part:
    """Some of the race's crafts, with the best schedule and bound for them alone."""

    def __init__(self, race: Race, parts: list["Part"], crafts: Iterable[int]) -> None:
        self.race, self.parts, self.crafts = race, parts, sorted(crafts)
        self.instance = race.instance.subset(self.crafts)
        self._seen = race.best
        self.best = self._share_of(self._seen)
        self.cost = self.instance.cost(self.best)
        self.bound = math.fsum(least_cost(self.instance, craft) for craft in self.instance.crafts)
        self.turns = 0  # that ended without a proof
        self.abandoned = False

    @property
    def solved(self) -> bool:
        return self._near_bound(self.cost)

    @property
    def agrees(self) -> bool:
        """Whether the race's schedule does as well by these crafts as is possible."""
        return self._near_bound(self.instance.cost(self._share_of(self.race.best)))

    def offer(self, schedule: Schedule) -> None:
        crafts = zip(self.instance.crafts, schedule, strict=True)
        if self._take(tuple(slot if c.cost(slot) <= c.reject else None for c, slot in crafts)):
            self.hand_in()

    def raise_bound(self, bound: float) -> None:
        if (bound := min(bound, self.cost)) > self.bound:
            self.bound = bound
            self.race.raise_bound(math.fsum(part.bound for part in self.parts))

    def catch_up(self) -> None:
        """Take what another stage has found meanwhile."""
        if self._seen is not self.race.best:
            self._seen = self.race.best
            self._take(self._share_of(self._seen))

    def hand_in(self) -> set[int]:
        """Offer the race its own schedule with ours in it, or name the crafts in the way."""
        schedule = list(self.race.best)
        slots = [slot for slot in self.best if slot]
        gap, mine = self.instance.gap, dict(zip(self.crafts, self.best, strict=True))
        first = min((slot.roll_in for slot in slots), default=0) - gap
        last = max((slot.roll_out for slot in slots), default=0) + gap
        floor = Floor(self.race.instance)
        for i, slot in enumerate(schedule):
            if slot and i not in mine and slot.roll_in < last and first < slot.roll_out:
                floor.place(i, slot)
        rivals = set()
        for i, slot in mine.items():
            schedule[i], craft = slot, self.race.instance.crafts[i]
            if slot:
                rivals.update(floor.clashes(craft, slot))
                rivals.update(j for t in movement_times(craft, slot) for _, j in floor.movers(t, t))
        for pair in self.race.instance.waits:
            deep, front = (schedule[i] for i in pair)
            if deep and front and deep.roll_out < front.roll_out:
                rivals.update(i for i in pair if i not in mine)
        if not rivals:
            self.race.offer(schedule)
        return rivals

    def _take(self, schedule: Schedule) -> bool:
        cheaper = (cost := self.instance.cost(schedule)) < self.cost
        if cheaper:
            self.best, self.cost = schedule, cost
        return cheaper

    def _share_of(self, schedule: Schedule) -> Schedule:
        return tuple(schedule[i] for i in self.crafts)

    def _near_bound(self, cost: float) -> bool:
        return cost - self.bound <= max(CLOSE, self.race.gap) * cost


def _reconcile(part: Part, parts: list[Part]) -> None:
    """Put a solved part's schedule into the race's, or join it with a part that is in its way."""
    rivals = part.hand_in()
    neighbours = [other for other in parts if rivals.intersection(other.crafts)]
    if not neighbours:
        part.abandoned = not part.agrees  # better by less than the race takes note of
        return
    pair = part, min(neighbours, key=lambda other: len(other.crafts))
    joined = Part(part.race, parts, (i for half in pair for i in half.crafts))
    joined.bound = math.fsum(half.bound for half in pair)
    parts[:] = [*(other for other in parts if other not in pair), joined]
