"""What one slot would mean for the aircraft around it.

Whoever can be pushed aside is. Of the rest, those inside stand behind the newcomer and wait for
it, and those who come later either stand in front of it or are delayed, whichever costs less.
"""

import math

from hangard.planner.jit.decorators import inlined
from hangard.planner.jit.tables import Row, arrival_cost, departure_cost
from hangard.planner.search.layout import Search


@inlined
def weigh(
    search: Search, craft: Row, time: int, x: int, at_home: bool, push: bool
) -> tuple[int, int, float]:
    """The slot's y and roll-out, and what it costs the others: infinite if it is impossible.

    With `push`, the slot is `search.choice`, and the others' ranges are narrowed to make way.
    """
    y, y_most, roll_out = _among_keep_outs(search, craft, time, x, at_home)
    delays, delaying = 0.0, False
    for number in range(search.tally[0].near):
        other = search.spots[search.near[number]]
        if other.roll_in >= roll_out or y > y_most:
            break
        if other.roll_out <= time or _goes_aside(other, x, craft.width, push):
            continue
        if other.roll_in <= time:
            y = max(y, other.y_least + other.length)
            if push:
                other.y_most = min(other.y_most, search.choice[0].y - other.length)
            continue
        delay = _delay_cost(search.crafts[search.near[number]], other, roll_out + search.gap)
        # Once one is delayed, all after it are: its stay would otherwise reach into theirs.
        fits_in_front = y + craft.length <= other.y_most and not delaying
        if fits_in_front and _wait_cost(craft, roll_out, other.roll_out + search.gap) < delay:
            y_most = min(y_most, other.y_most - craft.length)
            roll_out = max(roll_out, other.roll_out + search.gap)
            if push:
                other.y_least = max(other.y_least, y + craft.length)
        elif delay == math.inf:
            return y, roll_out, math.inf
        else:
            delays, delaying = delays + delay, True
            if push:
                other.roll_in = roll_out
    if y > y_most or roll_out > craft.latest_out:
        return y, roll_out, math.inf
    return y, roll_out, delays + _waits_behind(search, craft, time, x, roll_out + search.gap)


@inlined
def _among_keep_outs(
    search: Search, craft: Row, time: int, x: int, at_home: bool
) -> tuple[int, int, int]:
    """Its least and most y, and its roll-out: in front of each keep-out, or else sitting it out."""
    y, y_most = (craft.home_y, craft.home_y) if at_home else (craft.y_min, craft.y_max)
    roll_out = time + craft.service
    for number in range(len(search.keep_outs)):
        area = search.keep_outs[number]
        in_lane = x < area.x + area.width and area.x < x + craft.width
        if in_lane and area.start < roll_out and time < area.end:
            if area.start < time or area.y + area.length <= y_most:
                y = max(y, area.y + area.length)
            else:
                y_most, roll_out = min(y_most, area.y - craft.length), max(roll_out, area.end)
    return y, y_most, roll_out


@inlined
def _goes_aside(other: Row, x: int, width: int, push: bool) -> bool:
    """To the left if it can: all to the left of it then can too, so no push meets another."""
    if other.x_least + other.width <= x:
        if push:
            other.x_most = min(other.x_most, x - other.width)
        return True
    if other.x_most >= x + width:
        if push:
            other.x_least = max(other.x_least, x + width)
        return True
    return False


@inlined
def _waits_behind(search: Search, craft: Row, time: int, x: int, until: int) -> float:
    cost = 0.0
    for number in range(search.tally[0].near):
        other = search.spots[search.near[number]]
        if other.roll_in > time:
            break
        if time < other.roll_out < until and not _goes_aside(other, x, craft.width, False):
            cost += _wait_cost(search.crafts[search.near[number]], other.roll_out, until)
    return cost


@inlined
def _wait_cost(craft: Row, roll_out: int, until: int) -> float:
    if until > craft.latest_out:
        return math.inf
    return departure_cost(craft, max(roll_out, until)) - departure_cost(craft, roll_out)


@inlined
def _delay_cost(craft: Row, spot: Row, roll_in: int) -> float:
    if roll_in > craft.latest_in:
        return math.inf
    change: float = craft.change if spot.roll_in == craft.home_in else 0.0
    later = arrival_cost(craft, roll_in) - arrival_cost(craft, spot.roll_in)
    return change + later + _wait_cost(craft, spot.roll_out, roll_in + craft.service)
