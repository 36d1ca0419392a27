"""A parked aircraft that can wait for a keep-out in its lane to end is not towed through it.

The rules let parked aircraft ignore keep-outs, so that there is always a plan. So the wait is
added to the aircraft's remaining hours.
"""

from datetime import datetime

from hangard.model.problem import Parked
from hangard.model.values import HOUR, MAX_HOURS
from hangard.operations.layout import Layout
from hangard.operations.settings import Settings

ONE_SECOND = 1 / 3600


def waiting_for_keep_outs(aircraft: Parked, layout: Layout, settings: Settings) -> Parked:
    now = layout.problem.now
    hours = settings.hours(now, aircraft.around_the_clock)
    remaining = aircraft.remaining_hours
    for start, end in sorted(_in_the_way(aircraft, layout)):
        if start < hours.next_tow(hours.finish(now, remaining)) < end:
            remaining = hours.hours_between(now, end)
            if hours.next_tow(hours.finish(now, remaining)) < end:
                remaining += ONE_SECOND  # it ends outside the working hours: into the next shift
    if remaining == aircraft.remaining_hours:
        return aircraft
    crew = aircraft.crew if aircraft.remaining_hours else None
    return aircraft.model_copy(update={"remaining_hours": min(remaining, MAX_HOURS), "crew": crew})


def _in_the_way(aircraft: Parked, layout: Layout) -> list[tuple[datetime, datetime]]:
    return [
        (area.start or layout.problem.now - HOUR, area.end)
        for area, relation in layout.keep_outs_at(aircraft)
        if area.end and relation == "behind"
    ]
