"""Time's arithmetic: when a door is next open, and when work ends.

Opening hours of any kind are a sorted list of *edges*: opens, closes, opens, closes, and so on. A
window includes both its ends. The last window opens at `FOREVER`, so every search finds one.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from typing import NamedTuple

from hangard.model.calendar import Calendar, windows_in
from hangard.planner.core.jitable import jitable
from hangard.planner.core.units import FOREVER, duration, moment, seconds

END_OF_TIME = 2**61
FIRST_DAYS = 32
LAST_DAY = date(9000, 1, 1)
ALL_WEEK = ("Mon-Sun 00:00-24:00",)


@jitable
def next_open(edges: Sequence[int], time: int) -> int:
    """The first time from `time` on that is in a window."""
    edge = bisect_left(edges, time)
    return time if edge & 1 else edges[edge]


@jitable
def next_tow(door: Sequence[int], towing: Sequence[int], time: int) -> int:
    """The first time from `time` on that is in no closure and within the towing hours."""
    while True:
        time = next_open(door, time)
        within_hours = next_open(towing, time)
        if within_hours == time:
            return time
        time = within_hours


@jitable
def worked_by(edges: Sequence[int], worked: Sequence[int], time: int) -> int:
    """The open seconds before `time`, given those before each edge."""
    edge = bisect_left(edges, time)
    return worked[edge] - (edges[edge] - time if edge & 1 else 0)


@jitable
def finish(edges: Sequence[int], worked: Sequence[int], start: int, work: int) -> int:
    """When so many seconds of work end. It never falls as the start rises."""
    total = worked_by(edges, worked, start) + work
    edge = bisect_left(worked, total)
    return max(start, edges[edge] - (worked[edge] - total))


class Windows(NamedTuple):
    edges: list[int]
    worked: list[int]  # the open seconds before each edge
    until: int  # no window that opens before this time is missing


def windows_of(spans: Iterable[tuple[int, int]], until: int = FOREVER) -> Windows:
    """Join the spans that touch or overlap."""
    edges: list[int] = []
    for opens, closes in (*sorted(spans), (FOREVER, END_OF_TIME)):
        if edges and opens <= edges[-1]:
            edges[-1] = max(edges[-1], closes)
        else:
            edges += opens, closes
    worked = [0]
    for edge in range(1, len(edges)):
        worked.append(worked[-1] + (edges[edge] - edges[edge - 1] if edge & 1 else 0))
    return Windows(edges, worked, until)


def open_between(closures: Iterable[tuple[int, int]]) -> list[int]:
    """The edges of the time outside these closures. Two that only touch leave that instant open."""
    edges = [-FOREVER]
    for start, end in sorted(closures):
        if start < edges[-1]:
            edges[-1] = max(edges[-1], end)
        elif start < end and end > 0:
            edges += start, end
    return [*edges, END_OF_TIME]


ALWAYS = windows_of([(-FOREVER, FOREVER)])


class Hours:
    """Weekly hours in seconds from an origin. They have no end: the table grows as it is needed.

    Clock changes and holidays make the weeks differ, so each window is worked out from its date.
    """

    def __init__(
        self, lines: Sequence[str], holidays: Iterable[date], zone: tzinfo, origin: datetime
    ) -> None:
        weekly = [window for line in lines for window in windows_in(line)]
        self._by_weekday = [[window for window in weekly if window.is_on(day)] for day in range(7)]
        self._holidays, self._zone, self._origin = frozenset(holidays), zone, origin
        self._first_day = origin.astimezone(zone).date() - timedelta(days=2)
        self._windows = self._table(FIRST_DAYS)

    def until(self, time: int) -> Windows:
        """A table that is complete up to this time."""
        if self._windows.until < time:
            self._windows = self._table(2 * (time // 86_400 + FIRST_DAYS))
        return self._windows

    def next_tow(self, door: Sequence[int], time: int) -> int:
        windows = self._windows
        while (found := next_tow(door, windows.edges, time)) >= FOREVER > max(time, windows.until):
            windows = self.until(windows.until + 1)
        return found

    def finish(self, start: int, work: int) -> int:
        edges, worked, until = self._windows
        while (found := finish(edges, worked, start, work)) >= FOREVER > max(start, until):
            edges, worked, until = self.until(until + 1)
        return found

    def open_seconds(self, start: int, end: int) -> int:
        edges, worked, _ = self.until(end)
        return worked_by(edges, worked, end) - worked_by(edges, worked, start)

    def closed(self, start: int, end: int) -> list[tuple[int, int]]:
        """The closed spans between two times, cut off at those."""
        edges = [-FOREVER, *self.until(end).edges]
        spans = zip(edges[::2], edges[1::2], strict=False)
        return [(max(start, a), min(end, b)) for a, b in spans if a < end and start < b]

    def _table(self, days: int) -> Windows:
        is_last = days >= (most := (LAST_DAY - self._first_day).days)
        end = self._first_day + timedelta(days=min(days, most))
        return windows_of(self._spans(end), FOREVER if is_last else self._time(end, 0))

    def _spans(self, end: date) -> Iterator[tuple[int, int]]:
        for number in range((end - self._first_day).days):
            day = self._first_day + timedelta(days=number)
            for window in () if day in self._holidays else self._by_weekday[day.weekday()]:
                opens, closes = self._time(day, window.opens), self._time(day, window.closes)
                if opens <= closes:  # or the clocks went forward over it
                    yield opens, closes

    def _time(self, day: date, minute: int) -> int:
        local = datetime.combine(day, time(), self._zone) + timedelta(minutes=minute)
        return round(local.timestamp() - self._origin.timestamp())


def hours_of(
    calendar: Calendar | None, zone: tzinfo, origin: datetime
) -> tuple[Hours | None, Hours | None]:
    """The working hours and the towing hours; None for those that never close."""
    if calendar is None:
        return None, None
    working, towing = (
        _hours(lines or ALL_WEEK, calendar.holidays, zone, origin)
        if lines or calendar.holidays
        else None
        for lines in (calendar.working_hours, calendar.towing_hours)
    )
    return working, towing


_hours = lru_cache(maxsize=16)(Hours)


class WorkingTime:
    """A calendar's arithmetic on dates. Without a calendar, every hour is a working one."""

    def __init__(self, calendar: Calendar | None, zone: tzinfo) -> None:
        self._calendar, self._zone = calendar, zone

    def finish(self, start: datetime, hours: float) -> datetime:
        """When work ends that begins at `start`."""
        origin, (working, _) = self._around(start)
        begins, work = seconds(origin, start), duration(hours)
        return moment(origin, working.finish(begins, work) if working and work else begins + work)

    def hours_between(self, start: datetime, end: datetime) -> float:
        """The working hours from one time to another; negative if `end` is the earlier."""
        if end < start:
            return -self.hours_between(end, start)
        origin, (working, _) = self._around(start)
        first, last = seconds(origin, start), seconds(origin, end)
        return (working.open_seconds(first, last) if working else last - first) / 3600

    def next_tow(self, time: datetime) -> datetime:
        """The first time from this one on that is within the towing hours."""
        origin, (_, towing) = self._around(time)
        if not towing:
            return time
        return moment(origin, towing.next_tow(ALWAYS.edges, seconds(origin, time)))

    @property
    def longest_day(self) -> float:
        """The most working hours that open on one day of the week."""
        lines = (self._calendar and self._calendar.working_hours) or ALL_WEEK
        weekly = [window for line in lines for window in windows_in(line)]
        days = (windows_of((w.opens, w.closes) for w in weekly if w.is_on(n)) for n in range(7))
        return max(day.worked[-2] for day in days) / 60

    def without_work(self, start: datetime, end: datetime) -> list[tuple[datetime, datetime]]:
        origin, (working, _) = self._around(start)
        return _closed(working, origin, start, end)

    def without_towing(self, start: datetime, end: datetime) -> list[tuple[datetime, datetime]]:
        origin, (_, towing) = self._around(start)
        return _closed(towing, origin, start, end)

    def _around(self, time: datetime) -> tuple[datetime, tuple[Hours | None, Hours | None]]:
        """Tables start with a year, so that most questions find one ready."""
        origin = datetime(time.astimezone(UTC).year, 1, 1, tzinfo=UTC)
        return origin, hours_of(self._calendar, self._zone, origin)


def _closed(
    hours: Hours | None, origin: datetime, start: datetime, end: datetime
) -> list[tuple[datetime, datetime]]:
    spans = hours.closed(seconds(origin, start), seconds(origin, end)) if hours else []
    return [(moment(origin, first), moment(origin, last)) for first, last in spans]
