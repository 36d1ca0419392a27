"""What is measured, and the folder in which it is kept so that a benchmark can be resumed."""

import hashlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import BaseModel, TypeAdapter

from hangard.model.problem import Problem

Budget = Literal["second", "short", "full", "long", "proof", "race", "timed", "steps"]
"""The part that a time limit plays; `Limits` gives each its seconds."""


class Entry(NamedTuple):
    """A method with one of the time limits."""

    method: str
    budget: Budget


class Point(NamedTuple):
    seconds: float
    cost: float
    bound: float


class Size(NamedTuple):
    rows: int
    columns: int
    binaries: int


class Case(BaseModel):
    """A problem of the benchmark. `listed` is its row of a reference table, if it has one."""

    name: str
    requests: int
    digest: str
    listed: dict[str, float] = {}

    @property
    def family(self) -> str:
        return self.name.split("-")[0]


class Job(BaseModel):
    case: str
    entry: Entry
    limit: float
    repeat: int = 0  # counts the runs of one entry on one problem, and is the solver's seed
    good_enough: float = 0  # a cost at which the peer may stop
    steps: int | None = None  # of annealing, in place of a time


class Run(Job):
    """A job's outcome. It has a cost, unless the method `refused` the problem or `crashed`."""

    machine: str = ""
    refused: str | None = None
    crashed: str | None = None
    seconds: float = 0
    cost: float = float("inf")
    bound: float = 0
    optimal: bool = False
    accepted: int = 0
    steps_a_second: float = 0
    trace: list[Point] = []
    size: Size | None = None
    megabytes: float = 0  # the process's peak, if it had one to itself
    megabytes_before: float = 0  # its peak when the clock started
    faults: list[str] = []
    judged: bool = False
    superseded: bool = False

    @property
    def planned(self) -> bool:
        return not (self.refused or self.crashed)

    @property
    def gap(self) -> float:
        """The share of its cost that the bound leaves open."""
        return 1 - self.bound / self.cost if self.cost else 0

    def seconds_to(self, cost: float) -> float | None:
        """When it first had a plan this cheap."""
        points = (*self.trace, Point(self.seconds, self.cost, self.bound))
        return next((point.seconds for point in points if at_most(point.cost, cost)), None)


def at_most(cost: float, other: float) -> bool:
    """Allows the millionth that `optimal` allows."""
    return cost <= other + 1e-6 * (1 + other)


_CASES = TypeAdapter(dict[str, Case])


def write_folder(problems: dict[str, Problem], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, problem in problems.items():
        text = problem.model_dump_json(indent=1, exclude_none=True)
        (folder / f"{name}.json").write_text(text + "\n", encoding="utf-8")


class Results:
    """A folder with the problems, their last plans, `cases.json`, and a line for each run."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._index, self._log = folder / "cases.json", folder / "runs.jsonl"
        self.cases = _CASES.validate_json(self._index.read_bytes()) if self._index.exists() else {}
        # What follows the last line break was cut short by an interruption.
        lines = self._log.read_bytes().split(b"\n")[:-1] if self._log.exists() else []
        self._history = [Run.model_validate_json(line) for line in lines]

    def problem_file(self, case: str) -> Path:
        return self.folder / "problems" / f"{case}.json"

    def plan_file(self, job: Job) -> Path:
        return self.folder / "plans" / f"{job.case}.{'-'.join(job.entry)}-{job.repeat}.json"

    def enrol(self, problems: dict[str, Problem], listed: Mapping[str, dict[str, float]]) -> None:
        """Add these problems. One that has changed under its name loses its runs."""
        write_folder(problems, self.folder / "problems")
        (self.folder / "plans").mkdir(exist_ok=True)
        for name, problem in problems.items():
            digest = hashlib.sha256(problem.model_dump_json(exclude_defaults=True).encode())
            case = Case(name=name, requests=len(problem.requests), digest=digest.hexdigest())
            if (old := self.cases.get(name)) and old.digest == case.digest:
                case = old
            else:
                self._history = [run for run in self._history if run.case != name]
            self.cases[name] = case.model_copy(update={"listed": listed.get(name, case.listed)})
        self._rewrite()
        self._index.write_bytes(_CASES.dump_json(self.cases, indent=1))

    def add(self, run: Run) -> None:
        self._history.append(run)
        with self._log.open("a", encoding="utf-8") as file:
            file.write(_line(run))

    def supersede(self, chosen: Callable[[Run], bool]) -> None:
        """Have these runs done again. Their costs still count towards the best seen."""
        for run in filter(chosen, self._history):
            run.superseded = True
        self._rewrite()

    @property
    def runs(self) -> list[Run]:
        return [run for run in self._history if not run.superseded]

    def planned(self, case: Case, entry: Entry) -> list[Run]:
        """The entry's runs on the problem that gave a plan."""
        own = (run for run in self._history if run.case == case.name and run.entry == entry)
        return [run for run in own if run.planned and not run.superseded]

    def run(self, case: Case, entry: Entry, repeat: int = 0) -> Run | None:
        """None unless it gave a plan."""
        return next((run for run in self.planned(case, entry) if run.repeat == repeat), None)

    def best_seen(self, case: Case) -> float:
        costs = (run.cost for run in self._history if run.case == case.name and not run.faults)
        return min(costs, default=float("inf"))

    def reference(self, case: Case) -> float:
        """The listed optimum, or else the best cost that is listed or that a valid plan has."""
        best = min(case.listed.get("best_known", float("inf")), self.best_seen(case))
        return case.listed.get("optimum", best)

    def excess(self, run: Run) -> float:
        """The share by which a run's cost is above the reference."""
        reference = self.reference(self.cases[run.case])
        return (run.cost - reference) / max(reference, 1)

    def seconds_to_within(self, run: Run, share: float) -> float | None:
        return run.seconds_to(self.reference(self.cases[run.case]) * (1 + share))

    def _rewrite(self) -> None:
        draft = self._log.with_suffix(".tmp")
        draft.write_text("".join(map(_line, self._history)), encoding="utf-8")
        draft.replace(self._log)


def _line(run: Run) -> str:
    return run.model_dump_json(exclude_defaults=True) + "\n"
