"""The demo's hangar: a business-jet maintenance base in a busy fortnight."""

from datetime import date, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

ZONE = ZoneInfo("Europe/Berlin")
MARK = "# The site of `hangard demo`."
CONFIG = f"""\
{MARK} For your own, run `hangard init DIR`: its config lists every setting.

[hangar]
name = "Demo hangar"
width = 90
length = 70
buffer = 3
movement_gap_hours = 0.5
timezone = "{ZONE}"
door_height = 13

[penalties]
reject = 6000
arrival_delay = 40
departure_delay = 80

[aircraft_types]
C56X.length = 15.79
E55P = {{ width = 15.91, length = 15.64 }}
F2TH.width = 19.32
FA7X.length = 23.2
GL7T.length = 33.71
"""

Fields = dict[str, object]
_When = tuple[int, int]
"""A day, counted from today, and an hour of that day."""


class _Job(NamedTuple):
    id: str
    aircraft_type: str
    registration: str
    customer: str
    note: str
    eta: _When
    service_hours: int


# Nothing that is planned falls on today, so the plan is the same at any time of day.
_JOBS = (
    _Job("WO-101", "GL7T", "D-AXGA", "Corporate fleet", "Cabin refit", (-6, 8), 246),
    _Job("WO-102", "FA7X", "HB-JXB", "Charter fleet", "24-month check", (-3, 10), 145),
    _Job("WO-103", "PC24", "OE-GXC", "Air ambulance", "Avionics update", (-1, 9), 48),
    _Job("WO-104", "C56X", "D-CXDD", "Charter fleet", "Engine change", (-2, 14), 146),
    _Job("WO-105", "CL35", "OE-HXE", "Private owner", "Pre-purchase inspection", (1, 7), 54),
    _Job("WO-106", "E55P", "D-CXFF", "Charter fleet", "600-hour check", (1, 13), 44),
    _Job("WO-107", "GLF6", "HB-JXG", "Corporate fleet", "Landing gear overhaul", (4, 9), 126),
    _Job("WO-108", "BCS3", "OE-LXH", "Regional airline", "A check", (2, 18), 60),
    _Job("WO-109", "PC12", "D-FXII", "Private owner", "Annual inspection", (3, 9), 54),
    _Job("WO-110", "AT76", "D-AXJJ", "Regional airline", "Propeller change", (5, 7), 80),
    _Job("WO-111", "F2TH", "HB-JXK", "Charter fleet", "Corrosion repair", (6, 9), 126),
    _Job("WO-112", "C68A", "D-CXLL", "Corporate fleet", "Paint touch-up", (7, 8), 52),
)
_NEW_JOB = _Job("WO-113", "CL60", "OE-IXM", "Private owner", "Bird strike repair", (2, 11), 48)
_PARKED_AT = {"WO-101": (3, 3), "WO-102": (38, 3), "WO-103": (38, 30), "WO-104": (68, 3)}
_REJECT_PENALTIES = {"WO-107": 20_000, "WO-108": 4_000, "WO-110": 9_000}
_SPARE_HOURS = 6  # between the end of the work and the ETD


def messages(today: date) -> list[Fields]:
    """What the hangar's inbox holds on its first day."""
    reports: list[Fields] = [
        {"type": "rolled_in", "id": job.id, "at": _written(_time(today, *job.eta))}
        | dict(zip("xy", _PARKED_AT[job.id], strict=True))
        for job in _JOBS
        if job.id in _PARKED_AT
    ]
    return [
        *(_request(job, today) for job in _JOBS),
        *reports,
        {"type": "confirm", "id": "WO-111"},
        {"type": "closure", "id": "door service"} | _period(today, (5, 6), (5, 12)),
        {"type": "keep_out", "id": "floor repair", "x": 72, "y": 48, "width": 15, "length": 16}
        | _period(today, (-1, 7), (3, 17)),
    ]


def samples(today: date) -> dict[str, Fields]:
    """News to try afterwards, by file name."""
    return {
        "request.json": _request(_NEW_JOB, today),
        "overrun.json": {"type": "progress", "id": "WO-102", "remaining_hours": 96},
        "cancel.json": {"type": "cancel", "id": "WO-106"},
    }


def _request(job: _Job, today: date) -> Fields:
    eta = _time(today, *job.eta)
    return {
        "type": "request",
        "id": job.id,
        "aircraft_type": job.aircraft_type,
        "registration": job.registration,
        "customer": job.customer,
        "note": job.note,
        "eta": _written(eta),
        "service_hours": job.service_hours,
        "etd": _written(eta + timedelta(hours=job.service_hours + _SPARE_HOURS)),
    } | ({"reject_penalty": _REJECT_PENALTIES[job.id]} if job.id in _REJECT_PENALTIES else {})


def _period(today: date, start: _When, end: _When) -> Fields:
    return {"from": _written(_time(today, *start)), "to": _written(_time(today, *end))}


def _time(today: date, day: int, hour: int) -> datetime:
    return datetime.combine(today + timedelta(days=day), time(hour), ZONE)


def _written(moment: datetime) -> str:
    return moment.isoformat()
