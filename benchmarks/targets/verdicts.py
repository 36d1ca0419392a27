"""What a target is, and the runs by which it is judged."""

from collections.abc import Callable
from typing import NamedTuple

from benchmarks.results import Case, Results, Run
from benchmarks.suites import SUITES


class Verdict(NamedTuple):
    """`holds` is of the runs that were made. `lacks` says which others the target asks for."""

    figure: str
    holds: bool
    lacks: tuple[str, ...] = ()

    @property
    def met(self) -> bool:
        return self.holds and not self.lacks


class Target(NamedTuple):
    name: str
    text: str
    verdict: Callable[[Results], Verdict | None]


class Row(NamedTuple):
    """A problem, with the first run of each entry of its suite."""

    case: Case
    runs: tuple[Run, ...]


Judge = Callable[[Results, list[Row]], Verdict | None]


def rows(results: Results, suite: str) -> list[Row]:
    """The suite's problems on which every entry has given a plan."""
    found = []
    for case in SUITES[suite].cases(results.cases.values()):
        runs = [results.run(case, entry) for entry in SUITES[suite].entries]
        if len(planned := tuple(run for run in runs if run)) == len(runs):
            found.append(Row(case, planned))
    return found


def repeats(results: Results, run: Run) -> list[Run]:
    """All runs of this entry on this problem that gave a plan."""
    return results.planned(results.cases[run.case], run.entry)


def on(suite: str, judge: Judge) -> Callable[[Results], Verdict | None]:
    """A target is not met until its whole suite has been measured."""

    def verdict(results: Results) -> Verdict | None:
        measured = rows(results, suite)
        if not measured or not (found := judge(results, measured)):
            return None
        tasks = SUITES[suite].tasks(results.cases.values(), SUITES[suite].runs)
        made = [results.run(*task) for task in tasks if task.entry in SUITES[suite].entries]
        count = sum(run is not None for run in made)
        lacks = (f"{count} of {len(made)} runs made",) if count < len(made) else ()
        return found._replace(lacks=lacks + found.lacks)

    return verdict
