"""The ledger at one moment, as a problem to solve."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from hangard.model.cost import hours_late
from hangard.model.plan import Alert, Source
from hangard.model.problem import Aircraft, Hangar, KeepOut, Parked, Problem, Published, Request
from hangard.model.values import HOUR, MAX_HOURS, to_the_second
from hangard.operations.ledger.entries import Booking, Notice, State, after
from hangard.operations.ledger.ledger import Ledger
from hangard.operations.ledger.promises import why_no_place
from hangard.operations.settings import Settings
from hangard.operations.snapshot.absorb_delays import absorb_delays
from hangard.operations.snapshot.absorb_offsets import absorb_offsets
from hangard.operations.snapshot.holds import held, late_roll_ins, late_roll_outs, long_overdue
from hangard.operations.versions import alerts
from hangard.operations.versions.publication import PublicationState

LONGEST_GAP = 24 * HOUR
"""For so long after a roll-out, some setting of the movement gap may still depend on it."""
SETTLING_MARGIN = timedelta(minutes=1)
"""A draft stands once it has outlasted the time limit by this much, which covers a restart."""


@dataclass(frozen=True)
class Snapshot:
    """A problem, and all else that is needed to make versions of its plans."""

    problem: Problem
    slots: Mapping[str, Published]  # as they stand, before any slip or nudge
    deferred: tuple[Request, ...]
    alerts: tuple[Alert, ...]  # those that hold whatever the plan
    confirmed: frozenset[str]  # parked aircraft too, which the problem does not mark
    gone: Mapping[str, State]  # what became of the visits that the latest version still lists
    late_in: dict[str, Published]
    late_out: dict[str, datetime]
    broken: dict[str, Published]
    news: tuple[Source, ...]
    heard: int  # how many messages there have been, `news` among them


def take_snapshot(
    ledger: Ledger, standing: PublicationState, settings: Settings, now: datetime
) -> Snapshot:
    """What is to be planned now. What is over by now is archived in the ledger on the way."""
    now, planning, hangar = to_the_second(now), settings.planning, settings.hangar
    settling = timedelta(seconds=planning.time_limit_seconds) + SETTLING_MARGIN
    baseline, freeze = standing.baseline(now, settling), planning.freeze_hours * HOUR
    _archive_the_past(ledger, now)
    keep_outs = ledger.keep_outs()
    waiting = sorted(_unexpired(ledger, baseline, settings, now), key=lambda r: (r.eta, r.id))
    placeless = {
        r.id: cause
        for r in waiting
        if r.confirmed and (cause := why_no_place(r, hangar, keep_outs))
    }
    horizon = now + timedelta(days=planning.horizon_days)
    requests = [
        request.model_copy(update={"confirmed": False}) if request.id in placeless else request
        for request in waiting
        if request.eta <= horizon
    ]
    inside = sorted(ledger.bookings("parked"), key=lambda booking: booking.id)
    problem = Problem(
        now=now,
        hangar=hangar,
        parked=tuple(_parked(booking, settings, keep_outs, now) for booking in inside),
        requests=tuple(requests),
        last_movement=_last_movement(ledger, now),
        closures=tuple(ledger.closures()),
        keep_outs=tuple(keep_outs),
        change_penalty=planning.change_penalty,
        shown_in=settings.units,
    )
    late_in = late_roll_ins(problem, baseline, standing.late_in)
    late_out = late_roll_outs(inside, baseline, standing.late_out, now)
    slots = held(problem, baseline, freeze)
    published = absorb_delays(
        problem, absorb_offsets(problem, slots), long_overdue(late_in, late_out, now)
    )
    return Snapshot(
        problem=problem.model_copy(update={"published": tuple(published.values())}),
        slots=slots,
        deferred=tuple(request for request in waiting if request.eta > horizon),
        alerts=(
            *alerts.placeless(placeless),
            *alerts.overdue(late_in, late_out, hangar),
            *alerts.overruns(inside, hangar),
            *alerts.badly_parked(problem),
        ),
        confirmed=frozenset(b.id for b in (*inside, *ledger.bookings("waiting")) if b.confirmed),
        gone=_gone(ledger, standing),
        late_in=late_in,
        late_out=late_out,
        broken={
            name: slot
            for name, slot in standing.broken.items()
            if slot.roll_in and now <= slot.roll_in + freeze
        },
        news=standing.news,
        heard=standing.answered + len(standing.news),
    )


def _archive_the_past(ledger: Ledger, now: datetime) -> None:
    for booking in ledger.bookings("left"):
        if booking.rolled_out and booking.rolled_out + LONGEST_GAP < now:
            ledger.put(booking.changed(archived=True))
    for entry in (*ledger.current("closure").values(), *ledger.current("keep_out").values()):
        if isinstance(entry, Notice) and entry.subject.end and entry.subject.end <= now:
            ledger.put(entry.changed(archived=True))


def _last_movement(ledger: Ledger, now: datetime) -> datetime | None:
    bookings = (*ledger.bookings("waiting"), *ledger.bookings("parked"), *ledger.bookings("left"))
    times = (booking.last_movement for booking in bookings)
    return max((min(time, now) for time in times if time), default=None)


def _unexpired(
    ledger: Ledger, baseline: Mapping[str, Published], settings: Settings, now: datetime
) -> Iterator[Request]:
    """A request expires only after a version has rejected it, so that none vanishes unanswered."""
    rejected = {slot.id for slot in baseline.values() if slot.status == "rejected"}
    for booking in ledger.bookings("waiting"):
        request = booking.request(settings)
        if booking.id in rejected and not booking.confirmed and _is_past_saving(request, now):
            ledger.put(booking.changed(expired=True, archived=True))
        else:
            yield request


def _is_past_saving(request: Request, now: datetime) -> bool:
    """Whether rolling in this very moment would already cost more than the rejection."""
    arrival = request.arrival_delay_penalty * hours_late(now, request.eta)
    leaves = after(now, request.service_hours)
    departure = request.departure_delay_penalty * hours_late(leaves, request.etd)
    return now > request.eta and arrival + departure > request.reject_penalty


def _parked(
    booking: Booking, settings: Settings, keep_outs: list[KeepOut], now: datetime
) -> Parked:
    assert booking.arrival
    fields = booking.request(settings).model_dump(include=set(Aircraft.model_fields))
    arrival = booking.arrival
    parked = Parked(**fields, x=arrival.x, y=arrival.y, rolled_in=arrival.at, remaining_hours=0)
    ready = _way_out_clears(parked, max(booking.work_end, now), keep_outs, settings.hangar)
    return parked.model_copy(update={"remaining_hours": min((ready - now) / HOUR, MAX_HOURS)})


def _way_out_clears(
    parked: Parked, ready: datetime, keep_outs: list[KeepOut], hangar: Hangar
) -> datetime:
    """The rules let a parked aircraft ignore keep-outs, so that there is always a plan.

    But one that can wait for a keep-out in its lane to end should not be towed through it.
    """
    ahead = (
        (area.start or ready - HOUR, area.end)
        for area in keep_outs
        if area.end and alerts.is_in_the_way_out(area, parked, hangar.buffer)
    )
    for start, end in sorted(ahead):
        if start < ready < end:
            ready = end
    return ready


def _gone(ledger: Ledger, standing: PublicationState) -> dict[str, State]:
    latest, waiting, parked = standing.latest, ledger.current("waiting"), ledger.current("parked")
    names = [a.id for a in (*latest.problem.aircraft, *latest.deferred)] if latest else []
    entries = (ledger.find(name) for name in names if name not in waiting and name not in parked)
    return {entry.id: entry.state for entry in entries if entry}
