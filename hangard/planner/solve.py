"""One solve, from a problem to a plan."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, get_args

from hangard.model.plan import Plan, Solver, Stage
from hangard.model.problem import Problem
from hangard.planner.assemble import plan_of
from hangard.planner.holds import with_possible_holds
from hangard.planner.instance import instance_of
from hangard.planner.jit.warmup import warm_up
from hangard.planner.race import Race
from hangard.planner.start import first_schedule

Method = Literal["auto", "ach", "search", "milp", "paper"]
FINISHING = 6
"""Reasons and offers take about this many times as long as the ACH, and count towards the limit."""


@dataclass(frozen=True)
class Progress:
    """Where a solve stands. `cost` includes change penalties; `plan()` builds the plan."""

    seconds: float
    stage: str
    cost: float
    lower_bound: float
    plan: Callable[[], Plan] = field(repr=False)


def solve(
    problem: Problem,
    *,
    method: Method = "auto",
    time_limit: float = 60.0,
    gap: float = 0.0,
    seed: int = 0,
    iterations: int | None = None,
    start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Plan:
    """Plan the problem, until the plan is proven, within `gap` of its bound, or out of time.

    `iterations` gives the annealing a number of steps instead of a time, so that the same seed
    gives the same plan. `start` is an earlier plan to try as a start, besides the ACH and what is
    published. `on_progress` hears of each better plan or bound, and `stop` is asked now and then
    whether to return early; either may be called from another thread.

    Raises `Unplannable` if a confirmed request can have no slot, or `paper` cannot express the
    problem.
    """
    _check_options(method, time_limit, gap, iterations)
    warm_up(method)
    began = time.monotonic()
    problem = with_possible_holds(problem)
    if method == "paper":
        from hangard.planner.paper import require_expressible

        require_expressible(problem)
    run = _Run(problem, start, began, time_limit, gap, on_progress, stop)
    if method == "paper":
        run.race.bound = 0.0  # the reference owes its whole proof to the paper's model
    if method != "ach" and not run.race.over:
        _improve(run, method, seed, iterations)
    return run.progress().plan()


def _check_options(method: str, time_limit: float, gap: float, iterations: int | None) -> None:
    if method not in get_args(Method):
        raise ValueError(f"method: {method!r} is not one of {', '.join(get_args(Method))}")
    for name, value in (("time_limit", time_limit), ("gap", gap), ("iterations", iterations or 0)):
        if not value >= 0:
            raise ValueError(f"{name}: {value} is not zero or more")


def _improve(run: "_Run", method: Method, seed: int, iterations: int | None) -> None:
    """The stages are imported here, since numba and Pyomo each take a second to load."""
    if method == "paper":
        from hangard.planner.paper import solve_paper

        run.enter("milp")
        solve_paper(run.problem, run.race)
    elif method == "milp":
        from hangard.planner.milp.capacity import capacity_bound
        from hangard.planner.milp.stage import solve_milp

        run.enter("milp")
        capacity_bound(run.race)
        solve_milp(run.race)
    else:
        from hangard.planner.pipeline import improve

        improve(run.race, run.enter, milp=method == "auto", seed=seed, steps=iterations)


class _Run:
    """A race from the ACH onwards, with a record of its stages."""

    def __init__(
        self,
        problem: Problem,
        start: Plan | None,
        began: float,
        time_limit: float,
        gap: float,
        on_progress: Callable[[Progress], None] | None,
        stop: Callable[[], bool] | None,
    ) -> None:
        self.problem, self._began, self._on_progress = problem, began, on_progress
        self._ended: tuple[Stage, ...] = ()
        self._stage, self._stage_began = "ach", began
        instance = instance_of(problem)
        first = first_schedule(problem, instance, start)
        finishing = FINISHING * (time.monotonic() - began)
        self.race = Race(
            instance,
            first,
            deadline=began + max(time_limit - finishing, time_limit / 2),
            gap=gap,
            stop=stop or (lambda: False),
            on_change=self._report,
        )
        self._report()

    def enter(self, stage: str) -> None:
        self._ended, self._stage, self._stage_began = self._stages(), stage, time.monotonic()

    def progress(self) -> Progress:
        race, seconds = self.race, time.monotonic() - self._began
        solver = Solver(seconds=round(seconds, 3), stages=self._stages())
        plan = partial(plan_of, self.problem, race.instance, race.best, race.bound, solver)
        return Progress(seconds, self._stage, race.cost, min(race.bound, race.cost), plan)

    def _stages(self) -> tuple[Stage, ...]:
        seconds = round(time.monotonic() - self._stage_began, 3)
        return (
            *self._ended,
            Stage(name=self._stage, cost=round(self.race.cost, 4), seconds=seconds),
        )

    def _report(self) -> None:
        if self._on_progress:
            self._on_progress(self.progress())
