"""Find the cheapest slot for one aircraft, counting what it costs to push others out of its way."""

import math

from hangard.planner.compiled.jit import compiled, inlined
from hangard.planner.compiled.tables import Row, arrival_cost, departure_cost, next_open
from hangard.planner.instance import FOREVER
from hangard.planner.search.layout import Search, sort_by_roll_in, uniform
from hangard.planner.search.room import give_way, measure_room
from hangard.planner.search.timing import retime

TRIAL, BEST = 0, 1


@compiled
def insert(search: Search, index: int, budget: float) -> None:
    """Place the craft if some slot seems to cost less than the budget."""
    craft, best = search.crafts[index], search.offers[BEST]
    best.found, best.score = False, budget
    _gather_near(search, craft)
    if craft.home_in >= 0:
        _weigh(search, craft, craft.home_in, craft.home_x, True, False)
        _keep_if_best(search, 0.0)
    time = next_open(search.closures, craft.earliest)
    while time <= craft.latest_in:
        own = arrival_cost(craft, time) + departure_cost(craft, time + craft.service)
        if own + craft.change >= best.score:
            break
        time = next_open(search.closures, _try_places(search, craft, time))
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


@compiled
def _try_places(search: Search, craft: Row, time: int) -> int:
    """Weigh the places against the left wall and each neighbour. Returns the next time to try."""
    later = FOREVER
    _try_place(search, craft, time, craft.x_min)
    for number in range(search.tally[0].near):
        other = search.spots[search.near[number]]
        if other.roll_out > time:
            later = min(later, other.roll_in if other.roll_in > time else other.roll_out)
            x = other.x_least + other.width
            if other.roll_in < time + craft.service and craft.x_min < x <= craft.x_max:
                _try_place(search, craft, time, x)
    for number in range(len(search.keep_outs)):
        area = search.keep_outs[number]
        if area.end > time:
            later = min(later, area.end)
            if craft.x_min < area.x + area.width <= craft.x_max:
                _try_place(search, craft, time, area.x + area.width)
    return later


@inlined
def _try_place(search: Search, craft: Row, time: int, x: int) -> None:
    _weigh(search, craft, time, x, False, False)
    _keep_if_best(search, craft.change)


@inlined
def _keep_if_best(search: Search, change: float) -> None:
    trial = search.offers[TRIAL]
    if trial.found:
        trial.score += trial.cost + change + search.P[0] * uniform(search)
        if trial.score < search.offers[BEST].score:
            search.offers[BEST] = trial


@compiled
def _weigh(search: Search, craft: Row, time: int, x: int, at_home: bool, push: bool) -> None:
    """Work out the slot at this time and x. With `push`, also move the others out of its way.

    Whoever can be pushed aside is. Of the rest, those inside stand behind it and wait for it, and
    those who come later either stand in front of it or are delayed, whichever costs less.
    """
    trial, gap = search.offers[TRIAL], search.gap
    trial.found = False
    y, y_most = (craft.home_y, craft.home_y) if at_home else (craft.y_min, craft.y_max)
    roll_out, cost, x_most = time + craft.service, 0.0, craft.x_max
    for number in range(len(search.keep_outs)):
        area = search.keep_outs[number]
        in_lane = x < area.x + area.width and area.x < x + craft.width
        if in_lane and area.start < roll_out and time < area.end:
            if area.start < time or area.y + area.length <= y_most:
                y = max(y, area.y + area.length)
            else:
                y_most, roll_out = min(y_most, area.y - craft.length), max(roll_out, area.end)
    delaying = False
    for number in range(search.tally[0].near):
        other = search.spots[search.near[number]]
        if other.roll_in >= roll_out:
            break
        if other.roll_out <= time:
            continue
        if other.x_least + other.width <= x:
            if push:
                other.x_most = min(other.x_most, x - other.width)
        elif other.x_most >= x + craft.width:
            x_most = min(x_most, other.x_most)
            if push:
                other.x_least = max(other.x_least, x + craft.width)
        elif other.roll_in <= time:
            y = max(y, other.y_least + other.length)
            if y > y_most:
                return
            if push:
                other.y_most = min(other.y_most, search.offers[BEST].y - other.length)
        else:
            theirs = search.crafts[search.near[number]]
            delay = _delay_cost(theirs, other, roll_out + gap)
            wait = math.inf
            if y + craft.length <= other.y_most and not delaying:
                wait = _wait_cost(craft, roll_out, other.roll_out + gap)
            if wait < delay:
                y_most = min(y_most, other.y_most - craft.length)
                roll_out = max(roll_out, other.roll_out + gap)
                if push:
                    other.y_least = max(other.y_least, y + craft.length)
            elif delay < math.inf:
                cost, delaying = cost + delay, True
                if push:
                    other.roll_in = roll_out
            else:
                return
    for number in range(search.tally[0].near):
        other = search.spots[search.near[number]]
        if other.roll_in > time:
            break
        beside = (other.x_least + other.width <= x) | (other.x_most >= x + craft.width)
        if time < other.roll_out < roll_out + gap and not beside:
            cost += _wait_cost(search.crafts[search.near[number]], other.roll_out, roll_out + gap)
    trial.found = y <= y_most and roll_out <= craft.latest_out
    trial.x, trial.y, trial.roll_in, trial.roll_out = x, y, time, roll_out
    trial.cost = cost + arrival_cost(craft, time) + departure_cost(craft, roll_out)
    trial.score = search.P[1] * (y_most - y) / 1e8


@inlined
def _wait_cost(craft: Row, roll_out: int, until: int) -> float:
    if until > craft.latest_out:
        return math.inf
    return departure_cost(craft, max(roll_out, until)) - departure_cost(craft, roll_out)


@inlined
def _delay_cost(craft: Row, spot: Row, roll_in: int) -> float:
    if roll_in > craft.latest_in:
        return math.inf
    cost: float = arrival_cost(craft, roll_in) - arrival_cost(craft, spot.roll_in)
    cost += craft.change if spot.roll_in == craft.home_in else 0.0
    return cost + _wait_cost(craft, spot.roll_out, roll_in + craft.service)


@compiled
def _commit(search: Search, index: int) -> None:
    craft, spot, best = search.crafts[index], search.spots[index], search.offers[BEST]
    spot.placed, spot.x, spot.y = True, best.x, best.y
    spot.roll_in, spot.roll_out = best.roll_in, best.roll_out
    tally, order = search.tally[0], search.order
    rank = tally.placed
    while rank and search.spots[order[rank - 1]].roll_in > spot.roll_in:
        order[rank] = order[rank - 1]
        rank -= 1
    order[rank] = index
    tally.placed += 1
    spot.x_least = spot.x_most = spot.x
    spot.y_least = spot.y_most = spot.y
    at_home = best.roll_in == craft.home_in and best.x == craft.home_x and best.y == craft.home_y
    _weigh(search, craft, best.roll_in, best.x, at_home, True)
    give_way(search)
    if (
        best.cost > arrival_cost(craft, spot.roll_in) + departure_cost(craft, spot.roll_out)
        or search.P[2]
    ):
        retime(search, False)
    measure_room(search)
