"""What a planner should look at."""

from collections.abc import Container, Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from itertools import combinations, product

from hangard.model.floor import is_behind, share_lane, too_close, too_close_to_wall
from hangard.model.plan import Alert, Plan
from hangard.model.problem import Hangar, KeepOut, Parked, Problem, Published, Request
from hangard.operations.ledger.entries import Booking
from hangard.operations.wording import how_long, when, where

OVERRUN_SLACK = timedelta(minutes=5)
"""Remaining hours are round figures, and a report takes a moment to write."""

Alerts = Iterator[Alert]


def _alert(kind: str, name: str, what: str) -> Alert:
    return Alert(id=name, kind=kind, text=f"{name} {what}")


def placeless(causes: Mapping[str, str]) -> Alerts:
    for name, cause in causes.items():
        yield _alert("confirmed_no_place", name, f"is confirmed but no longer fits: {cause}")


def overdue(
    late_in: Mapping[str, Published], late_out: Mapping[str, datetime], hangar: Hangar
) -> Alerts:
    for name, slot in late_in.items():
        due = when(slot.roll_in, hangar)
        what = f"is overdue: it was to roll in on {due}. Report 'rolled_in', or update its 'eta'"
        yield _alert("overdue", name, what)
    for name, time in late_out.items():
        due = when(time, hangar)
        what = f"is overdue: it was to roll out on {due}. Report 'rolled_out', or its 'progress'"
        yield _alert("overdue", name, what)


def overruns(inside: Iterable[Booking], hangar: Hangar) -> Alerts:
    for booking in inside:
        if (excess := booking.work_end - booking.booked_end) > OVERRUN_SLACK:
            end = when(booking.work_end, hangar)
            yield _alert(
                "overrun", booking.id, f"overruns its work by {how_long(excess)}, to {end}"
            )


def badly_parked(problem: Problem) -> Alerts:
    hangar = problem.hangar
    near: dict[str, list[str]] = {
        parked.id: ["a wall"] if too_close_to_wall(parked, hangar) else []
        for parked in problem.parked
    }
    for one, other in combinations(problem.parked, 2):
        if too_close(one, other, hangar.buffer):
            near[one.id].append(other.id)
            near[other.id].append(one.id)
    for name, things in near.items():
        if things:
            yield _alert("buffer", name, f"is parked inside the buffer of {_some(things)}")


def promises_late(plan: Plan, confirmed: Container[str]) -> Alerts:
    visits = {visit.id: visit for visit in plan.visits}
    for aircraft in (aircraft for aircraft in plan.problem.aircraft if aircraft.id in confirmed):
        visit, delays = visits[aircraft.id], []
        if isinstance(aircraft, Request) and visit.roll_in and visit.roll_in > aircraft.eta:
            delays.append(f"rolls in {how_long(visit.roll_in - aircraft.eta)} late")
        if visit.roll_out and visit.roll_out > aircraft.etd:
            delays.append(f"rolls out {how_long(visit.roll_out - aircraft.etd)} late")
        if delays:
            yield _alert("confirmed_late", visit.id, f"is confirmed but {' and '.join(delays)}")


def broken_holds(plan: Plan, broken: Mapping[str, Published]) -> Alerts:
    hangar = plan.problem.hangar
    for visit in plan.visits:
        if old := broken.get(visit.id):
            was = f"was frozen for {when(old.roll_in, hangar)} at {where(old)}"
            if visit.status == "rejected":
                yield _alert("frozen_broken", visit.id, f"{was}, and is now rejected")
            else:
                now = f"now rolls in on {when(visit.roll_in, hangar)} at {where(visit)}"
                yield _alert("frozen_broken", visit.id, f"{was}, and {now}")


def in_keep_outs(plan: Plan) -> Alerts:
    problem, buffer = plan.problem, plan.problem.hangar.buffer
    roll_outs = {visit.id: visit.roll_out for visit in plan.visits}
    for parked, area in product(problem.parked, problem.keep_outs):
        leaves = roll_outs[parked.id] or problem.now
        if area.start and area.start >= leaves:
            continue
        if too_close(parked, area, buffer):
            since = f" from {when(area.start, problem.hangar)}" if area.start else ""
            yield _alert("keep_out", parked.id, f"is parked in keep-out {area.id}{since}")
        elif is_in_the_way_out(area, parked, buffer) and (not area.end or leaves < area.end):
            yield _alert("keep_out", parked.id, f"is to leave through keep-out {area.id}")


def is_in_the_way_out(area: KeepOut, parked: Parked, buffer: float) -> bool:
    return share_lane(parked, area, buffer) and is_behind(parked, area, buffer)


def _some(things: list[str]) -> str:
    more = f" and {len(things) - 5} more" if len(things) > 5 else ""
    return ", ".join(things[:5]) + more
