"""Find the cheapest slot for one aircraft, and put it there."""

import math

from hangard.planner.core.job import arrival_cost, departure_cost
from hangard.planner.core.units import FOREVER
from hangard.planner.engines.anneal.centres import list_centres
from hangard.planner.engines.anneal.cost import total_cost
from hangard.planner.engines.anneal.evaluate import evaluate
from hangard.planner.engines.anneal.slack import (
    keep_side_of,
    make_room,
    measure_slack,
    open_ranges,
    settle,
)
from hangard.planner.engines.anneal.staff import book, next_start
from hangard.planner.engines.anneal.timing import retime
from hangard.planner.engines.anneal.workspace import Workspace, below, take_mode, uniform
from hangard.planner.jit.decorators import compiled, inlined, merged
from hangard.planner.jit.tables import NEVER, Row, done, next_move


@merged
def insert(space: Workspace, index: int, budget: float) -> bool:
    """Place the job if some slot seems to cost less than the budget. False spoils the step."""
    job, best = space.jobs[index], space.candidate[0]
    best.found, best.score = False, budget
    if job.published_in != NEVER:
        _try_published_slot(space, index)
    first = below(space, job.mode_count)
    for number in range(job.mode_count):
        _try_mode(space, index, job.first_mode + (first + number) % job.mode_count)
    if best.found:
        return _commit(space, index)
    space.counters[0].running += job.reject
    return bool(job.reject < math.inf)


@merged
def _try_published_slot(space: Workspace, index: int) -> None:
    job, spot = space.jobs[index], space.spots[index]
    take_mode(space, spot, job.published_mode)
    if next_start(space, index, spot.hangar, job.published_in) == job.published_in:
        _start_at(space, job, spot, job.published_in)
        _gather_near(space, job, spot)
        space.centres[0] = job.published_centre
        _try_centres(space, index, 1, True)


@merged
def _try_mode(space: Workspace, index: int, mode: int) -> None:
    job, spot, time = space.jobs[index], space.spots[index], space.jobs[index].earliest
    take_mode(space, spot, mode)
    while True:
        time = next_start(space, index, spot.hangar, time)
        if time > job.latest_in:
            return
        _start_at(space, job, spot, time)
        own = arrival_cost(job, time) + departure_cost(job, spot.roll_out) + job.change
        if own >= space.candidate[0].score:
            return
        _gather_near(space, job, spot)
        count = list_centres(space, index, space.candidate[0].score - own)
        if count:
            _try_centres(space, index, count, False)
        time = _next_chance(space, spot)


@inlined
def _start_at(space: Workspace, job: Row, spot: Row, time: int) -> None:
    spot.roll_in, spot.done = time, done(space.clock, job, time)
    spot.roll_out = next_move(space.clock, spot.hangar, job.leaves_in_hours, spot.done)


@inlined
def _gather_near(space: Workspace, job: Row, spot: Row) -> None:
    """Those in the spot's hangar that are still there after its roll-in, or yet to come."""
    count = 0
    for rank in range(space.counters[0].placed):
        other = space.spots[space.order[rank]]
        if other.roll_in >= job.latest_out:
            break
        space.near[count] = space.order[rank]
        count += (other.roll_out > spot.roll_in) & (other.hangar == spot.hangar)
    space.counters[0].near = count


@inlined
def _next_chance(space: Workspace, spot: Row) -> int:
    """The next movement or end of a keep-out after the spot's roll-in."""
    later, time = FOREVER, spot.roll_in
    for number in range(space.counters[0].near):
        other = space.spots[space.near[number]]
        later = min(later, other.roll_in if other.roll_in > time else other.roll_out)
    for number in range(len(space.keep_outs)):
        if space.keep_outs[number].end > time:
            later = min(later, space.keep_outs[number].end)
    return later


@compiled
def _try_centres(space: Workspace, index: int, count: int, published: bool) -> None:
    """In random order, until one costs nobody anything."""
    job, spot, best = space.jobs[index], space.spots[index], space.candidate[0]
    y_min, y_max = _y_range(space, job, spot, published)
    arrival = arrival_cost(job, spot.roll_in) + (0.0 if published else job.change)
    least = arrival + departure_cost(job, spot.roll_out)
    while count and least < best.score:
        pick, count = below(space, count), count - 1
        spot.centre, space.centres[pick] = space.centres[pick], space.centres[count]
        y, roll_out, others = evaluate(space, index, y_min, y_max, best.score - least, False)
        score = arrival + departure_cost(job, roll_out) + others
        if score > least and not published:
            score += space.counters[0].noise * uniform(space)
        if score < best.score:
            best.found, best.score, best.others, best.published = True, score, others, published
            best.mode, best.centre, best.y, best.roll_in = spot.mode, spot.centre, y, spot.roll_in


@inlined
def _y_range(space: Workspace, job: Row, spot: Row, published: bool) -> tuple[int, int]:
    if published:
        return job.published_y, job.published_y
    return space.modes[spot.mode].y_min, space.modes[spot.mode].y_max


@merged
def _commit(space: Workspace, index: int) -> bool:
    job, spot, best = space.jobs[index], space.spots[index], space.candidate[0]
    counters, order = space.counters[0], space.order
    take_mode(space, spot, best.mode)
    _start_at(space, job, spot, best.roll_in)
    spot.placed, spot.centre, spot.y = True, best.centre, best.y
    _gather_near(space, job, spot)
    # It takes its rank before others are delayed, so that these keep theirs among each other.
    rank = counters.placed
    while rank and space.spots[order[rank - 1]].roll_in > spot.roll_in:
        order[rank] = order[rank - 1]
        rank -= 1
    order[rank] = index
    counters.placed += 1
    open_ranges(space, index, best.published)
    y_min, y_max = _y_range(space, job, spot, best.published)
    spot.roll_out = evaluate(space, index, y_min, y_max, math.inf, True)[1]
    for number in range(len(space.keep_outs)):
        area = space.keep_outs[number]
        if area.start < spot.roll_out and spot.roll_in < area.end:
            keep_side_of(space, index, area)
    if not make_room(space.across, index, space.items):
        return False
    if not make_room(space.along, index, space.items):
        return False
    if counters.retime_due or best.others > 0:
        counters.retime_due = False
        settle(space)
        if not retime(space, False):
            return False
        measure_slack(space)
        counters.running = total_cost(space)
        return True
    counters.running += best.score
    if job.has_crew:
        book(space.crews, counters, index, spot.roll_in, spot.done)
    return True
