"""How firmly the standing slots hold, and which of their movements are overdue."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta

from hangard.model.problem import Problem, Published
from hangard.operations.ledger.entries import Booking
from hangard.operations.snapshot.absorb_delays import MAX_ABSORBED_DELAY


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


def held(
    problem: Problem, baseline: Mapping[str, Published], freeze: timedelta
) -> dict[str, Published]:
    """The standing slots of the problem's aircraft, those that begin within `freeze` frozen."""
    slots = {parked.id: baseline[parked.id] for parked in problem.parked if parked.id in baseline}
    for request in problem.requests:
        slot = baseline.get(request.id)
        if slot and slot.status != "parked":  # that was the id's visit before this one
            is_near = slot.roll_in is not None and slot.roll_in <= problem.now + freeze
            slots[slot.id] = slot.model_copy(update={"hold": "slot"}) if is_near else slot
    return slots


def long_overdue(
    late_in: Mapping[str, Published], late_out: Mapping[str, datetime], now: datetime
) -> set[str]:
    due = {name: slot.roll_in or now for name, slot in late_in.items()} | dict(late_out)
    return {name for name, time in due.items() if now - time > MAX_ABSORBED_DELAY}
