"""One step of the search, and the loop that takes or leaves it."""

import math

from hangard.planner.jit.decorators import compiled, kernel
from hangard.planner.search.insert import insert
from hangard.planner.search.layout import (
    Search,
    below,
    copy_spots,
    insert_sorted,
    sort_by_roll_in,
    total_cost,
    uniform,
)
from hangard.planner.search.room import measure_room
from hangard.planner.search.timing import retime

MOST_REMOVED = 16
BY_TIME = 0.2
"""The share of steps that put aircraft back in order of arrival, not of value."""
VALUE_NOISE = 0.4
RELUCTANCE = 0.8
"""An aircraft goes back only for less than its rejection, less a random share up to this."""
SLOT_NOISE = 0.05
"""Slots whose costs differ by less than this share of the temperature are chosen at random."""


@kernel
def anneal(search: Search, steps: int, temperature: float) -> float:
    """Walk on from `current`, keeping the cheapest schedule in `best`. Returns the first cost."""
    tally = search.tally[0]
    first_cost = total_cost(search)
    tally.cost = tally.best_cost = first_cost
    tally.noise = SLOT_NOISE * temperature
    for _ in range(steps):
        copy_spots(search.current, search.spots)
        threshold = tally.cost - temperature * math.log(1 - uniform(search))
        first, last = _ruin(search)
        if not _recreate(search, _line_up(search, first, last), threshold):
            continue
        retime(search, True)
        cost = total_cost(search)
        if cost <= threshold:
            tally.cost = cost
            copy_spots(search.spots, search.current)
            if cost < tally.best_cost:
                tally.best_cost = cost
                copy_spots(search.spots, search.best)
    return first_cost


@compiled
def _ruin(search: Search) -> tuple[int, int]:
    """Remove some aircraft near one moment. Returns the span of time that they freed."""
    tally = search.tally[0]
    seed = search.crafts[tally.first_free + below(search, tally.last_free - tally.first_free)]
    moment = seed.earliest + seed.service * uniform(search)
    count = 0
    for index in range(len(search.spots)):
        craft, spot = search.crafts[index], search.spots[index]
        if spot.placed and not craft.pinned:
            distance = max(0, spot.roll_in - moment, moment - spot.roll_out)
            distance += abs(spot.roll_in - moment) / 3 + seed.service * uniform(search)
            insert_sorted(search.picks, search.keys, count, index, distance)
            count += 1
    first, last = seed.earliest, seed.earliest + 1
    for number in range(min(count, 1 + below(search, MOST_REMOVED))):
        spot = search.spots[search.picks[number]]
        spot.placed, spot.pending = False, True
        first, last = min(first, spot.roll_in), max(last, spot.roll_out)
    sort_by_roll_in(search)
    retime(search, False)
    return first, last


@compiled
def _line_up(search: Search, first: int, last: int) -> int:
    """Put all who could use the freed time into `picks`, in a noisy order. Returns how many."""
    count, by_time = 0, uniform(search) < BY_TIME
    for index in range(len(search.spots)):
        craft, spot = search.crafts[index], search.spots[index]
        wants = craft.earliest < last and first < craft.earliest + craft.service
        if spot.pending or (wants and not spot.placed):
            if by_time:
                key = craft.earliest + craft.service * uniform(search)
            else:  # those that may not be rejected come first, in any order
                key = -min(craft.reject, 1e18) * (1 + VALUE_NOISE * uniform(search))
            insert_sorted(search.picks, search.keys, count, index, key)
            count += 1
    return count


@compiled
def _recreate(search: Search, count: int, threshold: float) -> bool:
    """Insert the picks in turn. Gives up, saying so, once the step is unlikely to be taken."""
    measure_room(search)
    for number in range(count):
        # Hope that all who were removed go back for free, and one of the rejected with them.
        windfall = 0.0
        for later in range(number, count):
            if not search.spots[search.picks[later]].pending:
                windfall = max(windfall, search.crafts[search.picks[later]].reject)
        if total_cost(search) > threshold + windfall:
            return False
        index = search.picks[number]
        search.spots[index].pending = False
        insert(search, index, search.crafts[index].reject * (1 - RELUCTANCE * uniform(search)))
    return True
