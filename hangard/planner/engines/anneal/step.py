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
from hangard.planner.jit.tables import Row

MOST_REMOVED = 22
# How near an aircraft is to the ruin is first of all the time from its stay to the ruin's moment.
# These add to that: a share of the time from its roll-in, chance, and the distance along the door.
# The last two are in stays of the seed, at most.
ROLL_IN_WEIGHT, RUIN_NOISE, SIDEWAYS = 0.2, 0.4, 3.0
BY_TIME = 0.1
"""The share of steps that put aircraft back in order of arrival, not of value."""
VALUE_NOISE = 2.5
SIZE_POWER = 1.2
"""Large, long stays are the hardest to fit in: value counts times size, to a power up to this."""
SEED_FIRST = 0.5
"""The chance that a seed which is rejected now is offered the freed room before all others."""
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
    counters.noise = SLOT_NOISE * temperature
    # Staircases take a keep-out in an outline's waist as in the way. Such a stretch stays as it is.
    for _ in range(steps if first_cost < math.inf else 0):
        copy_rows(space.current, space.spots)
        threshold = counters.cost - temperature * math.log(1 - uniform(space))
        seed = counters.first_free + below(space, counters.last_free - counters.first_free)
        first, last = _ruin(space, space.jobs[seed])
        if not retime(space, False):
            continue
        if not _recreate(space, _line_up(space, seed, first, last), threshold):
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
def _ruin(space: Workspace, seed: Row) -> tuple[int, int]:
    """Remove some aircraft near a slot that the seed might want. Returns the time they free."""
    counters, mode = space.counters[0], space.modes[seed.first_mode + below(space, seed.mode_count)]
    moment, reach = seed.earliest + seed.stay * uniform(space), mode.centre_max - mode.centre_min
    centre = mode.centre_min + reach * uniform(space)
    sideways = SIDEWAYS * uniform(space) * seed.stay / (reach + 2 * mode.half_width)
    count = 0
    for index in range(counters.first_free, counters.last_free):
        job, spot = space.jobs[index], space.spots[index]
        if spot.placed and not job.fixed:
            distance = max(0, spot.roll_in - moment, moment - spot.roll_out)
            distance += ROLL_IN_WEIGHT * abs(spot.roll_in - moment)
            distance += RUIN_NOISE * seed.stay * uniform(space)
            distance += sideways * abs(spot.centre - centre)
            insert_sorted(space.picks, space.pick_keys, count, index, distance)
            count += 1
    first, last = seed.earliest, seed.earliest + 1
    for number in range(min(count, 1 + below(space, MOST_REMOVED))):
        spot = space.spots[space.picks[number]]
        spot.placed, spot.pending = False, True
        first, last = min(first, spot.roll_in), max(last, spot.roll_out)
    sort_by_roll_in(space)
    return first, last


@compiled
def _line_up(space: Workspace, seed: int, first: int, last: int) -> int:
    """Put all who could use the freed time into `picks`, in a noisy order. Returns how many."""
    count, by_time, power = 0, uniform(space) < BY_TIME, SIZE_POWER * uniform(space)
    for index in range(len(space.spots)):
        job, spot = space.jobs[index], space.spots[index]
        wants = job.earliest < last and first < job.earliest + job.stay
        if spot.pending or (wants and not spot.placed):
            if index == seed and not spot.pending and uniform(space) < SEED_FIRST:
                key = -math.inf
            elif by_time:
                key = job.earliest + job.stay * uniform(space)
            else:  # those that may not be rejected come first
                mode = space.modes[job.first_mode]
                size = float(mode.half_width) * mode.length * job.stay
                key = -min(job.reject, 1e18) * size**power * (1 + VALUE_NOISE * uniform(space))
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
        if counters.running > threshold + windfall:
            return False
        index = space.picks[number]
        job, spot = space.jobs[index], space.spots[index]
        counters.running -= 0.0 if spot.pending else job.reject
        spot.pending = False
        if not insert(space, index, job.reject * (1 - RELUCTANCE * uniform(space))):
            return False
    return bool(counters.running <= threshold + counters.noise)
