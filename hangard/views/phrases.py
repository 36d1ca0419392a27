"""Times, numbers and visits as a planner reads them."""

import re
from datetime import datetime
from zoneinfo import ZoneInfo

from hangard.model.floor import Box
from hangard.model.plan import Offer
from hangard.model.wording import span
from hangard.views.shown_visits import ShownVisit

# Control characters, which XML and iCalendar forbid, and those that turn the text around them.
UNPRINTABLE = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    return UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def moment(time: datetime, zone: ZoneInfo, now: datetime | None = None) -> str:
    """Such as 'Mon 4 Jan 2027, 06:00'; without the year if that is the year of `now`."""
    local = time.astimezone(zone)
    year = "" if now and now.astimezone(zone).year == local.year else f" {local.year}"
    return f"{local:%a} {local.day} {local:%b}{year}, {local:%H:%M}"


def duration(hours: float) -> str:
    return span(hours * 3600) if hours else "none"


def money(amount: float) -> str:
    return f"{amount:,.0f}" if abs(amount) >= 100 else f"{amount:.2f}".removesuffix(".00")


def metres(length: float) -> str:
    return f"{round(length, 2):g}"


def place(spot: Box | Offer) -> str:
    return f"x {metres(spot.x)}, y {metres(spot.y)}"


def size(width: float, length: float) -> str:
    return f"{metres(width)} \N{MULTIPLICATION SIGN} {metres(length)} m"


def facts(entry: ShownVisit, zone: ZoneInfo) -> dict[str, str]:
    """What is known of a visit, by heading: for the page's details and the calendar's entries."""

    def when(time: datetime | None, hours_late: float = 0) -> str | None:
        late = f" ({duration(hours_late)} late)" if hours_late else ""
        return moment(time, zone, entry.now) + late if time else None

    aircraft, offer = entry.aircraft, entry.visit.offer if entry.visit else None
    found = {
        "Visit": entry.id if entry.id != entry.name else None,
        "Customer": aircraft.customer,
        "Size": size(aircraft.width, aircraft.length),
        "Place": place(entry.stay) if entry.stay else None,
        "ETA": when(entry.eta),
        "Roll-in": when(entry.roll_in, entry.arrival_delay_hours),
        "ETD": when(aircraft.etd),
        "Roll-out": when(entry.roll_out, entry.departure_delay_hours),
        "Work" if entry.eta else "Work left": duration(entry.work_hours),
        "Blocked": duration(entry.blocked_hours) if entry.blocked_hours >= 1 / 60 else None,
        "Cost": money(entry.cost) if entry.cost else None,
        "Reason": entry.reason,
        "Offer": offer and f"{when(offer.roll_in)} to {when(offer.roll_out)}, at {place(offer)}",
        "Note": aircraft.note,
    }
    return {heading: printable(text) for heading, text in found.items() if text}
