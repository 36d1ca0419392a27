"""A parked aircraft that can wait for a keep-out in its lane to end is not towed through it.

The rules let parked aircraft ignore keep-outs, so that there is always a plan. So the wait is
added to the aircraft's remaining hours. Its crew is free once the true work is done, so it is taken
off the aircraft and booked until then as an absence.
"""

from collections.abc import Iterator
from datetime import datetime

from hangard.model.plan import Cause, Plan, Visit
from hangard.model.problem import Absence, Parked, Problem
from hangard.model.values import HOUR, MAX_HOURS
from hangard.model.wording import listed, named, span
from hangard.operations.layout import Layout
from hangard.operations.settings import Settings

ONE_SECOND = 1 / 3600
LONGEST_ID = 200

Waits = dict[str, tuple[str, ...]]
"""By the id of a parked aircraft, the keep-outs that it waits for."""


def waiting_for_keep_outs(layout: Layout, settings: Settings) -> tuple[Problem, Waits]:
    """The layout's problem with the waits in it, and what each is for."""
    problem, waits = layout.problem, {}
    parked, absences = [], [*problem.absences]
    for aircraft in problem.parked:
        hours, keep_outs = _wait(aircraft, layout, settings)
        if not keep_outs:
            parked.append(aircraft)
        else:
            waits[aircraft.id] = keep_outs
            parked.append(aircraft.model_copy(update={"remaining_hours": hours, "crew": None}))
            absences += _crew_at_work(aircraft, problem.now, settings)
    return problem.model_copy(update={"parked": tuple(parked), "absences": tuple(absences)}), waits


def with_true_reasons(plan: Plan, waits: Waits) -> Plan:
    """The planner has taken each wait for work, and would blame that for a late roll-out."""
    visits = (
        _held_up(visit, waits[visit.id], plan.problem)
        if visit.reason and visit.id in waits
        else visit
        for visit in plan.visits
    )
    return plan.model_copy(update={"visits": tuple(visits)})


def _held_up(visit: Visit, keep_outs: tuple[str, ...], problem: Problem) -> Visit:
    assert visit.roll_out
    by_id = {aircraft.id: aircraft for aircraft in problem.aircraft}
    others = [cause for cause in visit.causes or () if cause.kind == "in_the_way"]
    things = [
        *(f"keep-out {name}" for name in keep_outs),
        *(named(name, by_id[name].registration) for cause in others for name in cause.visits),
        *(f"closure {name}" for cause in others for name in cause.closures),
    ]
    late = span((visit.roll_out - by_id[visit.id].etd).total_seconds())
    reason = f"Rolls out {late} late: {listed(things)} {'are' if things[1:] else 'is'} in the way."
    own = Cause(affects="roll_out", kind="in_the_way", keep_outs=keep_outs)
    return visit.model_copy(update={"reason": reason, "causes": (own, *others)})


def _wait(aircraft: Parked, layout: Layout, settings: Settings) -> tuple[float, tuple[str, ...]]:
    """The working hours until it can leave, and the keep-outs that it waits for."""
    now = layout.problem.now
    hours = settings.hours(now, aircraft.around_the_clock)
    remaining, keep_outs = aircraft.remaining_hours, []
    for start, end, name in sorted(_in_the_way(aircraft, layout)):
        if start < hours.next_tow(hours.finish(now, remaining)) < end:
            keep_outs.append(name)
            remaining = hours.hours_between(now, end)
            if hours.next_tow(hours.finish(now, remaining)) < end:
                remaining += ONE_SECOND  # it ends outside the working hours: into the next shift
    return min(remaining, MAX_HOURS), tuple(keep_outs)


def _crew_at_work(aircraft: Parked, now: datetime, settings: Settings) -> Iterator[Absence]:
    start = min(aircraft.rolled_in or now, now)
    end = settings.hours(now, aircraft.around_the_clock).finish(now, aircraft.remaining_hours)
    if aircraft.crew and end > now:
        for trade, people in aircraft.crew.items():
            name = f"{trade} work on {aircraft.id}"[:LONGEST_ID]
            yield Absence(id=name, trade=trade, people=people, start=start, end=end)


def _in_the_way(aircraft: Parked, layout: Layout) -> list[tuple[datetime, datetime, str]]:
    return [
        (area.start or layout.problem.now - HOUR, area.end, area.id)
        for area, relation in layout.keep_outs_at(aircraft)
        if area.end and relation == "behind"
    ]
