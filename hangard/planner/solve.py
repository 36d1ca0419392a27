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
from hangard.planner.race import Race
from hangard.planner.start import first_schedule
from hangard.planner.warmup import warm_up

Method = Literal["auto", "ach", "search", "milp", "paper"]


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
    """Plan the problem, until the plan is proven, within `gap` of its bound, or out of time."""
    if method not in get_args(Method):
        raise ValueError(f"method: {method!r} is not one of {', '.join(get_args(Method))}")
    warm_up(method)
    began = time.monotonic()
    problem = with_possible_holds(problem)
    instance = instance_of(problem)
    stages: list[Stage] = []

    def progress() -> Progress:
        seconds = time.monotonic() - began
        solver = Solver(seconds=round(seconds, 3), stages=tuple(stages))
        plan = partial(plan_of, problem, instance, race.best, race.bound, solver)
        return Progress(seconds, "ach", race.cost, race.bound, plan)

    def report() -> None:
        if on_progress:
            on_progress(progress())

    first = first_schedule(problem, instance, start)
    race = Race(
        instance, first, deadline=began + time_limit, gap=gap, stop=stop or bool, on_change=report
    )
    stages.append(Stage(name="ach", cost=round(race.cost, 6), seconds=time.monotonic() - began))
    report()
    if method == "paper":
        from hangard.planner.paper import require_expressible, solve_paper

        require_expressible(problem)
        solve_paper(problem, race)
    elif method in ("auto", "milp") and not race.over:
        try:
            from hangard.planner.milp.stage import solve_milp
        except ImportError:
            return progress().plan()
        solve_milp(race)
    return progress().plan()
