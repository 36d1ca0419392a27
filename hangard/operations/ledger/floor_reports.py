"""What the floor's reports do to a visit: rolled_in, progress and rolled_out.

Each function returns the booking as it is afterwards, or raises an `Objection`.
"""

from datetime import datetime

from hangard.model.values import HOUR
from hangard.operations.ledger.context import CLOCK_SLACK, Context, Objection
from hangard.operations.ledger.entries import Arrival, Booking, WorkLeft
from hangard.operations.ledger.messages import ProgressMessage, RolledInMessage, RolledOutMessage

Report = RolledInMessage | ProgressMessage | RolledOutMessage


def report(booking: Booking, message: Report, context: Context) -> Booking:
    if booking.follows and context.stamp.at < booking.follows:
        return booking  # about an earlier visit under the same id
    if isinstance(message, RolledInMessage):
        return _rolled_in(booking, message, context)
    if booking.arrival is None:
        hint = "; before that, update 'service_hours'" if message.type == "progress" else ""
        raise Objection("id", f"it has not been reported as 'rolled_in'{hint}", premature=True)
    if isinstance(message, ProgressMessage):
        return _progress(booking, message, context)
    return _rolled_out(booking, booking.arrival, message, context)


def _rolled_in(booking: Booking, message: RolledInMessage, context: Context) -> Booking:
    stamp, known = context.as_written, booking.arrival
    if known is None:
        x, y = _place(booking, message, context.planned_place(booking.id), context)
        arrival = Arrival(at=context.stamp.at, x=x, y=y)
        booking = booking.changed(arrival=arrival, cancelled=False, expired=False)
        return booking.stamped(stamp, *_stated(message))
    topics = [t for t in _stated(message) if not context.is_outdated(booking, t, stamp=stamp)]
    at, x, y = known.at, known.x, known.y
    if "place" in topics:
        x, y = _place(booking, message, (x, y), context)
    if _is_back(booking, message, context):
        at = context.stamp.at
        work = WorkLeft(at=at, hours=max(0, (booking.work_end - at) / HOUR))
        booking = booking.changed(rolled_out=None, progress=work)
        topics += ["rolled_in", "rolled_out"]
    elif "rolled_in" in topics:
        at = min(context.stamp.at, booking.rolled_out or context.stamp.at)
    return booking.changed(arrival=Arrival(at=at, x=x, y=y)).stamped(stamp, *topics)


def _stated(message: RolledInMessage) -> list[str]:
    """A repeated report corrects only what it states."""
    has_place = message.x is not None or message.y is not None
    return ["rolled_in"] * (message.at is not None) + ["place"] * has_place


def _is_back(booking: Booking, message: RolledInMessage, context: Context) -> bool:
    """Whether the report comes after the roll-out: that was a mistake, or it has returned."""
    if booking.rolled_out is None:
        return False
    if message.at is None:
        return context.as_written > booking.stamps["rolled_out"]
    outdated = context.is_outdated(booking, "rolled_out", stamp=context.as_written)
    return context.stamp.at > booking.rolled_out and not outdated


def _place(
    booking: Booking,
    message: RolledInMessage,
    default: tuple[float, float] | None,
    context: Context,
) -> tuple[float, float]:
    x, y = message.x, message.y
    if default:
        x, y = default[0] if x is None else x, default[1] if y is None else y
    if x is None or y is None:
        raise Objection("x, y", "are needed, because the latest plan gives this visit no place")
    hangar, aircraft = context.settings.hangar, booking.request(context.settings)
    if not (-aircraft.width < x < hangar.width and -aircraft.length < y < hangar.length):
        floor = f"{hangar.width:g} x {hangar.length:g} m"
        raise Objection("x, y", f"at {x:g}, {y:g} no part of it would be on the floor of {floor}")
    return x, y


def _progress(booking: Booking, message: ProgressMessage, context: Context) -> Booking:
    at = context.stamp.at
    if booking.rolled_out:
        if message.remaining_hours and _is_before(booking.rolled_out, at, message):
            left = context.when(booking.rolled_out)
            raise Objection("id", f"it left on {left}; if it is inside, report 'rolled_in' again")
        return booking
    if context.is_outdated(booking, "work"):
        return booking
    work = WorkLeft(at=at, hours=message.remaining_hours)
    return booking.changed(progress=work).stamped(context.stamp, "work")


def _rolled_out(
    booking: Booking, arrival: Arrival, message: RolledOutMessage, context: Context
) -> Booking:
    stamp, at = context.as_written, context.stamp.at
    is_repeat = booking.rolled_out is not None and message.at is None
    if is_repeat or context.is_outdated(booking, "rolled_out", stamp=stamp):
        return booking
    if _is_before(at, arrival.at, message):
        raise Objection(
            "at",
            f"it cannot have left on {context.when(at)}, "
            f"before it rolled in on {context.when(arrival.at)}",
        )
    return booking.changed(rolled_out=max(at, arrival.at)).stamped(stamp, "rolled_out")


def _is_before(first: datetime, second: datetime, message: Report) -> bool:
    """A report without `at` is dated roughly: files that go together are saved in any order."""
    return first < second if message.at else first < second - CLOCK_SLACK
