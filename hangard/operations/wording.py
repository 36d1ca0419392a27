"""Times, places and spans as a planner reads them."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from hangard.model.plan import Visit
from hangard.model.problem import Hangar, Published
from hangard.model.values import HOUR


def when(time: datetime | None, hangar: Hangar) -> str:
    """In the site's zone, with seconds only where there are any."""
    assert time
    local = time.astimezone(ZoneInfo(hangar.timezone))
    return f"{local:%a %Y-%m-%d %H:%M:%S}".removesuffix(":00")


def where(slot: Visit | Published) -> str:
    return f"x {slot.x:g}, y {slot.y:g}"


def how_long(span: timedelta) -> str:
    hours = abs(span) / HOUR
    return f"{round(hours, 1):g} h" if hours >= 1 else f"{max(1, round(hours * 60))} min"
