"""A quick bound for crowded or long problems, from the capacity of the floor alone.

Forget places, lanes, gaps and closures, and ask only that whoever is being worked on at each of
some checkpoints fits the floor by the weights of `shares`. Any plan does, so the optimum of this
programme is a bound.
"""

import math
import statistics
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from hangard.planner.instance import Craft, Instance, Schedule
from hangard.planner.milp.highs import JUST_BRANCH, Highs, OutOfTime, add_rule
from hangard.planner.milp.model import Rows
from hangard.planner.milp.packing import Box, Floats, fixed_box, footprints, overlap, shares
from hangard.planner.milp.stretches import stretches
from hangard.planner.race import Race
from hangard.planner.windows import least_cost, with_windows

STRETCH = 130
"""The most crafts in one programme."""
CHECKPOINTS_A_STAY = 32
MOST_STARTS = 30
MOST_ROUNDS = 12
BRANCHING_SECONDS = 0.8
"""For one stretch. Many get less each, so that the sum grows only with the root of their number."""


class Start(NamedTuple):
    """One way to serve a craft: its least cost, and the checkpoints at which it is then inside."""

    cost: float
    inside: range


def capacity_bound(race: Race) -> None:
    """Raise the race's bound stretch by stretch: by linear programmes, then by branching."""
    instance, best = race.instance, race.best
    total = math.fsum(least_cost(instance, craft) for craft in instance.crafts)

    def on_gain(gain: float) -> None:
        nonlocal total
        total += gain
        race.raise_bound(total)

    with suppress(OutOfTime):
        relaxations = []
        for crafts in stretches(instance, best, STRETCH):
            if race.over:
                return
            part, schedule = instance.subset(crafts), [best[i] for i in crafts]
            relaxation = _Relaxation(part, schedule, race, on_gain)
            if relaxation.solve_fractional():
                relaxations.append(relaxation)
        for relaxation in relaxations:
            relaxation.solve_whole(BRANCHING_SECONDS / math.sqrt(len(relaxations)))


class _Relaxation:
    """The programme of one stretch on HiGHS. `on_gain` hears by how much its bound has risen."""

    def __init__(
        self, instance: Instance, schedule: Schedule, race: Race, on_gain: Callable[[float], None]
    ) -> None:
        self._instance, self._schedule = instance, schedule
        self._race, self._on_gain = race, on_gain
        self._cost = instance.cost(schedule)
        self._bound = math.fsum(least_cost(instance, craft) for craft in instance.crafts)

    def solve_fractional(self) -> bool:
        """Add the most broken rows, round after round; say whether branching could gain more."""
        if self.should_stop():
            return False
        race, instance = self._race, with_windows(self._instance, self._schedule)
        programme = _Programme(instance, self._schedule, race)
        self._highs = Highs(programme.pyomo, self._cost, lambda: race.over)
        for _ in range(MOST_ROUNDS):
            if self.should_stop() or (bound := self._highs.relax(race.seconds_left)) is None:
                return False
            self.on_bound(bound)
            if not (rows := [programme.pyomo.capacity.add(row) for row in programme.overloads()]):
                break
            self._highs.add_rows(rows)
        return len(programme.pyomo.capacity) > 0

    def solve_whole(self, seconds: float) -> None:
        if not self.should_stop():
            self._highs.configure(**JUST_BRANCH)
            self._highs.solve(min(seconds, self._race.seconds_left), self, warm=False)

    def on_bound(self, bound: float) -> None:
        if self._bound < bound <= self._cost:  # one above a valid plan would be a solver fault
            self._on_gain(bound - self._bound)
            self._bound = bound

    def on_solution(self, cost: float) -> None:
        """A solution of the relaxation is no plan."""

    def load_better_start(self) -> bool:
        return False

    def should_stop(self) -> bool:
        return self._bound >= self._cost * (1 - 1e-8) or self._race.over


