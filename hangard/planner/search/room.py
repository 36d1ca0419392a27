"""How far each placed aircraft can be pushed across the floor, and the pushing itself.

Aircraft that are inside together keep their side of each other, or their order in a lane. Within
that, a push passes from neighbour to neighbour until it meets a wall or one that is fixed.
"""

from hangard.planner.jit.decorators import compiled, inlined
from hangard.planner.jit.tables import Row
from hangard.planner.search.layout import STRIPS, Search, is_home, link


@compiled
def measure_room(search: Search) -> None:
    """Set each spot's least and most x and y."""
    for rank in range(search.tally[0].placed):
        _own_range(search, search.crafts[search.order[rank]], search.spots[search.order[rank]])
    _link_neighbours(search)
    _sort_abreast(search)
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


@compiled
def _link_neighbours(search: Search) -> None:
    """Link each two that are inside together; those in one lane by the deep one's roll-in."""
    tally, spots, order = search.tally[0], search.spots, search.order
    abreast = stacked = 0
    for rank in range(tally.placed):
        first = order[rank]
        a = spots[first]
        for later in range(rank + 1, tally.placed):
            second = order[later]
            b = spots[second]
            if b.roll_in >= a.roll_out:
                break
            # Written without branches, which the processor could not predict here.
            on_left, on_right = a.x + a.width <= b.x, b.x + b.width <= a.x
            left = first if on_left else second
            link(search.unsorted, abreast, left, first + second - left)
            abreast += on_left | on_right
            link(search.stacked, stacked, first, second)
            stacked += (not (on_left | on_right)) & (a.y + a.length <= b.y)
    tally.abreast, tally.stacked = abreast, stacked


@compiled
def _sort_abreast(search: Search) -> None:
    """A counting sort by the strip that the left one stands in. No strip holds two abreast."""
    tally, starts, strips = search.tally[0], search.times, search.moves
    for strip in range(STRIPS + 1):
        starts[strip] = 0
    for rank in range(tally.placed):
        index = search.order[rank]
        strips[index] = min(max(0, int(search.spots[index].x / search.strip)), STRIPS - 1)
    for number in range(tally.abreast):
        starts[strips[search.unsorted[number].first] + 1] += 1
    for strip in range(STRIPS):
        starts[strip + 1] += starts[strip]
    for number in range(tally.abreast):
        pair = search.unsorted[number]
        link(search.abreast, starts[strips[pair.first]], pair.first, pair.second)
        starts[strips[pair.first]] += 1
