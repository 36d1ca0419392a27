"""How firmly the standing slots hold, and which of their movements are overdue."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from hangard.model.floor import share_lane
from hangard.model.problem import Problem, Published, Request
from hangard.model.values import HOUR
from hangard.operations.entries import Booking

REPORTING_LAG = timedelta(minutes=30)
"""For so long an overdue roll-in has more likely been made, and not yet reported, than missed."""


class _Footprint(NamedTuple):
    x: float
    y: float
    width: float
    length: float


def late_roll_ins(
    problem: Problem, baseline: Mapping[str, Published], known: Mapping[str, Published]
) -> dict[str, Published]:
    """By id, the first slot that passed with no report. A later ETA explains the delay."""
    late: dict[str, Published] = {}
    for request in problem.requests:
        for slot in (known.get(request.id), baseline.get(request.id)):
            if slot and slot.roll_in and request.eta <= slot.roll_in < problem.now:
                late.setdefault(request.id, slot)
    return late


def late_roll_outs(
    inside: Iterable[Booking],
    baseline: Mapping[str, Published],
    known: Mapping[str, datetime],
    now: datetime,
) -> dict[str, datetime]:
    """By id, when a parked aircraft should have left. A report of more work explains the delay."""
    late: dict[str, datetime] = {}
    for booking in inside:
        slot = baseline.get(booking.id)
        if slot and slot.status == "parked":
            planned = slot.roll_out
        else:
            is_done = booking.progress is not None and booking.progress.hours == 0
            planned = None if is_done else booking.work_end
        for due in (known.get(booking.id), planned):
            if due and booking.work_end <= due < now:
                late.setdefault(booking.id, due)
    return late


def with_holds(
    problem: Problem,
    baseline: Mapping[str, Published],
    late_in: Mapping[str, Published],
    freeze: timedelta,
) -> Problem:
    """The problem with its standing slots, those that begin within `freeze` frozen."""
    published = [baseline[parked.id] for parked in problem.parked if parked.id in baseline]
    unreported = [
        _footprint(request, slot)
        for request in problem.requests
        if (slot := late_in.get(request.id)) and slot.roll_in
        if problem.now - slot.roll_in < REPORTING_LAG
    ]
    for request in problem.requests:
        slot = baseline.get(request.id)
        if slot is None or slot.status == "parked":  # the id's visit before this one
            continue
        if slot.roll_in and slot.roll_in <= problem.now + freeze:
            slot = slot.model_copy(update={"hold": _hold(problem, request, slot, unreported)})
        published.append(slot)
    return problem.model_copy(update={"published": tuple(published)})


def _hold(
    problem: Problem, request: Request, slot: Published, unreported: list[_Footprint]
) -> Literal["slot", "place"]:
    """A roll-in that would shut out one that is only just overdue waits its turn instead.

    Otherwise a report that comes minutes late would cost the deeper aircraft its place.
    """
    own, hangar = _footprint(request, slot), problem.hangar
    blocks = any(deep.y < own.y and share_lane(deep, own, hangar.buffer) for deep in unreported)
    their_turn_ends = problem.now + len(unreported) * hangar.movement_gap_hours * HOUR
    return "place" if blocks and slot.roll_in and slot.roll_in < their_turn_ends else "slot"


def _footprint(request: Request, slot: Published) -> _Footprint:
    return _Footprint(slot.x or 0, slot.y or 0, request.width, request.length)
