"""One run in a process of its own: `python -m benchmarks.worker PROBLEM PLAN RUN`.

The job comes on standard input; the plan and the measurements are written to the last two files.
"""

import re
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Literal, cast

from benchmarks.results import Entry, Job, Point, Run, Size
from hangard.model.plan import Plan
from hangard.model.problem import Problem
from hangard.planner.errors import Unplannable
from hangard.planner.jit.warmup import warm_up
from hangard.planner.solve import Method, solve

LARGEST_PAPER_MODEL = 160
"""Requests; the paper's formulation grows with their square."""

Solved = tuple[Plan, Callable[[], Size | None]]
"""A plan, and a way to size the model once the clock has stopped."""
Contestant = Callable[[Problem, Callable[[Point], None]], Solved]


def measure(job: Job, problem: Problem, plan_file: Path) -> Run:
    contestant = _peer(job) if job.entry.method == "cpsat" else _planner(job)
    trace: list[Point] = []
    before, began = _peak_megabytes(), time.monotonic()
    try:
        plan, size = contestant(problem, trace.append)
    except Unplannable as error:
        return Run(**dict(job), refused=str(error))
    seconds, megabytes = time.monotonic() - began, _peak_megabytes()
    plan_file.write_text(plan.to_json(), encoding="utf-8")
    return Run(
        **dict(job),
        seconds=seconds,
        cost=plan.cost.objective,
        bound=plan.lower_bound or 0,
        optimal=plan.status == "optimal",
        accepted=sum(visit.status == "accepted" for visit in plan.visits),
        trace=trace,
        size=size(),
        megabytes=megabytes,
        megabytes_before=before,
    )


def _peer(job: Job) -> Contestant:
    from benchmarks.cpsat import solve_cpsat

    def contestant(problem: Problem, on_point: Callable[[Point], None]) -> Solved:
        plan, model = solve_cpsat(problem, job.limit, job.good_enough, on_point)
        return plan, lambda: model.size

    return contestant


def _planner(job: Job) -> Contestant:
    method = cast(Method, job.entry.method)
    warm_up(method)

    def contestant(problem: Problem, on_point: Callable[[Point], None]) -> Solved:
        began = time.monotonic()
        plan = solve(
            problem,
            method=method,
            time_limit=job.limit,
            on_progress=lambda now: on_point(
                Point(time.monotonic() - began, now.cost, now.lower_bound)
            ),
        )
        return plan, lambda: _model_size(problem, job)

    return contestant


def _model_size(problem: Problem, job: Job) -> Size | None:
    """Only where it is shown, and can be afforded: the model is built again to count it."""
    if job.entry == Entry("milp", "short"):
        formulation: Literal["milp", "paper"] = "milp"
    elif job.entry == Entry("paper", "short") and len(problem.requests) <= LARGEST_PAPER_MODEL:
        formulation = "paper"
    else:
        return None
    from hangard.planner.milp.size import model_size

    return Size(*model_size(problem, formulation))


def _peak_megabytes() -> float:
    # For this process `getrusage` would report its parent's peak, where that is higher.
    own = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    return (int(own) + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) * 1024 / 1e6


if __name__ == "__main__":
    problem_path, plan_path, run_path = map(Path, sys.argv[1:])
    outcome = measure(
        Job.model_validate_json(sys.stdin.read()),
        Problem.model_validate_json(problem_path.read_bytes()),
        plan_path,
    )
    run_path.write_text(outcome.model_dump_json(exclude_defaults=True), encoding="utf-8")
