"""The centre lines that a newcomer tries at one time: against the left wall or a neighbour.

On a crowded floor most of them fail, so those that one neighbour alone rules out are dropped first.
The door's width is cut into cells for that, each a bit of one number.
"""

from hangard.planner.engines.anneal.evaluate import delay_cost, wait_cost
from hangard.planner.engines.anneal.stairs import staircase, step_with_depth
from hangard.planner.engines.anneal.workspace import Workspace
from hangard.planner.jit.decorators import compiled, inlined
from hangard.planner.jit.tables import Row

CELLS = 63
ALL_CELLS = 2**CELLS - 1


@compiled
def list_centres(space: Workspace, index: int, limit: float) -> int:
    """Fill `centres` for the newcomer's spot, which may cost others less than `limit`."""
    spot, near, reaches = space.spots[index], space.near, space.items
    mode = space.modes[spot.mode]
    scale, barred, met = CELLS / (mode.centre_max - mode.centre_min + 1), 0, 0
    while met < space.counters[0].near and space.spots[near[met]].roll_in < spot.roll_out:
        across = space.across.ranges[near[met]]
        reaches[met] = reach = _least_offset(space, index, near[met], limit)
        # Strictly between these two, the neighbour cannot be pushed far enough either way.
        left, right = across.most - reach - mode.centre_min, across.least + reach - mode.centre_min
        first = 0 if left < 0 else int(left * scale) + 1
        last = min(CELLS, int(right * scale))
        if first < last:
            barred |= ALL_CELLS >> (CELLS - last + first) << first
            if barred == ALL_CELLS:
                return 0
        met += 1
    count = _add(space, mode, scale, barred, 0, mode.centre_min)
    for number in range(met):
        other, least = space.spots[near[number]], space.across.ranges[near[number]].least
        full = other.half_width + spot.half_width
        count = _add(space, mode, scale, barred, count, least + full)
        if space.has_outlines and reaches[number] < full:
            is_behind = other.roll_in <= spot.roll_in
            stairs = staircase(space, other, spot) if is_behind else staircase(space, spot, other)
            for step in range(1, stairs.count):
                if stairs.reach[step] >= reaches[number]:
                    count = _add(space, mode, scale, barred, count, least + stairs.reach[step])
    for number in range(len(space.keep_outs)):
        area = space.keep_outs[number]
        if area.end > spot.roll_in and area.hangar == spot.hangar:
            stairs = staircase(space, area, spot)
            for step in range(stairs.count):
                count = _add(space, mode, scale, barred, count, area.centre + stairs.reach[step])
    return count


@inlined
def _least_offset(space: Workspace, index: int, neighbour: int, limit: float) -> int:
    """How near to the neighbour's centre line the newcomer's can come, judged by the two alone."""
    job, spot = space.jobs[index], space.spots[index]
    their_job, other = space.jobs[neighbour], space.spots[neighbour]
    mode, along = space.modes[spot.mode], space.along.ranges[neighbour]
    gap, reach = space.clock.gaps[spot.hangar], spot.half_width + other.half_width
    behind_costs = their_job.tow_price
    if other.roll_in <= spot.roll_in:
        waiting = wait_cost(space, their_job, other, other.roll_out, spot.roll_out + gap)
        if min(waiting, job.tow_price) < limit:
            reach = step_with_depth(space, other, spot, mode.y_max - along.least)[0]
    elif delay_cost(space, their_job, other, spot.roll_out + gap) < limit:
        return 0
    else:
        waiting = wait_cost(space, job, spot, spot.roll_out, other.roll_out + gap)
        behind_costs = min(behind_costs, waiting)
    if behind_costs < limit:
        reach = min(reach, step_with_depth(space, spot, other, along.most - mode.y_min)[0])
    return int(reach)


@inlined
def _add(space: Workspace, mode: Row, scale: float, barred: int, count: int, centre: int) -> int:
    if not mode.centre_min <= centre <= mode.centre_max or count == len(space.centres):
        return count
    space.centres[count] = centre
    return count + 1 - (barred >> int((centre - mode.centre_min) * scale) & 1)