class _Programme:
    def __init__(self, instance: Instance, schedule: Schedule, race: Race) -> None:
        cost, checkpoints = instance.cost(schedule), _checkpoints(instance, schedule)
        boxes = footprints(instance)
        areas = _keep_outs(instance, boxes)
        self._shares = shares(instance, [*boxes.values(), *areas.values()])
        self._room = np.ones((len(checkpoints), len(self._shares)))
        for column, number in enumerate(areas, len(boxes)):
            area = instance.keep_outs[number]
            self._room[_within(checkpoints, area.start, area.end)] -= self._shares[:, column]

        starts = [_starts(instance, craft, checkpoints, cost) for craft in instance.crafts]
        ways = [(i, k) for i, options in enumerate(starts) for k in range(len(options))]
        self.pyomo = m = pyo.ConcreteModel()
        m.serve = pyo.Var(ways, domain=pyo.Binary)
        m.cost = pyo.Objective(expr=sum(starts[i][k].cost * m.serve[i, k] for i, k in ways))
        one_way = (sum(m.serve[i, k] for k in range(len(s))) == 1 for i, s in enumerate(starts))
        add_rule(m, "one_way", one_way, lambda: race.over)
        m.capacity = pyo.ConstraintList()

        self._inside: dict[int, list[tuple[int, Any]]] = defaultdict(list)
        for column, i in enumerate(boxes):
            for k, start in enumerate(starts[i]):
                for checkpoint in start.inside:
                    self._inside[checkpoint].append((column, m.serve[i, k]))

    def overloads(self) -> Rows:
        """For each checkpoint, the row of capacity that the present solution breaks most."""
        for checkpoint, inside in self._inside.items():
            weights: Floats = self._shares[:, [column for column, _ in inside]]
            room = self._room[checkpoint]
            excess = weights @ np.array([serve.value for _, serve in inside]) - room
            if excess[worst := excess.argmax()] > 1e-4:
                terms = zip(weights[worst].tolist(), inside, strict=True)
                load = sum(weight * serve for weight, (_, serve) in terms if weight)
                yield load <= float(room[worst]) + 1e-9


def _checkpoints(instance: Instance, schedule: Schedule) -> list[int]:
    """The last second of each stay, on time and as scheduled, thinned out. Any times are valid."""
    ends = {craft.earliest + craft.service for craft in instance.crafts if not craft.hopeless}
    ends |= {slot.roll_out for slot in schedule if slot}
    spacing = statistics.median(craft.service for craft in instance.crafts) / CHECKPOINTS_A_STAY
    checkpoints: list[int] = []
    for end in sorted(ends):
        if not checkpoints or end - 1 >= checkpoints[-1] + spacing:
            checkpoints.append(end - 1)
    return checkpoints


def _starts(instance: Instance, craft: Craft, checkpoints: list[int], cost: float) -> list[Start]:
    """Rejection, and each roll-in that is the earliest or just misses a checkpoint.

    Rolling in later without missing another checkpoint costs no less and covers no fewer.
    """
    floor = least_cost(instance, craft)
    starts = [Start(craft.reject, range(0))] if craft.reject <= cost else []
    if craft.hopeless:
        return starts
    missed = (checkpoints[k] + 1 for k in _within(checkpoints, craft.earliest, craft.latest_in))
    for count, roll_in in enumerate((craft.earliest, *missed)):
        done = roll_in + craft.service
        at_home = craft.home and roll_in <= craft.home.roll_in
        price = max(floor, craft.delay_cost(roll_in, done) + (0 if at_home else craft.change))
        if price > cost * (1 + 1e-9):
            break
        if count == MOST_STARTS:  # stands for all later ones, and takes no room
            return [*starts, Start(price, range(0))]
        starts.append(Start(price, _within(checkpoints, roll_in, done)))
    return starts


def _keep_outs(instance: Instance, boxes: dict[int, Box]) -> dict[int, Box]:
    """The keep-outs that overlap neither each other nor a parked aircraft."""
    standing = [box for i, box in boxes.items() if instance.crafts[i].parked]
    areas: dict[int, Box] = {}
    for number, area in enumerate(instance.keep_outs):
        box = fixed_box(instance, area)
        clear = not any(overlap(box, other) for other in (*standing, *areas.values()))
        if box.width and box.length and clear:
            areas[number] = box
    return areas


def _within(checkpoints: list[int], start: int, end: int) -> range:
    return range(bisect_left(checkpoints, start), bisect_left(checkpoints, end))
