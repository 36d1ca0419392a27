"""What one slot would mean for the aircraft around it.

Whoever can be pushed aside is. Of the rest, those inside stand behind the newcomer and wait for
it, and those who come later either stand in front of it or are delayed, whichever costs less.
The price of towing aside is an estimate here; `cost` finds exactly who must move.
"""

import math

from hangard.planner.core.blocking import is_inside
from hangard.planner.core.geometry import share_lane
from hangard.planner.core.job import arrival_cost, departure_cost
from hangard.planner.engines.anneal.slack import link, link_abreast
from hangard.planner.engines.anneal.stairs import step_at
from hangard.planner.engines.anneal.workspace import Workspace
from hangard.planner.jit.decorators import compiled, inlined
from hangard.planner.jit.tables import Row, done, next_move


@inlined
def evaluate(
    space: Workspace, index: int, y: int, y_most: int, limit: float, commit: bool
) -> tuple[int, int, float]:
    """The least y and the roll-out for the newcomer's spot, and what that costs the others.

    The spot has its mode, centre line, roll-in and earliest roll-out. The cost is infinite if the
    slot is impossible or costs them `limit` or more. With `commit`, the spot is linked to its
    neighbours, whose times are changed to show who waits.
    """
    job, spot = space.jobs[index], space.spots[index]
    time, gap = spot.roll_in, space.clock.gaps[spot.hangar]
    y, y_most, roll_out = _among_keep_outs(space, spot, y, y_most)
    others, delaying = 0.0, False
    behind = ahead = 0  # how many stand behind it, in `items`, and in front, in `item_keys`
    for number in range(space.counters[0].near):
        neighbour = space.near[number]
        other = space.spots[neighbour]
        if other.roll_in >= roll_out:
            break
        across, full = space.across.ranges[neighbour], spot.half_width + other.half_width
        to_left, to_right = spot.centre - across.least, across.most - spot.centre
        # One that can go to the left does. All that are linked to its left then can too, so a push
        # to the left never meets one to the right.
        is_left = to_left >= min(full, to_right)
        offset = to_left if is_left else to_right
        if not share_lane(offset, spot.half_width, other.half_width):
            if commit:
                link_abreast(space, neighbour, index, is_left, full)
            continue
        along, their_job = space.along.ranges[neighbour], space.jobs[neighbour]
        came_first = other.roll_in <= time
        if came_first:
            reach, depth = step_at(space, other, spot, offset)
            if along.least + depth <= y_most:
                y = max(y, along.least + depth)
                space.items[behind] = neighbour
                behind += 1
                if commit:
                    _link_in_lane(space, neighbour, index, is_left, reach, depth)
                continue
            if their_job.tow_price == math.inf:
                return y, roll_out, math.inf
        reach, depth = step_at(space, spot, other, offset)
        fits_behind = y + depth <= along.most
        until = max(roll_out, other.roll_out + gap)
        waiting = wait_cost(space, job, spot, roll_out, until) if fits_behind else math.inf
        towing = math.inf
        if fits_behind and their_job.tow_price < min(waiting, limit):
            towing = _tow_price(space, neighbour, roll_out)
        delay = math.inf if came_first else delay_cost(space, their_job, other, roll_out + gap)
        # Once one is delayed, all after it are: its stay would otherwise reach into theirs.
        if min(waiting, towing) < delay and not delaying:
            y_most = min(y_most, along.most - depth)
            others += _tow_price(space, neighbour, time) if came_first else 0.0
            space.item_keys[ahead] = neighbour
            ahead += 1
            if waiting <= towing:
                roll_out = next_move(space.clock, spot.hangar, job.leaves_in_hours, until)
            else:
                others += towing
            if commit:
                _link_in_lane(space, index, neighbour, not is_left, reach, depth)
        else:
            others, delaying = others + delay, True
            if commit:
                other.roll_in, other.done = roll_out, done(space.clock, their_job, roll_out)
                space.counters[0].retime_due = True
        if others >= limit:
            return y, roll_out, math.inf
    if y > y_most or roll_out > job.latest_out:
        return y, roll_out, math.inf
    for number in range(behind):
        neighbour = space.items[number]
        other = space.spots[neighbour]
        if other.roll_out < roll_out + gap:
            waiting = wait_cost(space, space.jobs[neighbour], other, other.roll_out, roll_out + gap)
            towing = job.tow_price
            if towing < waiting:
                towing += _tow_price_ahead(space, ahead, other.roll_out)
            others += min(waiting, towing)
            if commit and waiting <= towing:
                other.roll_out, space.counters[0].retime_due = roll_out + gap, True
        for tow in range(space.counters[0].tows):  # it must go too when that one is towed aside
            if space.tows[tow].towed == neighbour and time < space.tows[tow].time < roll_out:
                others += job.tow_price
    return y, roll_out, others


@inlined
def _tow_price_ahead(space: Workspace, count: int, time: int) -> float:
    price = 0.0
    for number in range(count):
        if is_inside(space.spots[space.item_keys[number]], time):
            price += _tow_price(space, space.item_keys[number], time)
    return price


@compiled
def _tow_price(space: Workspace, index: int, time: int) -> float:
    """For this aircraft and those just in front of it."""
    price: float = space.jobs[index].tow_price
    for number in range(space.along.ranges[index].after):
        front = space.along.after[index, number].other
        if is_inside(space.spots[front], time):
            price += space.jobs[front].tow_price
    return price


@inlined
def _link_in_lane(
    space: Workspace, deep: int, front: int, is_deep_left: bool, reach: int, depth: int
) -> None:
    link(space.along, deep, front, depth)
    if reach:
        link_abreast(space, deep, front, is_deep_left, reach)


@inlined
def _among_keep_outs(space: Workspace, spot: Row, y: int, y_most: int) -> tuple[int, int, int]:
    """Its least and most y, and its roll-out: in front of each keep-out, or else sitting it out."""
    roll_out = spot.roll_out
    for number in range(len(space.keep_outs)):
        area = space.keep_outs[number]
        offset = spot.centre - area.centre
        in_lane = share_lane(offset, spot.half_width, area.half_width)
        if in_lane and area.start < roll_out and spot.roll_in < area.end:
            in_front = area.y + step_at(space, area, spot, offset)[1]
            if area.start < spot.roll_in or in_front <= y_most:
                y = max(y, in_front)
            else:
                y_most = min(y_most, area.y - step_at(space, spot, area, offset)[1])
                roll_out = max(roll_out, area.end)
    return y, y_most, roll_out


@inlined
def wait_cost(space: Workspace, job: Row, spot: Row, roll_out: int, until: int) -> float:
    if until <= roll_out:
        return 0.0
    until = next_move(space.clock, spot.hangar, job.leaves_in_hours, until)
    if until > job.latest_out:
        return math.inf
    return departure_cost(job, until) - departure_cost(job, roll_out)


@inlined
def delay_cost(space: Workspace, job: Row, spot: Row, roll_in: int) -> float:
    if roll_in > job.latest_in:
        return math.inf
    roll_in = next_move(space.clock, spot.hangar, job.enters_in_hours, roll_in)
    change: float = job.change if spot.roll_in == job.published_in else 0.0
    later = arrival_cost(job, roll_in) - arrival_cost(job, spot.roll_in)
    ready = done(space.clock, job, roll_in)
    return change + later + wait_cost(space, job, spot, spot.roll_out, ready)
