"""Runs jobs one at a time, each in a fresh process, and checks every plan."""

import os
import platform
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from benchmarks.results import Job, Results, Run
from benchmarks.suites import RACE_SHARE, Limits, Task
from hangard.checker import check
from hangard.model.plan import Plan
from hangard.model.problem import Problem

ROOT = Path(__file__).resolve().parent.parent
PATIENCE_SECONDS = 120
"""How long past its limit a run may take, start-up included, before it counts as hung."""


def run_all(
    results: Results, tasks: Sequence[Task], limits: Limits, judge: Sequence[str]
) -> Iterator[Run]:
    if any(entry.method in ("auto", "search") for _, entry in tasks):
        _compile_search()
    for case, entry in tasks:
        job = Job(case=case.name, entry=entry, limit=getattr(limits, entry.budget))
        if entry.budget == "race" and (reference := results.reference(case)) < float("inf"):
            job.good_enough = reference * (1 + RACE_SHARE)
        run = _measured(results, job)
        run.machine = machine()
        if run.planned:
            run.faults = faults(results.problem_file(case.name), results.plan_file(job), judge)
            run.judged = bool(judge)
        results.add(run)
        yield run


def _compile_search() -> None:
    """Fill numba's cache, so that no run's peak memory is the compiler's."""
    code = "from hangard.planner.jit.warmup import warm_up; warm_up('search')"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def _measured(results: Results, job: Job) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        outcome = Path(scratch) / "run.json"
        files = (results.problem_file(job.case), results.plan_file(job), outcome)
        try:
            worker = subprocess.run(
                [sys.executable, "-m", "benchmarks.worker", *(file.resolve() for file in files)],
                input=job.model_dump_json(),
                cwd=ROOT,
                capture_output=True,
                text=True,
                timeout=job.limit + PATIENCE_SECONDS,
            )
        except subprocess.TimeoutExpired:
            return Run(**dict(job), crashed=f"still running {PATIENCE_SECONDS} s after its limit")
        if worker.returncode:
            cause = f"exit status {worker.returncode}: {worker.stderr.strip()[-2000:]}"
            return Run(**dict(job), crashed=cause)
        return Run.model_validate_json(outcome.read_bytes())


def faults(problem_file: Path, plan_file: Path, judge: Sequence[str]) -> list[str]:
    """What our checker and the outside judge, if there is one, hold against a plan."""
    plan = Plan.model_validate_json(plan_file.read_bytes())
    found = [str(violation) for violation in check(plan)]
    problem = Problem.model_validate_json(problem_file.read_bytes())
    # A solve may release holds on what was published, and nothing else.
    if plan.problem.model_copy(update={"published": problem.published}) != problem:
        found.append("the plan is for another problem")
    if judge:
        verdict = subprocess.run([*judge, plan_file], capture_output=True, text=True)
        if verdict.returncode:
            found.append(f"the judge says: {(verdict.stdout + verdict.stderr).strip()}")
    return found


@cache
def machine() -> str:
    names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    processor = names[0] if names else platform.machine()
    libraries = [f"{n} {version(n)}" for n in ("highspy", "numba", "ortools") if find_spec(n)]
    cores = len(os.sched_getaffinity(0))
    return ", ".join(
        [f"{cores} cores of {processor}", f"Python {platform.python_version()}", *libraries]
    )
