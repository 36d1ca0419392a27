"""How far each placed aircraft can be pushed across the floor, and the pushing itself.

Aircraft that are inside together keep their side of each other, or their order in a lane. Within
that, a push passes from neighbour to neighbour until it meets a wall or one that is fixed.
"""

from hangard.planner.compiled.jit import compiled, inlined
from hangard.planner.compiled.tables import Row
from hangard.planner.search.layout import Search, insert_sorted, is_home, link, share_lane


@compiled
def measure_room(search: Search) -> None:
    """Set each spot's least and most x and y."""
    for rank in range(search.tally[0].placed):
        _own_range(search, search.crafts[search.order[rank]], search.spots[search.order[rank]])
    _link_abreast(search)
    _link_stacked(search)
    _pass_on_limits(search)


@compiled
def give_way(search: Search) -> None:
    """After a newcomer has narrowed its neighbours' ranges, move each as little as it takes."""
    _pass_on_limits(search)
    for rank in range(search.tally[0].placed):
        craft, spot = search.crafts[search.order[rank]], search.spots[search.order[rank]]
        spot.x = max(min(max(spot.x, spot.x_least), spot.x_most), craft.x_min)
        spot.y = max(min(max(spot.y, spot.y_least), spot.y_most), craft.y_min)


@compiled
def _pass_on_limits(search: Search) -> None:
    """Longest paths along the links, whose order makes one pass each way enough."""
    tally, spots = search.tally[0], search.spots
    for number in range(tally.abreast):
        left, right = spots[search.abreast[number].first], spots[search.abreast[number].second]
        right.x_least = max(right.x_least, left.x_least + left.width)
    for number in range(tally.abreast - 1, -1, -1):
        left, right = spots[search.abreast[number].first], spots[search.abreast[number].second]
        left.x_most = min(left.x_most, right.x_most - left.width)
    for number in range(tally.stacked):
        deep, front = spots[search.stacked[number].first], spots[search.stacked[number].second]
        front.y_least = max(front.y_least, deep.y_least + deep.length)
    for number in range(tally.stacked - 1, -1, -1):
        deep, front = spots[search.stacked[number].first], spots[search.stacked[number].second]
        deep.y_most = min(deep.y_most, front.y_most - deep.length)


@inlined
def _own_range(search: Search, craft: Row, spot: Row) -> None:
    if is_home(craft, spot):
        spot.x_least = spot.x_most = spot.x
        spot.y_least = spot.y_most = spot.y
        return
    spot.x_least, spot.x_most = craft.x_min, craft.x_max
    spot.y_least, spot.y_most = craft.y_min, craft.y_max
    for number in range(0 if craft.parked else len(search.keep_outs)):
        area = search.keep_outs[number]
        if area.start < spot.roll_out and spot.roll_in < area.end:
            if area.x + area.width <= spot.x:
                spot.x_least = max(spot.x_least, area.x + area.width)
            elif spot.x + spot.width <= area.x:
                spot.x_most = min(spot.x_most, area.x - spot.width)
            elif area.y + area.length <= spot.y:
                spot.y_least = max(spot.y_least, area.y + area.length)
            else:
                spot.y_most = min(spot.y_most, area.y - spot.length)


@inlined
def _could_stack(deep: Row, front: Row) -> bool:
    within = (deep.roll_in < front.roll_in) & (front.roll_out < deep.roll_out)
    return bool(within & (deep.y + deep.length <= front.y))


@compiled
def _link_abreast(search: Search) -> None:
    """Link the pairs that stand side by side, in order of the left one's x."""
    tally, spots, by_x = search.tally[0], search.spots, search.moves
    for rank in range(tally.placed):
        insert_sorted(by_x, search.times, rank, search.order[rank], spots[search.order[rank]].x)
    count = 0
    for rank in range(tally.placed):
        left = spots[by_x[rank]]
        for later in range(rank + 1, tally.placed):
            right = spots[by_x[later]]
            together = (left.roll_in < right.roll_out) & (right.roll_in < left.roll_out)
            beside = together & (left.x + left.width <= right.x)
            if tally.lanes_first:
                beside &= not (_could_stack(left, right) | _could_stack(right, left))
            link(search.abreast, count, by_x[rank], by_x[later])
            count += beside
    tally.abreast = count


@compiled
def _link_stacked(search: Search) -> None:
    """Link the pairs that stand in one lane, in order of the deep one's roll-in."""
    tally, spots, order = search.tally[0], search.spots, search.order
    count = 0
    for rank in range(tally.placed):
        deep = spots[order[rank]]
        for later in range(rank + 1, tally.placed):
            front = spots[order[later]]
            if front.roll_in >= deep.roll_out:
                break
            stacked = share_lane(deep, front) & (deep.y + deep.length <= front.y)
            if tally.lanes_first:
                stacked |= _could_stack(deep, front)
            link(search.stacked, count, order[rank], order[later])
            count += stacked
    tally.stacked = count
