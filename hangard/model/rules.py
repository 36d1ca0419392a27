"""The hangar's rules, written once: behind `hangard check` and before every publication.

Nothing here is shared with the solvers, whose own logic is tested against it.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from hangard.model.cost import is_changed, is_proven, plan_cost, same_place
from hangard.model.floor import (
    TOLERANCE,
    door_misfit,
    is_behind,
    parked_in_one_lane,
    share_lane,
    too_close,
    too_close_to_wall,
)
from hangard.model.plan import Plan, Visit, movements_of
from hangard.model.problem import KeepOut, Parked, Problem, Request

SLACK_SECONDS = 0.01
"""Hours given as decimal fractions are not exact in seconds."""


@dataclass(frozen=True)
class Violation:
    """One broken rule: its name, the ids that it concerns, and a sentence."""

    rule: str
    ids: tuple[str, ...]
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Stay:
    """An aircraft on the floor, from `start` (now, if it is parked) to `end`."""

    aircraft: Parked | Request
    x: float
    y: float
    start: datetime
    end: datetime

    @property
    def id(self) -> str:
        return self.aircraft.id

    @property
    def width(self) -> float:
        return self.aircraft.width

    @property
    def length(self) -> float:
        return self.aircraft.length

    @property
    def parked(self) -> bool:
        return isinstance(self.aircraft, Parked)

    @property
    def moves(self) -> tuple[datetime, ...]:
        return (self.end,) if self.parked else (self.start, self.end)


Violations = Iterator[Violation]


def check(plan: Plan) -> list[Violation]:
    """Every rule that the plan breaks; an empty list if it is valid."""
    if malformed := list(_listing(plan)):
        return malformed
    problem, stays = plan.problem, stays_of(plan)
    return [
        *_promises(plan),
        *(violation for stay in stays for violation in _one_stay(stay, problem)),
        *_lanes(stays, problem.hangar.buffer),
        *_movement_gap(stays, problem),
        *_closures(stays, problem),
        *_keep_outs(stays, problem),
        *_statements(plan),
    ]


def stays_of(plan: Plan) -> list[Stay]:
    """The visits that take up floor, in the problem's order."""
    visits = {visit.id: visit for visit in plan.visits}
    stays = (_stay(a, visits[a.id], plan.problem) for a in plan.problem.aircraft if a.id in visits)
    return [stay for stay in stays if stay]


def _stay(aircraft: Parked | Request, visit: Visit, problem: Problem) -> Stay | None:
    start = problem.now if isinstance(aircraft, Parked) else visit.roll_in
    if visit.status == "rejected" or visit.x is None or visit.y is None:
        return None
    return (
        Stay(aircraft, visit.x, visit.y, start, visit.roll_out)
        if start and visit.roll_out
        else None
    )


def _broken(rule: str, name: str, what: str) -> Violation:
    return Violation(rule, (name,), f"{name} {what}")


def _listing(plan: Plan) -> Violations:
    """Each aircraft is listed once, with a status that suits it and all that the status needs."""
    aircraft = {entry.id: entry for entry in plan.problem.aircraft}
    listed = Counter(visit.id for visit in plan.visits)
    for name in aircraft:
        if listed[name] != 1:
            yield _broken("listing", name, f"is listed {listed[name]} times, not once")
    for visit in plan.visits:
        entry = aircraft.get(visit.id)
        if entry is None:
            yield _broken("listing", visit.id, "is not an aircraft of the problem")
        elif isinstance(entry, Parked) != (visit.status == "parked"):
            yield _broken("listing", visit.id, f"cannot have the status {visit.status}")
        elif visit.status != "rejected" and not _stay(entry, visit, plan.problem):
            yield _broken("listing", visit.id, "lacks a place or a time")


def _promises(plan: Plan) -> Violations:
    published = {old.id: old for old in plan.problem.published}
    visits = {visit.id: visit for visit in plan.visits}
    for request in plan.problem.requests:
        visit, old = visits[request.id], published.get(request.id)
        if request.confirmed and visit.status == "rejected":
            yield _broken("confirmed", visit.id, "is confirmed but rejected")
        if old and old.hold == "slot" and is_changed(plan.problem, visit, old):
            yield _broken("frozen", visit.id, "is frozen but does not keep its roll-in and place")
        if (
            old
            and old.hold == "place"
            and visit.status == "accepted"
            and not same_place(plan.problem, visit, old)
        ):
            yield _broken("frozen", visit.id, "does not keep the place that is held for it")


