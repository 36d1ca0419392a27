"""The earliest valid times for the placed aircraft, given their places and their order.

Two in one lane are nested if the first stands behind the second and their stays now overlap;
otherwise the second queues until the first has left. Times only ever rise while the rules are
applied, and an aircraft that is pushed past its window is dropped.
"""

import math

from hangard.planner.jit.decorators import compiled, inlined
from hangard.planner.jit.tables import Row, next_open
from hangard.planner.search.layout import (
    Search,
    insert_sorted,
    is_home,
    link,
    share_lane,
    sort_by_roll_in,
)

NOBODY = -1


@compiled
def retime(search: Search, keep_gaps: bool) -> None:
    """Without `keep_gaps`, aircraft in different lanes may still move at the same time."""
    _link_lanes(search)
    while True:
        for rank in range(search.tally[0].placed):
            craft, spot = search.crafts[search.order[rank]], search.spots[search.order[rank]]
            if not is_home(craft, spot):
                spot.roll_in = craft.earliest
            spot.roll_out = spot.roll_in + craft.service
        late = _relax(search)
        while late == NOBODY and keep_gaps and _part_movements(search):
            late = _relax(search)
        if late == NOBODY:
            sort_by_roll_in(search)
            return
        search.spots[late].placed = False


@compiled
def _link_lanes(search: Search) -> None:
    tally, spots, order = search.tally[0], search.spots, search.order
    last_out = search.times  # the latest that anybody up to each rank can leave
    for rank in range(tally.placed):
        last_out[rank] = max(
            search.crafts[order[rank]].latest_out, last_out[rank - 1] if rank else 0
        )
    nested = queued = 0
    for rank in range(tally.placed):
        second = order[rank]
        b = spots[second]
        if search.crafts[second].parked:
            continue
        # Skip those who are gone for certain before it can come.
        limit = search.crafts[second].earliest - search.gap
        earlier = rank - 1
        while earlier >= 0 and last_out[earlier] > limit:
            first = order[earlier]
            a = spots[first]
            lane, nests = share_lane(a, b), (a.y + a.length <= b.y) & (b.roll_in < a.roll_out)
            link(search.nested, nested, first, second)
            nested += lane & nests
            link(search.queued, queued, first, second)
            queued += lane & (not nests) & (search.crafts[first].latest_out > limit)
            earlier -= 1
    tally.nested, tally.queued = nested, queued


@compiled
def _relax(search: Search) -> int:
    """Delay movements until every link holds. Returns an aircraft that ends up too late, if any."""
    tally, spots, gap = search.tally[0], search.spots, search.gap
    moved = True
    while moved:
        moved = False
        for number in range(tally.nested):
            pair = search.nested[number]
            if spots[pair.first].placed:
                moved |= _enter_after(search, pair.second, spots[pair.first].roll_in + gap)
        for number in range(tally.nested - 1, -1, -1):
            moved |= _leave_after(search, search.nested[number])
        for number in range(len(search.waits)):
            moved |= _leave_after(search, search.waits[number])
        for number in range(tally.queued):
            pair = search.queued[number]
            if spots[pair.first].placed:
                moved |= _enter_after(search, pair.second, spots[pair.first].roll_out + gap)
        for rank in range(tally.placed):
            index: int = search.order[rank]
            craft, spot = search.crafts[index], spots[index]
            if spot.placed:
                if len(search.closures) or len(search.keep_outs):
                    moved |= _avoid_works(search, index)
                if spot.roll_in > craft.latest_in or spot.roll_out > craft.latest_out:
                    return index
    return NOBODY


@inlined
def _enter_after(search: Search, index: int, time: int) -> bool:
    spot = search.spots[index]
    if spot.roll_in >= time or not spot.placed:
        return False
    spot.roll_in, spot.roll_out = time, max(spot.roll_out, time + search.crafts[index].service)
    return True


@inlined
def _leave_after(search: Search, pair: Row) -> bool:
    deep, front = search.spots[pair.first], search.spots[pair.second]
    if deep.roll_out >= front.roll_out + search.gap or not (deep.placed and front.placed):
        return False
    deep.roll_out = front.roll_out + search.gap
    return True


@compiled
def _avoid_works(search: Search, index: int) -> bool:
    """Delay the aircraft past the closures and keep-outs that it runs into."""
    spot = search.spots[index]
    roll_in, roll_out = spot.roll_in, next_open(search.closures, spot.roll_out)
    if not search.crafts[index].parked:
        roll_in = next_open(search.closures, roll_in)
        for number in range(len(search.keep_outs)):
            area = search.keep_outs[number]
            if share_lane(spot, area) and spot.y < area.y + area.length:
                behind = spot.y + spot.length <= area.y
                if area.start < (roll_in if behind else roll_out) and roll_in < area.end:
                    roll_in = area.end
                if area.start < roll_out < area.end:
                    roll_out = area.end
    moved: bool = roll_out > spot.roll_out
    spot.roll_out = roll_out
    return _enter_after(search, index, roll_in) or moved


@compiled
def _part_movements(search: Search) -> bool:
    """Delay one of each two movements that are less than a gap apart. Says whether any was.

    A movement is twice its aircraft's index, plus one for the roll-out.
    """
    moves, times, count = search.moves, search.times, 0
    for rank in range(search.tally[0].placed):
        index = search.order[rank]
        spot = search.spots[index]
        if spot.placed:
            if not search.crafts[index].parked:
                insert_sorted(moves, times, count, 2 * index, spot.roll_in)
                count += 1
            insert_sorted(moves, times, count, 2 * index + 1, spot.roll_out)
            count += 1
    parted, number = False, 1
    while number < count:
        first, second = number - 1, number
        if times[second] - times[first] < search.gap and moves[first] >> 1 != moves[second] >> 1:
            if _goes_first(search, moves[second], moves[first], times[second] == times[first]):
                first, second = second, first
            index, time = moves[second] >> 1, times[first] + search.gap
            if moves[second] & 1:
                search.spots[index].roll_out = max(time, search.spots[index].roll_out)
            else:
                _enter_after(search, index, time)
            parted = True
            number += 1
        number += 1
    return parted


@inlined
def _goes_first(search: Search, move: int, other: int, tied: bool) -> bool:
    """A movement that may not be delayed goes first; of two at one time, the dearer to delay."""
    urgency, others = _urgency(search, move), _urgency(search, other)
    return urgency > others and (tied or urgency == math.inf)


@inlined
def _urgency(search: Search, move: int) -> float:
    craft, spot = search.crafts[move >> 1], search.spots[move >> 1]
    urgency: float = craft.departure_rate if spot.roll_out >= craft.etd else 0.0
    if move & 1:
        return math.inf if spot.roll_out == craft.latest_out else urgency
    if spot.roll_in == craft.latest_in or is_home(craft, spot):
        return math.inf
    return urgency + float(craft.arrival_rate)
