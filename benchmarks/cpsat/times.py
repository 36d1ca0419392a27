"""Working hours, towing hours, closures, the movement gap and crews."""

from collections.abc import Iterable
from itertools import pairwise

from ortools.sat.python import cp_model

from benchmarks.cpsat.terms import Variable
from benchmarks.cpsat.visits import Stay, Visits

SHARES = 10_000
"""Of a person."""


def add_time_rules(model: Visits) -> None:
    for stay in model.stays:
        _work(model, stay)
        _open_times(model, stay)
    for number, gap in enumerate(model.gaps):
        if gap:
            _movement_gap(model, number, gap)
    for trade, strength in (model.site.problem.trades or {}).items():
        _crew(model, trade, round(strength * SHARES))


def _work(model: Visits, stay: Stay) -> None:
    work = stay.job.work // model.tick
    model.require((stay.roll_in, work, stay.done))
    if stay.done is not stay.roll_out:
        model.require((stay.done, 0, stay.roll_out))
    if stay.job.keeps_hours and not stay.job.parked:  # a parked one's range begins at its end
        model.cp.add(_worked(model, stay.roll_in) + work <= _worked(model, stay.done))


def _worked(model: Visits, time: Variable) -> cp_model.IntVar:
    """The working time from now until `time`, with a literal for each shift and each break."""
    breaks = [(max(a, 0) // model.tick, b // model.tick) for a, b in model.site.breaks if b > 0]

    def until(tick: int) -> int:
        return tick - sum(min(end, tick) - start for start, end in breaks if start < tick)

    corners = [tick for pair in breaks for tick in pair if time.low < tick < time.high]
    pieces = list(pairwise((tick, until(tick)) for tick in (time.low, *corners, time.high)))
    worked = model.variable(until(time.low), until(time.high)).var
    flags = [model.flag() for _ in pieces]
    model.cp.add_exactly_one(flags)
    for flag, ((start, before), (end, after)) in zip(flags, pieces, strict=True):
        model.cp.add_linear_constraint(time.var, start, end).only_enforce_if(flag)
        model.cp.add_linear_constraint(worked, before, after).only_enforce_if(flag)
        if after > before:
            model.cp.add(worked == time.var - start + before).only_enforce_if(flag)
    # Implied, but these hold before the piece is known.
    idle = (time.low - until(time.low), time.high - until(time.high))
    model.cp.add_linear_constraint(time.var - worked, *idle)
    return worked


def _open_times(model: Visits, stay: Stay) -> None:
    for move in stay.moves:
        # A roll-in with no choice of time is in the towing hours, or is pinned.
        if stay.job.keeps_hours and move.low < move.high:
            _avoid(model, move, model.site.no_towing)
        for number, inside in stay.hangars.items():
            if closed := model.site.closed(number):
                _avoid(model, move, closed).only_enforce_if(inside)


def _avoid(
    model: Visits, move: Variable, periods: Iterable[tuple[int, int]]
) -> cp_model.Constraint:
    inner = [[a // model.tick + 1, b // model.tick - 1] for a, b in periods]
    closed = cp_model.Domain.from_intervals([pair for pair in inner if pair[0] <= pair[1]])
    allowed = cp_model.Domain(move.low, move.high).intersection_with(closed.complement())
    return model.cp.add_linear_expression_in_domain(move.var, allowed)


def _movement_gap(model: Visits, number: int, gap: int) -> None:
    cp, intervals = model.cp, []
    for stay in (stay for stay in model.stays if number in stay.hangars):
        inside = stay.hangars[number]
        for move in stay.moves:
            if move is stay.roll_in and stay.job.work // model.tick < gap:
                # An aircraft's own two movements need no gap.
                size, end = model.variable(0, gap), model.variable(move.low, stay.roll_out.high)
                cp.add_min_equality(end.var, [move.var + gap, stay.roll_out.var])
                interval = cp.new_optional_interval_var(move.var, size.var, end.var, inside, "")
            else:
                interval = cp.new_optional_fixed_size_interval_var(move.var, gap, inside, "")
            intervals.append(interval)
    cp.add_no_overlap(intervals)


def _crew(model: Visits, trade: str, strength: int) -> None:
    cp, site, tick = model.cp, model.site, model.tick
    facts = [
        (site.seconds(a.start) // tick, site.seconds(a.end) // tick, round(a.people * SHARES))
        for a in site.problem.absences
        if a.trade == trade
    ]
    claims = []
    for stay in model.stays:
        people = round((stay.job.aircraft.crew or {}).get(trade, 0) * SHARES)
        if people and stay.job.parked:
            facts.append((0, stay.done.low, people))
        elif people:
            start, end = stay.roll_in, stay.done
            size = model.variable(stay.job.work // tick, end.high - start.low).var
            spell = cp.new_optional_interval_var(start.var, size, end.var, stay.accepted, "")
            claims.append((spell, people))
    # Facts may overdraw a trade, so they take at most all of it.
    for start, end in pairwise(sorted({time for *times, _ in facts for time in times})):
        taken = sum(people for first, last, people in facts if first <= start < last)
        claims.append(
            (cp.new_fixed_size_interval_var(start, end - start, ""), min(taken, strength))
        )
    cp.add_cumulative([spell for spell, _ in claims], [people for _, people in claims], strength)
