"""When an aircraft may move: the rules `arrival`, `movement_gap` and `closure`."""

from bisect import bisect_left, bisect_right
from itertools import pairwise

from hangard.checker.stays import SLACK_SECONDS, Passage, StatedStay, seconds
from hangard.checker.violation import Violation, Violations, broken
from hangard.model.problem import Hangar, Problem, Request


def arrival_faults(stays: list[StatedStay], problem: Problem) -> Violations:
    now = seconds(problem.now)
    for stay in stays:
        if isinstance(stay.aircraft, Request) and stay.start < seconds(stay.aircraft.eta):
            yield broken("arrival", stay.id, "rolls in before its ETA")
        elif stay.start < now:
            yield broken("arrival", stay.id, "rolls in in the past")


def gap_faults(trips: list[Passage], hangar: Hangar) -> Violations:
    moves = [(trip.at, trip.mover.id) for trip in trips]
    if hangar.last_movement:
        moves.append((seconds(hangar.last_movement), ""))
    gap = hangar.movement_gap_hours * 3600 - SLACK_SECONDS
    for (first, one), (second, other) in pairwise(sorted(moves)):
        if second - first < gap and one != other:
            names = " and ".join(name or "the last reported movement" for name in (one, other))
            ids = tuple(filter(None, (one, other)))
            yield Violation("movement_gap", ids, f"{names} move within the movement gap")


def closure_faults(trips: list[Passage], hangar: Hangar, problem: Problem) -> Violations:
    times = [trip.at for trip in trips]
    for closure in problem.closures:
        if closure.hangar in (None, hangar.name):
            first = bisect_right(times, seconds(closure.start))
            for trip in trips[first : bisect_left(times, seconds(closure.end))]:
                yield broken("closure", trip.mover.id, f"moves in closure {closure.id}", closure.id)
