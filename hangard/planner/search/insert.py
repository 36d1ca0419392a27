"""Find the cheapest slot for one aircraft, and put it there."""

from hangard.planner.instance import FOREVER
from hangard.planner.jit.decorators import compiled, inlined
from hangard.planner.jit.tables import Row, arrival_cost, departure_cost, next_open
from hangard.planner.search.layout import Search, is_home, uniform
from hangard.planner.search.room import give_way, measure_room
from hangard.planner.search.timing import retime
from hangard.planner.search.weigh import weigh


@compiled
def insert(search: Search, index: int, budget: float) -> None:
    """Place the craft if some slot seems to cost less than the budget."""
    craft, best = search.crafts[index], search.choice[0]
    best.found, best.score = False, budget
    _gather_near(search, craft)
    if craft.home_in >= 0:
        _consider(search, craft, craft.home_in, craft.home_x, True)
    time = next_open(search.closures, craft.earliest)
    while time <= craft.latest_in:
        own = arrival_cost(craft, time) + departure_cost(craft, time + craft.service)
        if own + craft.change >= best.score:
            break
        for number in range(_list_places(search, craft, time)):
            _consider(search, craft, time, search.times[number], False)
        time = next_open(search.closures, _next_chance(search, time))
    if best.found:
        _commit(search, index)


@inlined
def _gather_near(search: Search, craft: Row) -> None:
    count = 0
    for rank in range(search.tally[0].placed):
        spot = search.spots[search.order[rank]]
        search.near[count] = search.order[rank]
        count += (spot.roll_out > craft.earliest) & (spot.roll_in < craft.latest_out)
    search.tally[0].near = count


@inlined
def _list_places(search: Search, craft: Row, time: int) -> int:
    """Put each x against the left wall, a neighbour or a keep-out into `times`; say how many."""
    search.times[0], count = craft.x_min, 1
    for number in range(search.tally[0].near):
        other = search.spots[search.near[number]]
        if other.roll_in >= time + craft.service:
            break
        if other.roll_out > time:
            count = _add_place(search, craft, count, other.x_least + other.width)
    for number in range(len(search.keep_outs)):
        area = search.keep_outs[number]
        if area.end > time:
            count = _add_place(search, craft, count, area.x + area.width)
    return count


@inlined
def _add_place(search: Search, craft: Row, count: int, x: int) -> int:
    new: bool = craft.x_min < x <= craft.x_max
    for number in range(count):
        new &= search.times[number] != x
    search.times[count] = x
    return count + new


@inlined
def _next_chance(search: Search, time: int) -> int:
    """The next movement or end of a keep-out. Those who are gone by then leave `near`."""
    tally, later, count = search.tally[0], FOREVER, 0
    for number in range(tally.near):
        other = search.spots[search.near[number]]
        if other.roll_out > time:
            later = min(later, other.roll_in if other.roll_in > time else other.roll_out)
            search.near[count] = search.near[number]
            count += 1
    tally.near = count
    for number in range(len(search.keep_outs)):
        if search.keep_outs[number].end > time:
            later = min(later, search.keep_outs[number].end)
    return later


@inlined
def _consider(search: Search, craft: Row, time: int, x: int, at_home: bool) -> None:
    best = search.choice[0]
    y, roll_out, pushes = weigh(search, craft, time, x, at_home, False)
    score = pushes + arrival_cost(craft, time) + departure_cost(craft, roll_out)
    if not at_home and score < best.score:
        score += craft.change + search.tally[0].noise * uniform(search)
    if score < best.score:
        best.found, best.score, best.pushes = True, score, pushes
        best.x, best.y, best.roll_in, best.roll_out = x, y, time, roll_out


@compiled
def _commit(search: Search, index: int) -> None:
    craft, spot, best = search.crafts[index], search.spots[index], search.choice[0]
    spot.placed, spot.roll_in, spot.roll_out = True, best.roll_in, best.roll_out
    spot.x = spot.x_least = spot.x_most = best.x
    spot.y = spot.y_least = spot.y_most = best.y
    _gather_near(search, craft)
    # It takes its rank before others are delayed, so that these keep theirs among each other.
    tally, order = search.tally[0], search.order
    rank = tally.placed
    while rank and search.spots[order[rank - 1]].roll_in > spot.roll_in:
        order[rank] = order[rank - 1]
        rank -= 1
    order[rank] = index
    tally.placed += 1
    weigh(search, craft, best.roll_in, best.x, is_home(craft, spot), True)
    give_way(search)
    if best.pushes > 0:
        retime(search, False)
    measure_room(search)
