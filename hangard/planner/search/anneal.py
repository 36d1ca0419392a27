"""One step of the search, and the loop that takes or leaves it."""

import math

from hangard.planner.compiled.jit import compiled, kernel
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


@kernel
def anneal(search: Search, iterations: int, temperature: float) -> float:
    """Walk on from `current`, keeping the cheapest schedule in `best`. Returns the first cost."""
    tally = search.tally[0]
    tally.cost = tally.best_cost = first_cost = total_cost(search)
    for _ in range(iterations):
        copy_spots(search.current, search.spots)
        tally.lanes_first = uniform(search) < search.P[3]
        first, last = _ruin(search)
        threshold = tally.cost - temperature * math.log(1 - uniform(search))
        _recreate(search, first, last)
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
    """Remove a few aircraft near one moment and place. Returns the time that they freed."""
    tally = search.tally[0]
    seed = search.crafts[tally.first_free + below(search, tally.last_free - tally.first_free)]
    moment = seed.earliest + seed.service * uniform(search) * search.P[11]
    place = seed.x_min + (seed.x_max - seed.x_min) * uniform(search) + seed.width / 2
    by_place = uniform(search) * search.P[4] * seed.service / seed.width
    count = 0
    for index in range(len(search.spots)):
        craft, spot = search.crafts[index], search.spots[index]
        if spot.placed and craft.earliest < craft.latest_in:
            distance = max(0, spot.roll_in - moment, moment - spot.roll_out)
            distance += abs(spot.roll_in - moment) * search.P[12]
            distance += by_place * abs(spot.x + spot.width / 2 - place)
            distance += search.P[5] * seed.service * uniform(search)
            insert_sorted(search.picks, search.keys, count, index, distance)
            count += 1
    first, last = seed.earliest, seed.earliest + 1
    for number in range(min(count, 1 + below(search, int(search.P[6])))):
        spot = search.spots[search.picks[number]]
        spot.placed = False
        first, last = min(first, spot.roll_in), max(last, spot.roll_out)
    sort_by_roll_in(search)
    if uniform(search) < search.P[7]:
        retime(search, False)
    return first, last


@compiled
def _recreate(search: Search, first: int, last: int) -> None:
    """Offer the freed time to all who could use it, in a noisy order."""
    count, style = 0, uniform(search)
    for index in range(len(search.spots)):
        craft = search.crafts[index]
        wanted = craft.earliest < last and first < craft.earliest + craft.service
        if not search.spots[index].placed and wanted and craft.earliest <= craft.latest_in:
            noise = uniform(search)
            if style < search.P[8]:
                key = craft.earliest + search.P[13] * craft.service * noise
            elif style < search.P[8] + search.P[14]:
                key = (
                    -craft.reject
                    / (craft.service * 1.0 * craft.width * craft.length)
                    * (1 + search.P[9] * noise)
                )
            elif style < search.P[8] + search.P[14] + search.P[15]:
                key = -craft.service * 1.0 * craft.width * (1 + search.P[9] * noise)
            else:
                key = -craft.reject * (1 + search.P[9] * noise)
            if search.current[index].placed or uniform(search) >= search.P[10]:
                insert_sorted(search.picks, search.keys, count, index, key)
                count += 1
    measure_room(search)
    for number in range(count):
        index = search.picks[number]
        insert(search, index, search.crafts[index].reject * (1 - search.P[16] * uniform(search)))
