"""Runs jobs one at a time, in fresh processes, and checks every plan."""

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
from itertools import groupby
from pathlib import Path

from benchmarks.results import Job, Results, Run
from benchmarks.suites import (
    ACH,
    AUTO,
    AUTO_SECOND,
    PAPER_FAMILIES,
    RACE_SHARE,
    TIMED,
    Limits,
    Task,
)
from benchmarks.worker import ORDER
from hangard.checker import check
from hangard.model.plan import Plan
from hangard.model.problem import Problem

ROOT = Path(__file__).resolve().parent.parent
PATIENCE_SECONDS = 120
"""How long past its limit a run may take, start-up included, before it counts as hung."""


def run_all(
    results: Results,
    tasks: Sequence[Task],
    limits: Limits,
    judge: Sequence[str],
    baseline: Path | None,
) -> Iterator[Run]:
    compiled = set()
    for batch in _batches(tasks):
        method = batch[0].entry.method
        checkout = baseline if baseline and method == "baseline" else ROOT
        if method in ("auto", "search", "baseline") and checkout not in compiled:
            _compile_search(checkout)
            compiled.add(checkout)
        for run in measured(results, [_job(results, task, limits) for task in batch], checkout):
            run.machine = machine()
            if run.planned:
                run.faults = faults(results.problem_file(run.case), results.plan_file(run), judge)
                run.judged = bool(judge)
            results.add(run)
            yield run


def _batches(tasks: Sequence[Task]) -> Iterator[list[Task]]:
    """Solves of hundredths of a second share a process, which takes far longer to start."""

    def kind(task: Task) -> tuple[object, ...]:
        brief = task.case.family in (*PAPER_FAMILIES, "SMALL")
        if task.entry in TIMED or (brief and task.entry in (ACH, AUTO, AUTO_SECOND)):
            return task.entry, task.repeat
        return task.entry, task.repeat, task.case.name

    return (list(batch) for _, batch in groupby(tasks, kind))


def _job(results: Results, task: Task, limits: Limits) -> Job:
    case, entry, repeat = task
    job = Job(case=case.name, entry=entry, limit=getattr(limits, entry.budget), repeat=repeat)
    if entry.budget == "race" and (reference := results.reference(case)) < float("inf"):
        job.good_enough = reference * (1 + RACE_SHARE)
    if entry.budget == "steps":
        job.steps = limits.annealing_steps
    return job


def _python(checkout: Path, code: str) -> list[str]:
    """A command that runs the code with these benchmarks and that checkout's hangard."""
    prelude = "import sys, benchmarks; sys.path.insert(0, sys.argv[1])"
    return [sys.executable, "-c", f"{prelude}; {code}", str(checkout.resolve())]


def _compile_search(checkout: Path) -> None:
    """Fill numba's cache, so that no run's peak memory is the compiler's."""
    code = "from benchmarks.worker import warm_up; warm_up('search')"
    subprocess.run(_python(checkout, code), cwd=ROOT, check=True)


def measured(results: Results, jobs: list[Job], checkout: Path) -> Iterator[Run]:
    """If the process fails, the job at hand has crashed, and a new process takes the rest."""
    with tempfile.TemporaryDirectory() as scratch:
        outcomes = [Path(scratch) / f"{number}.json" for number in range(len(jobs))]
        orders = (
            (job, results.problem_file(job.case).resolve(), results.plan_file(job).resolve(), file)
            for job, file in zip(jobs, outcomes, strict=True)
        )
        try:
            worker = subprocess.run(
                _python(checkout, "from benchmarks.worker import main; main()"),
                input="\n".join(ORDER.dump_json(order).decode() for order in orders),
                cwd=ROOT,
                capture_output=True,
                text=True,
                timeout=sum(job.limit for job in jobs) + PATIENCE_SECONDS,
            )
            cause = f"exit status {worker.returncode}: {worker.stderr.strip()[-2000:]}"
        except subprocess.TimeoutExpired:
            cause = f"still running {PATIENCE_SECONDS} s after its limit"
        runs = [Run.model_validate_json(file.read_bytes()) for file in outcomes if file.exists()]
    yield from runs
    if unfinished := jobs[len(runs) :]:
        yield Run(**dict(unfinished[0]), crashed=cause)
        yield from measured(results, unfinished[1:], checkout) if unfinished[1:] else ()


def faults(problem_file: Path, plan_file: Path, judge: Sequence[str]) -> list[str]:
    """What our checker and the outside judge, if there is one, hold against a plan."""
    plan = Plan.model_validate_json(plan_file.read_bytes())
    found = [str(violation) for violation in check(plan)]
    found += [
        f"an engine's fault: {fault}" for fault in (plan.solver.faults if plan.solver else ())
    ]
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
