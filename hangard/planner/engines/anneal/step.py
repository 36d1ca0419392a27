"""One step of ruin and recreate, and the loop that takes or leaves it."""

import math

from hangard.planner.engines.anneal.cost import total_cost
from hangard.planner.engines.anneal.insert import insert
from hangard.planner.engines.anneal.slack import measure_slack, settle
from hangard.planner.engines.anneal.timing import link_lanes, retime
from hangard.planner.engines.anneal.workspace import (
    Workspace,
    below,
    copy_rows,
    insert_sorted,
    sort_by_roll_in,
    uniform,
)
from hangard.planner.jit.decorators import compiled, kernel, merged
from hangard.planner.jit.reference import by_reference

MOST_REMOVED = 16
BY_TIME = 0.2
"""The share of steps that put aircraft back in order of arrival, not of value."""
VALUE_NOISE = 0.4
RELUCTANCE = 0.8
"""An aircraft goes back only for less than its rejection, less a random share up to this."""
SLOT_NOISE = 0.05
"""Slots whose costs differ by less than this share of the temperature are chosen at random."""


@kernel
def anneal(workspace: Workspace, steps: int, temperature: float) -> float:
    """Walk on from `current`, keeping the cheapest schedule in `best`. Returns the first cost."""
    space = by_reference(workspace)
    counters = space.counters[0]
    copy_rows(space.current, space.spots)
    sort_by_roll_in(space)
    link_lanes(space)
    first_cost = total_cost(space)
    counters.cost = counters.best_cost = first_cost
    counters.noise = space.tune[6] * temperature
    for _ in range(steps if first_cost < math.inf else 0):
        copy_rows(space.current, space.spots)
        threshold = counters.cost - temperature * math.log(1 - uniform(space))
        first, last = _ruin(space)
        if not retime(space, False) or not _recreate(
            space, _line_up(space, first, last), threshold
        ):
            continue
        settle(space)
        cost = total_cost(space) if retime(space, True) else math.inf
        if cost <= threshold:
            counters.cost = cost
            copy_rows(space.spots, space.current)
            if cost < counters.best_cost:
                counters.best_cost = cost
                copy_rows(space.spots, space.best)
    return first_cost


@compiled
def _ruin(space: Workspace) -> tuple[int, int]:
    """Remove some aircraft near one moment. Returns the span of time that they freed."""
    counters = space.counters[0]
    seed = space.jobs[counters.first_free + below(space, counters.last_free - counters.first_free)]
    moment = seed.earliest + seed.work * uniform(space)
    count = 0
    for index in range(counters.first_free, counters.last_free):
        job, spot = space.jobs[index], space.spots[index]
        if spot.placed and not job.fixed:
            distance = max(0, spot.roll_in - moment, moment - spot.roll_out)
            distance += abs(spot.roll_in - moment) / 3 + seed.work * uniform(space) * space.tune[7]
            insert_sorted(space.picks, space.pick_keys, count, index, distance)
            count += 1
    first, last = seed.earliest, seed.earliest + 1
    for number in range(min(count, 1 + below(space, int(space.tune[8])))):
        spot = space.spots[space.picks[number]]
        spot.placed, spot.pending = False, True
        first, last = min(first, spot.roll_in), max(last, spot.roll_out)
    sort_by_roll_in(space)
    return first, last


@compiled
def _line_up(space: Workspace, first: int, last: int) -> int:
    """Put all who could use the freed time into `picks`, in a noisy order. Returns how many."""
    count, by_time = 0, uniform(space) < space.tune[9]
    for index in range(len(space.spots)):
        job, spot = space.jobs[index], space.spots[index]
        wants = job.earliest < last and first < job.earliest + job.work
        if spot.pending or (wants and not spot.placed and uniform(space) < space.tune[12]):
            if by_time:
                key = job.earliest + job.work * uniform(space)
            else:  # those that may not be rejected come first, in any order
                key = -min(job.reject, 1e18) * (1 + space.tune[10] * uniform(space))
            insert_sorted(space.picks, space.pick_keys, count, index, key)
            count += 1
    return count


@merged
def _recreate(space: Workspace, count: int, threshold: float) -> bool:
    """Insert the picks in turn. Gives up, saying so, once the step is unlikely to be taken."""
    counters = space.counters[0]
    measure_slack(space)
    counters.running, counters.retime_due = total_cost(space), False
    for number in range(count):
        # Hope that all who were removed go back for free, and one of the rejected with them.
        windfall = 0.0
        for later in range(number, count):
            if not space.spots[space.picks[later]].pending:
                windfall = max(windfall, space.jobs[space.picks[later]].reject)
        if counters.running > threshold + windfall * space.tune[13]:
            return False
        index = space.picks[number]
        job, spot = space.jobs[index], space.spots[index]
        counters.running -= 0.0 if spot.pending else job.reject
        spot.pending = False
        if not insert(space, index, job.reject * (1 - space.tune[11] * uniform(space))):
            return False
    return bool(counters.running <= threshold + counters.noise * space.tune[14])
