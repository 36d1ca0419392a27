"""The plan as a CSV file for spreadsheets, one row for each aircraft."""

import csv
import io
import re
from collections.abc import Callable
from datetime import datetime
from zoneinfo import ZoneInfo

from hangard.model.plan import Plan
from hangard.views.phrases import printable
from hangard.views.shown_visits import ShownVisit, shown_visits

Cell = str | float | datetime | None

# Where a spreadsheet would see a formula: at the start of a cell, and after a semicolon, at
# which it starts a new cell in countries with a decimal comma.
FORMULA = re.compile(r"^(?=[\t\r]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20])|(?<=;)(?=[=+\-@])")

COLUMNS: dict[str, Callable[[ShownVisit], Cell]] = {
    "id": lambda e: e.id,
    "status": lambda e: e.status,
    "registration": lambda e: e.aircraft.registration,
    "aircraft_type": lambda e: e.aircraft.aircraft_type,
    "customer": lambda e: e.aircraft.customer,
    "eta": lambda e: e.eta,
    "roll_in": lambda e: e.roll_in,
    "roll_out": lambda e: e.roll_out,
    "etd": lambda e: e.aircraft.etd,
    "x": lambda e: e.stay.x if e.stay else None,
    "y": lambda e: e.stay.y if e.stay else None,
    "width": lambda e: e.aircraft.width,
    "length": lambda e: e.aircraft.length,
    "work_hours": lambda e: e.work_hours,
    "arrival_delay_hours": lambda e: e.arrival_delay_hours if e.stay else None,
    "departure_delay_hours": lambda e: e.departure_delay_hours if e.stay else None,
    "blocked_hours": lambda e: e.blocked_hours if e.stay else None,
    "cost": lambda e: e.cost if e.visit else None,
    "confirmed": lambda e: "yes" if e.confirmed else "no",
    "frozen": lambda e: "yes" if e.frozen else "no",
    "reason": lambda e: e.reason,
    "offer_roll_in": lambda e: e.visit.offer.roll_in if e.visit and e.visit.offer else None,
    "offer_roll_out": lambda e: e.visit.offer.roll_out if e.visit and e.visit.offer else None,
    "note": lambda e: e.aircraft.note,
    "roll_in_utc": lambda e: e.roll_in and f"{e.roll_in:%Y-%m-%dT%H:%M:%SZ}",
    "roll_out_utc": lambda e: e.roll_out and f"{e.roll_out:%Y-%m-%dT%H:%M:%SZ}",
}


def csv_table(plan: Plan) -> bytes:
    """In UTF-8 with a byte-order mark, without which Excel garbles accents."""
    zone = ZoneInfo(plan.problem.hangar.timezone)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*COLUMNS, "timezone", "version"])
    for entry in shown_visits(plan):
        cells = [*(read(entry) for read in COLUMNS.values()), zone.key, plan.version]
        writer.writerow(_written(cell, zone) for cell in cells)
    return text.getvalue().encode("utf-8-sig")


def _written(cell: Cell, zone: ZoneInfo) -> str:
    match cell:
        case None:
            return ""
        case str():
            return FORMULA.sub("'", printable(cell))
        case datetime():  # Spreadsheets take a time with an offset for text.
            return f"{cell.astimezone(zone):%Y-%m-%d %H:%M:%S}"
    return f"{cell:.4f}".rstrip("0").rstrip(".")