def _one_stay(stay: Stay, problem: Problem) -> Violations:
    aircraft = stay.aircraft
    work = aircraft.remaining_hours if isinstance(aircraft, Parked) else aircraft.service_hours
    if (stay.end - stay.start).total_seconds() < work * 3600 - SLACK_SECONDS:
        yield _broken("work", stay.id, "leaves before its work is done")
    if isinstance(aircraft, Parked):
        if max(abs(stay.x - aircraft.x), abs(stay.y - aircraft.y)) > TOLERANCE:
            yield _broken("parked", stay.id, "is parked and was moved")
        return
    if stay.start < aircraft.eta:
        yield _broken("arrival", stay.id, "rolls in before its ETA")
    elif stay.start < problem.now:
        yield _broken("arrival", stay.id, "rolls in in the past")
    if too_close_to_wall(stay, problem.hangar):
        yield _broken("wall", stay.id, "is closer to a wall than the buffer")
    if cause := door_misfit(aircraft, problem.hangar):
        yield _broken("door", stay.id, f"does not pass the door: {cause}")


def _lanes(stays: list[Stay], buffer: float) -> Violations:
    inside: list[Stay] = []
    for stay in sorted(stays, key=lambda stay: stay.start):
        inside = [other for other in inside if other.end > stay.start]
        for other in inside:
            if stay.end > other.start:
                yield from _two_stays(other, stay, buffer)
        inside.append(stay)


def _two_stays(a: Stay, b: Stay, buffer: float) -> Violations:
    """Two that are inside together stand side by side, or the one in front comes and goes first."""
    deep, front = (a, b) if a.y <= b.y else (b, a)
    ids = (deep.id, front.id)
    if a.parked and b.parked:
        if not parked_in_one_lane(a, b, buffer):
            return
    elif too_close(a, b, buffer):
        yield Violation("buffer", ids, f"{a.id} and {b.id} are closer than the buffer")
        return
    elif not share_lane(a, b, buffer):
        return
    if not deep.parked and (front.parked or front.start < deep.start):
        yield Violation("blocking", ids, f"{front.id} blocks the roll-in of {deep.id}")
    if deep.end < front.end:
        yield Violation("blocking", ids, f"{front.id} blocks the roll-out of {deep.id}")


def _movement_gap(stays: list[Stay], problem: Problem) -> Violations:
    moves = [(at, stay.id) for stay in stays for at in stay.moves]
    if problem.last_movement:
        moves.append((problem.last_movement, ""))
    gap = problem.hangar.movement_gap_hours * 3600 - SLACK_SECONDS
    for (first, one), (second, other) in pairwise(sorted(moves)):
        if one != other and (second - first).total_seconds() < gap:
            names = " and ".join(name or "the last reported movement" for name in (one, other))
            ids = tuple(filter(None, (one, other)))
            yield Violation("movement_gap", ids, f"{names} move within the movement gap")


def _closures(stays: list[Stay], problem: Problem) -> Violations:
    for closure in problem.closures:
        for stay in stays:
            if any(closure.start < at < closure.end for at in stay.moves):
                text = f"{stay.id} moves in closure {closure.id}"
                yield Violation("closure", (stay.id, closure.id), text)


def _keep_outs(stays: list[Stay], problem: Problem) -> Violations:
    for area in problem.keep_outs:
        for stay in stays:
            if not stay.parked and (trespass := _trespass(stay, area, problem.hangar.buffer)):
                text = f"{stay.id} {trespass} keep-out {area.id}"
                yield Violation("keep_out", (stay.id, area.id), text)


def _trespass(stay: Stay, area: KeepOut, buffer: float) -> str | None:
    def meets(first: datetime, last: datetime) -> bool:
        return (not area.end or first < area.end) and (not area.start or area.start < last)

    if too_close(stay, area, buffer):
        return "stands in" if meets(stay.start, stay.end) else None
    if share_lane(stay, area, buffer) and is_behind(stay, area, buffer):
        return "rolls through" if any(meets(at, at) for at in stay.moves) else None
    return None


def _statements(plan: Plan) -> Violations:
    """What the plan says of itself is true."""
    cost = plan_cost(plan.problem, plan.visits)
    slack = 0.01 + 1e-6 * cost.objective
    for part in sorted(plan.cost.model_fields_set):
        stated, actual = getattr(plan.cost, part), getattr(cost, part)
        if abs(stated - actual) > slack:
            yield Violation(
                "cost", (), f"cost.{part} is stated as {stated:.2f} but is {actual:.2f}"
            )
    if plan.lower_bound is not None and plan.lower_bound > cost.objective + slack:
        yield Violation("bound", (), "the lower bound is above the plan's own cost")
    if plan.status == "optimal" and not is_proven(cost.objective, plan.lower_bound):
        yield Violation("bound", (), "the status is optimal, but the lower bound does not prove it")
    if plan.movements and Counter(plan.movements) != Counter(movements_of(plan.visits)):
        yield Violation("movements", (), "the movements are not those of the visits")
