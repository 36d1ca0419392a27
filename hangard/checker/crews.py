"""People, whom all hangars share: the rule `crew`."""

from heapq import heappop, heappush
from itertools import groupby
from typing import NamedTuple

from hangard.checker.stays import SLACK_SECONDS, StatedStay, seconds
from hangard.checker.violation import Violation, Violations
from hangard.model.problem import Problem

SLACK_PEOPLE = 1e-6


class _Claim(NamedTuple):
    """People of one trade who are taken. Only an accepted request's claim has an `id`."""

    end: float
    start: float
    people: float
    id: str = ""


def crew_faults(work_ends: dict[StatedStay, float], problem: Problem) -> Violations:
    """While an accepted request is at work, none of its trades is overdrawn."""
    for trade, strength in (problem.trades or {}).items():
        claims = [
            _Claim(seconds(absence.end), seconds(absence.start), absence.people)
            for absence in problem.absences
            if absence.trade == trade
        ]
        for stay, done in work_ends.items():
            if people := (stay.aircraft.crew or {}).get(trade):
                name = "" if stay.parked else stay.id
                claims.append(_Claim(min(done, stay.end), stay.start, people, name))
        yield from _overdrafts(trade, strength, claims)


def _overdrafts(trade: str, strength: float, claims: list[_Claim]) -> Violations:
    """The load rises only where a claim starts, so those are the moments to look at."""
    current: list[_Claim] = []  # a heap: the first to end is on top
    load = 0.0
    claims.sort(key=lambda claim: claim.start)
    for moment, starting in groupby(claims, key=lambda claim: claim.start):
        for claim in starting:
            heappush(current, claim)
            load += claim.people
        while current and current[0].end - SLACK_SECONDS <= moment:
            load -= heappop(current).people
        if load > strength + SLACK_PEOPLE and (ids := sorted(c.id for c in current if c.id)):
            shortage = f"{round(load, 6):g} are needed or away, of {strength:g}"
            yield Violation("crew", tuple(ids), f"too few {trade} for {', '.join(ids)}: {shortage}")
