"""The site's calendar: the rules `work` and `towing_hours`."""

from datetime import date, datetime, timedelta
from math import inf
from zoneinfo import ZoneInfo

from hangard.checker.stays import SLACK_SECONDS, Passage, StatedStay, seconds
from hangard.checker.violation import Violations, broken
from hangard.model.problem import Problem, Request

_WEEK = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_DAY_SECONDS = 86_400
_EPOCH = date(1970, 1, 1).toordinal()


class _Windows:
    """Weekly hours, laid out on the hangar's clock a day at a time as they are asked for."""

    def __init__(self, lines: tuple[str, ...] | None, holidays: set[date], zone: ZoneInfo) -> None:
        self._holidays, self._zone = holidays, zone
        self._days: dict[int, list[tuple[float, float]]] = {}
        self._week: list[list[tuple[timedelta, timedelta]]] = [[] for _ in _WEEK]
        # A calendar holds its lines in one standard form, however people wrote them.
        for line in lines or ("Mon-Sun 00:00-24:00",):
            days, clocks = line.split(" ")
            opens, closes = (_since_midnight(clock) for clock in clocks.split("-"))
            if closes <= opens:
                closes += timedelta(days=1)
            first, last = _WEEK.index(days[:3]), _WEEK.index(days[-3:])
            for weekday in range(first, last + 1 + (7 if last < first else 0)):
                self._week[weekday % 7].append((opens, closes))

    def opening_on(self, day: int) -> list[tuple[float, float]]:
        """The windows that open on the local day with this ordinal, in order. They may overlap."""
        if day not in self._days:
            self._days[day] = []
            if (today := date.fromordinal(day)) not in self._holidays:
                midnight = datetime(today.year, today.month, today.day, tzinfo=self._zone)
                self._days[day] = sorted(
                    ((midnight + opens).timestamp(), (midnight + closes).timestamp())
                    for opens, closes in self._week[today.weekday()]
                )
        return self._days[day]


def _since_midnight(clock: str) -> timedelta:
    hours, minutes = clock.split(":")
    return timedelta(hours=int(hours), minutes=int(minutes))


def _days_around(start: float, end: float) -> range:
    """All days whose windows can touch this time: a zone and a night shift each reach a day."""
    first, last = (int(time // _DAY_SECONDS) + _EPOCH for time in (start, end))
    return range(max(first - 2, 2), min(last + 2, date.max.toordinal() - 1))


class SiteHours:
    """When the site works and tows."""

    def __init__(self, problem: Problem) -> None:
        self._working = self._towing = None
        if calendar := problem.calendar:
            holidays = set(calendar.holidays)
            self._working = _Windows(calendar.working_hours, holidays, problem.zone)
            self._towing = _Windows(calendar.towing_hours, holidays, problem.zone)

    def work_end(self, stay: StatedStay) -> float:
        """When its work is done; infinite if that is long after it has left."""
        aircraft, reached = stay.aircraft, stay.start
        hours = (
            aircraft.service_hours if isinstance(aircraft, Request) else aircraft.remaining_hours
        )
        left = hours * 3600
        if not self._working or aircraft.around_the_clock or not left:
            return reached + left
        for day in _days_around(stay.start, stay.end):
            for opens, closes in self._working.opening_on(day):
                reached = max(reached, opens)
                if reached < closes:
                    if left <= closes - reached + SLACK_SECONDS:
                        return reached + left
                    left, reached = left - (closes - reached), closes
        return inf

    def may_move(self, trip: Passage) -> bool:
        aircraft, at = trip.mover.aircraft, trip.at
        if not self._towing or aircraft.around_the_clock:
            return True
        if isinstance(aircraft, Request) and aircraft.pin and seconds(aircraft.pin.roll_in) == at:
            return True
        return any(
            opens <= at <= closes
            for day in _days_around(at, at)
            for opens, closes in self._towing.opening_on(day)
        )


def work_faults(work_ends: dict[StatedStay, float]) -> Violations:
    for stay, done in work_ends.items():
        if stay.end < done - SLACK_SECONDS:
            yield broken("work", stay.id, "leaves before its work is done")


def towing_hours_faults(trips: list[Passage], hours: SiteHours) -> Violations:
    for trip in trips:
        if not hours.may_move(trip):
            rolls = trip.kind.replace("roll_", "rolls ")
            yield broken("towing_hours", trip.mover.id, f"{rolls} outside the towing hours")
