"""Which methods run on which problems. A problem's family is its name up to the first hyphen."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from benchmarks.generator import FAMILIES, named
from benchmarks.results import Case, Entry
from hangard.model.problem import Problem

PAPER_FAMILIES = ("Case15", "RND", "INC", "CON")
RACE_SHARE = 0.01
"""CP-SAT's race ends within this share of the reference."""
TENTH = "-tenth"

ACH = Entry("ach", "full")
AUTO = Entry("auto", "full")
AUTO_SHORT = Entry("auto", "short")
AUTO_SECOND = Entry("auto", "second")
PAPER = Entry("paper", "proof")
PEER = Entry("cpsat", "full")
PEER_RACE = Entry("cpsat", "race")
METHODS = ("ach", "paper", "milp", "search", "auto", "cpsat")
SIDE_BY_SIDE = (ACH, *(Entry(method, "short") for method in METHODS[1:]))


@dataclass(frozen=True)
class Limits:
    """The seconds of each budget."""

    second: float = 1
    short: float = 10
    full: float = 60
    proof: float = 120  # for the paper's formulation
    race: float = 60  # for CP-SAT to come within `RACE_SHARE`


QUICK_LIMITS = Limits(second=1, short=2, full=4, proof=4, race=4)


class Task(NamedTuple):
    case: Case
    entry: Entry


@dataclass(frozen=True)
class Suite:
    choose: Callable[[list[Case]], list[Case]]
    entries: tuple[Entry, ...]

    def cases(self, cases: Iterable[Case]) -> list[Case]:
        return self.choose(sorted(cases, key=lambda case: (case.requests, case.name)))

    def tasks(self, cases: Iterable[Case]) -> list[Task]:
        """A problem with no listed cost gets a full run first, to have a reference."""
        return [
            Task(case, entry)
            for case in self.cases(cases)
            for entry in (self.entries if case.listed else (AUTO, *self.entries))
        ]


def _of(*families: str, sizes: range = range(10**9)) -> Callable[[list[Case]], list[Case]]:
    return lambda cases: [c for c in cases if c.family in families and c.requests in sizes]


def _showcase(cases: list[Case]) -> list[Case]:
    """A small, a large and a crowded problem, and every one of a family that we do not know."""
    picks = (_of("RND", sizes=range(20, 21)), _of("RND", sizes=range(80, 81)), _of("JET"))
    own = [case for case in cases if case.family not in (*FAMILIES, *PAPER_FAMILIES)]
    return [case for pick in picks for case in pick(cases)[:1]] + own


SUITES = {
    "proof": Suite(_of(*PAPER_FAMILIES), (AUTO, ACH)),
    "formulation": Suite(_of("RND", sizes=range(20, 26, 5)), (AUTO, PAPER)),
    "second": Suite(_of(*PAPER_FAMILIES), (AUTO_SECOND,)),
    "peer": Suite(_of(*PAPER_FAMILIES, sizes=range(80, 10**9)), (AUTO, PEER_RACE)),
    "crowded": Suite(_of("JET", "AIRLINE"), (AUTO, AUTO_SHORT, PEER)),
    "scale": Suite(_of("LONG"), (AUTO_SHORT,)),
    "soundness": Suite(_of("SMALL"), (AUTO, PAPER)),
    "methods": Suite(_showcase, SIDE_BY_SIDE),
}

_SIZES = {
    "RND": (20, 25, 40, 80, 160),
    "INC": (30, 100),
    "CON": (20,),
    "JET": (120,),
    "AIRLINE": (60,),
    "LONG": (1600,),
}
_QUICK_SIZES = {"RND": (20, 100), "JET": (30,), "LONG": (400,)}


def generated(seed: int, quick: bool) -> dict[str, Problem]:
    """The problems that run where no folder is given."""
    sizes, small = (_QUICK_SIZES, 3) if quick else (_SIZES, 20)
    recipes = [(family, size, seed) for family in sizes for size in sizes[family]]
    recipes += [("SMALL", 4 + index % 2, 100 * seed + index) for index in range(small)]
    return {name: problem for recipe in recipes for name, problem in named(*recipe).items()}


def with_tenths(problems: dict[str, Problem]) -> dict[str, Problem]:
    """Adds the ten tenths of each LONG problem, against whose average its growth is measured.

    One tenth alone is solved in hundredths of a second, and may be an easy or a hard stretch.
    """
    return problems | {
        f"{name}{TENTH}{number:02}": _tenth(problem, number)
        for name, problem in problems.items()
        if name.startswith("LONG-") and TENTH not in name
        for number in range(1, 11)
    }


def _tenth(problem: Problem, number: int) -> Problem:
    size = len(problem.requests) // 10
    requests = problem.requests[(number - 1) * size : number * size]
    return problem.model_copy(update={"requests": requests})
