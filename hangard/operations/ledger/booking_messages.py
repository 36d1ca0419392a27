"""What the office's messages do to an entry: request, update, confirm, cancel and the notices.

Each function returns the entry as it is afterwards, or raises an `Objection`.
"""

from typing import Any

from hangard.model.problem import Closure, KeepOut
from hangard.model.values import LAST_YEAR
from hangard.operations.aircraft_types import Dimensions, UnknownTypeError
from hangard.operations.ledger.context import Context, Objection
from hangard.operations.ledger.entries import Booking, Entry, Notice, after, size_of
from hangard.operations.ledger.messages import RequestMessage, UpdateMessage

FIELDS = frozenset(RequestMessage.model_fields) - {"type", "id", "message_id", "at"}


def request(entry: Entry | None, message: RequestMessage, context: Context) -> Entry:
    if isinstance(entry, Notice):
        _require_over(entry, context)
    if not isinstance(entry, Booking):
        return _first_request(entry, message, context)
    if context.is_outdated(entry, "request"):
        return entry
    if entry.rolled_out and message.eta != entry.terms.eta:
        if context.is_outdated(entry, "eta"):
            return entry
        if message.eta < entry.rolled_out:
            cause = f"this visit left on {context.when(entry.rolled_out)}; another must come later"
            raise Objection("eta", cause)
        return _first_request(entry, message, context).changed(follows=entry.rolled_out)
    booking = _with_terms(entry, {field: getattr(message, field) for field in FIELDS}, context)
    if not context.is_outdated(entry, "cancel"):
        booking = booking.changed(cancelled=False)
    return booking.stamped(context.stamp, "request", "terms")


def update(booking: Booking, message: UpdateMessage, context: Context) -> Booking:
    if context.is_outdated(booking, "terms") or _is_void(booking, context):
        return booking
    fields = {
        f: value for f, value in message.given().items() if not context.is_outdated(booking, f)
    }
    return _with_terms(booking, fields, context).stamped(context.stamp, *fields)


def confirm(booking: Booking, context: Context) -> Booking:
    if context.is_outdated(booking, "cancel") or _is_void(booking, context):
        return booking
    return booking.changed(confirmed=True, expired=False).stamped(context.stamp, "confirm")


def cancel(entry: Entry, context: Context) -> Entry:
    if isinstance(entry, Booking) and entry.arrival:
        if entry.rolled_out:
            raise Objection(
                "id", f"this visit is over: it left on {context.when(entry.rolled_out)}"
            )
        raise Objection("id", "it is parked and cannot be cancelled; report 'rolled_out' instead")
    if context.is_outdated(entry, "terms", "confirm", "cancel"):
        return entry
    if isinstance(entry, Booking):
        entry = entry.changed(confirmed=False)
    return entry.changed(cancelled=True).stamped(context.stamp, "cancel")


def announce(
    entry: Entry | None, subject: Closure | KeepOut, is_dated: bool, context: Context
) -> Entry:
    """Add a closure or a keep-out, or replace the one with its id."""
    if isinstance(entry, Notice) and type(entry.subject) is type(subject):
        if context.is_outdated(entry, "request", "cancel"):
            return entry
        notice = entry.changed(subject=subject, cancelled=False)
        return notice.stamped(context.stamp, "request", "terms")
    if entry:
        _require_over(entry, context)
    notice = Notice(id=subject.id, turn=_next_turn(entry), subject=subject)
    return notice.stamped(context.stamp, *_opening_topics(is_dated))


def _first_request(before: Entry | None, message: RequestMessage, context: Context) -> Booking:
    terms = message.model_copy(update={"message_id": None, "at": None})
    _require_etd(terms)
    size = _size(terms, context)
    booking = Booking(id=message.id, turn=_next_turn(before), terms=terms, size=size)
    return booking.stamped(context.stamp, *_opening_topics(message.at is not None))


def _opening_topics(is_dated: bool) -> tuple[str, ...]:
    """An update or a cancel follows the message that opened the id, whichever was saved first.

    Only an opening message with an `at` of its own can show that one of them is older.
    """
    return ("request", "terms") if is_dated else ("request",)


def _with_terms(booking: Booking, fields: dict[str, Any], context: Context) -> Booking:
    """Take the fields that no newer update has set. New terms give an expired request a new try."""
    fresh = {f: value for f, value in fields.items() if not context.is_outdated(booking, f)}
    old, terms = booking.terms, booking.terms.model_copy(update=fresh)
    if terms == old:
        return booking
    _require_etd(terms)
    if any(
        getattr(terms, f) != getattr(old, f) for f in ("aircraft_type", *Dimensions.model_fields)
    ):
        booking = booking.changed(size=_size(terms, context))
    if terms.service_hours != old.service_hours and _overtakes_progress(booking, context):
        booking = booking.changed(progress=None).stamped(context.stamp, "work")
    return booking.changed(terms=terms, expired=False)


def _overtakes_progress(booking: Booking, context: Context) -> bool:
    """Of new service hours and a progress report the newer counts; within a file, the report."""
    return booking.stamps.get("work") != context.stamp and not context.is_outdated(booking, "work")


def _size(terms: RequestMessage, context: Context) -> Dimensions:
    try:
        return size_of(terms, context.settings)
    except UnknownTypeError as error:
        raise Objection("aircraft_type", str(error)) from None


def _require_etd(terms: RequestMessage) -> None:
    if terms.etd is None and after(terms.eta, terms.service_hours).year > LAST_YEAR:
        raise Objection("service_hours", f"the work must end by the year {LAST_YEAR}")


def _is_void(booking: Booking, context: Context) -> bool:
    """Whether a cancellation has overtaken the message. One that was sent after it is refused."""
    if booking.state != "cancelled":
        return False
    if context.stamp > booking.stamps["cancel"]:
        raise Objection("id", "this request was cancelled; send it again first", premature=True)
    return True


def _require_over(entry: Entry, context: Context) -> None:
    """An id names one thing at a time, or a cancel would be ambiguous."""
    if isinstance(entry, Notice):
        end = entry.subject.end
        in_use = not entry.cancelled and (end is None or end > context.now)
        what = entry.state.replace("_", "-")
    else:
        in_use, what = entry.state in ("waiting", "parked"), "visit"
    if in_use:
        raise Objection("id", f"already names a {what}; choose another")


def _next_turn(entry: Entry | None) -> int:
    return entry.turn + 1 if entry else 1
