"""The tight MILP on one stretch, in rounds: each adds the rules that the last one's plans broke.

Every round's model is a relaxation, so every round's bound holds.
"""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Protocol

import pyomo.environ as pyo

from hangard.planner.instance import TIE_BREAK, Instance, Schedule
from hangard.planner.milp.choices import menus
from hangard.planner.milp.cuts import CUTS
from hangard.planner.milp.exact import Least, least_of, schedule_of, timing_clashes
from hangard.planner.milp.highs import JUST_BRANCH, MIP_GAP, Highs, OutOfTime, add_rule, in_time
from hangard.planner.milp.model import RULES, Model, Rows, add_rules, objective
from hangard.planner.milp.relations import Choice, Option, Quantity
from hangard.planner.windows import with_windows

CLOSE = 4e-7
"""A stretch this near its bound is proven; a race asks for 5e-7 of the whole."""
TIE_SHARE = 2e-7
"""The share of the cost by which all tie-breaks together are raised, for HiGHS to notice them."""
OUTGROWN = 0.25
"""A plan this much cheaper is worth a new model: narrower windows, and a scale to suit its cost."""


class Stretch(Protocol):
    """Part of a race, with schedules and bounds for its own crafts alone."""

    instance: Instance
    best: Schedule
    bound: float

    @property
    def cost(self) -> float: ...
    @property
    def solved(self) -> bool: ...
    def offer(self, schedule: Schedule) -> None: ...
    def raise_bound(self, bound: float) -> None: ...
    def catch_up(self) -> None: ...


class Chain(NamedTuple):
    """Options that together push a quantity to a value, or that contradict each other if None."""

    picks: frozenset[tuple[Choice, Option]]
    quantity: Quantity
    value: int | None


class Lessons:
    """What rounds have learnt, in the order of learning so that runs repeat."""

    def __init__(self) -> None:
        self.timing: dict[Choice, None] = {}
        self.chains: dict[Chain, None] = {}

    def __len__(self) -> int:
        return len(self.timing) + len(self.chains)


def solve_stretch(stretch: Stretch, gap: float, until: float, over: Callable[[], bool]) -> bool:
    """Work on the stretch until it is solved or time is up; false if more time would not help."""

    def ended() -> bool:
        return over() or time.monotonic() >= until

    instance, lessons = stretch.instance, Lessons()
    while not ended():
        stretch.catch_up()
        if stretch.solved:
            break
        instance = with_windows(instance, stretch.best)
        try:
            current = Round(stretch, instance, lessons, ended)
        except OutOfTime:
            break
        learnt = len(lessons)
        current.run(gap, until - time.monotonic())
        if current.faulty or (len(lessons) == learnt and stretch.cost == current.model.cost):
            return stretch.solved or (ended() and not current.faulty)
    return True


class Round:
    """One model and one run of HiGHS on it, started from the stretch's best schedule."""

    def __init__(
        self, stretch: Stretch, instance: Instance, lessons: Lessons, over: Callable[[], bool]
    ) -> None:
        self.stretch, self.instance, self.lessons = stretch, instance, lessons
        self.faulty = False
        self._over, self._started_from = over, stretch.best
        cost, ties = stretch.cost, sum(craft.change == TIE_BREAK for craft in instance.crafts)
        tie_price = TIE_SHARE * cost / ties if ties else 0.0
        self._inflation = ties * max(0.0, tie_price - TIE_BREAK)
        self._bound = -math.inf
        # A gap or a closure that the start only just keeps would be the first to be broken.
        lessons.timing |= dict.fromkeys(timing_clashes(instance, stretch.best, margin=1))

        choices = dict(in_time(menus(instance, cost, lessons.timing), over))
        self.model = m = Model(instance, choices, cost)
        add_rules(m, (*RULES, *CUTS), over)
        add_rule(m.pyomo, "chains", _chains(m, lessons.chains), over)
        m.pyomo.cost = pyo.Objective(expr=objective(m, tie_price))
        self.highs = Highs(m.pyomo, cost, over)

    def run(self, gap: float, seconds: float) -> None:
        self.model.load(self._started_from)
        least_gap = 0.0 if self._inflation else MIP_GAP
        self.highs.configure(mip_rel_gap=max(gap, least_gap), **JUST_BRANCH)
        self.highs.solve(max(0.0, seconds), self)
        if not self.faulty:
            self.stretch.raise_bound(self._bound)

    def on_solution(self, cost: float) -> None:
        accepted, taken = self.model.accepted(), self.model.taken()
        lags = (lag for _, option in taken for lag in option.lags)
        least = least_of(self.instance, accepted, lags)
        self.lessons.chains |= dict.fromkeys(_slips(self.model, least, taken))
        schedule, broken = schedule_of(self.instance, accepted, least, least)
        self.lessons.timing |= dict.fromkeys(broken)
        if schedule:
            self.stretch.offer(schedule)

    def on_bound(self, bound: float) -> None:
        bound -= self._inflation
        if bound > self.stretch.cost * (1 + CLOSE):  # above a valid plan, or "infeasible"
            self.faulty = True
        elif bound > self._bound and not self.faulty:
            self._bound = bound
            # With ties to break, a proof of the cost alone must not end the race before the run.
            self.stretch.raise_bound(bound * (1 - 1e-6) if self._inflation else bound)

    def load_better_start(self) -> bool:
        self.stretch.catch_up()
        best = self.stretch.best
        if best is self._started_from or not _keeps_windows(self.instance, best):
            return False
        self._started_from = best
        self.model.load(best)
        return True

    def should_stop(self) -> bool:
        outgrown = self.stretch.cost < OUTGROWN * self.model.cost
        return self.faulty or outgrown or self.stretch.solved or self._over()


def _keeps_windows(instance: Instance, schedule: Schedule) -> bool:
    stays = ((craft, slot) for craft, slot in zip(instance.crafts, schedule, strict=True) if slot)
    return all(c.allows(*slot[:3]) and slot.roll_out <= c.latest_out for c, slot in stays)


def _slips(m: Model, least: Least, taken: Sequence[tuple[Choice, Option]]) -> Iterable[Chain]:
    """Where the solver's tolerance, times a big-M, let it cheat on the options that it took."""
    owners = {lag: (choice, option) for choice, option in taken for lag in option.lags}

    def chain(quantity: Quantity, value: int | None) -> Chain:
        picks = frozenset(owners[lag] for lag in least.chain(quantity) if lag in owners)
        return Chain(picks, quantity, value)

    if least.stuck:
        return [chain(least.stuck, None)]
    times = (quantity for quantity in least if quantity[0] in ("roll_in", "roll_out"))
    understated = (q for q in times if m.offset[q].value < m.offset_of(q, least[q]) - 1e-7)
    return [chain(quantity, least[quantity]) for quantity in understated]


def _chains(m: Model, chains: Iterable[Chain]) -> Rows:
    """Cuts without a big-M for each slip: unless one of its options goes, its outcome stands."""
    for picks, quantity, value in chains:
        if picks and all(option in m.take.get(choice, ()) for choice, option in picks):
            dropped = sum(1 - m.take[choice][option] for choice, option in sorted(picks))
            if value is None:
                yield dropped >= 1
            else:
                yield m.offset[quantity] >= m.offset_of(quantity, value) * (1 - dropped)
