"""Where a newcomer may go: the regions that keep-outs leave it, and its place along the door."""

from typing import NamedTuple

from hangard.planner.jit.decorators import compiled, inlined
from hangard.planner.jit.tables import Row
from hangard.planner.sweep.state import CENTRE, Sweep


class Entry(NamedTuple):
    """A roll-in, with the region that the newcomer's corner is to lie in."""

    craft: int
    time: int
    fee: float  # for changing what was published
    x_least: int
    x_most: int
    y_least: int
    y_most: int


@inlined
def region(sweep: Sweep, index: int, time: int, number: int) -> Entry:
    """One of the regions that are bounded by a wall or a keep-out on the left, right and back.

    Any valid place lies in one of them that is clear of the same keep-outs as the place is.
    `number` counts up to the cube of one more than the keep-outs; useless regions come out empty.
    """
    craft, areas = sweep.crafts[index], sweep.keep_outs
    x_least, x_most, y_least = craft.x_min, craft.x_max, craft.y_min
    useful = True
    for side in range(3):
        number, choice = divmod(number, len(areas) + 1)
        if choice:
            area = areas[choice - 1]
            useful &= time < area.end and area.start < craft.latest_out
            if side == 0:
                x_least = area.x + area.width
                useful &= x_least > craft.x_min
            elif side == 1:
                x_most = area.x - craft.width
                useful &= x_most < craft.x_max
            else:
                y_least = area.y + area.length
                useful &= y_least > craft.y_min
    y_most = craft.y_max if useful and x_least <= x_most else y_least - 1
    return Entry(index, time, craft.change, x_least, x_most, y_least, y_most)


@inlined
def home(sweep: Sweep, index: int) -> Entry:
    craft = sweep.crafts[index]
    return Entry(index, craft.home_in, 0.0, craft.home_x, craft.home_x, craft.home_y, craft.home_y)


@inlined
def centre_range(sweep: Sweep, entry: Entry) -> tuple[int, int]:
    """How far to the right of the hangar's centre the newcomer's may be, doubled."""
    offset = sweep.crafts[entry.craft].width - sweep.centre
    return 2 * entry.x_least + offset, 2 * entry.x_most + offset


@inlined
def meet_keep_outs(sweep: Sweep, entry: Entry, new: Row, own: int) -> bool:
    """Note the keep-outs that the newcomer is not clear of; false if one stops it coming in."""
    craft = sweep.crafts[entry.craft]
    new.barred[own] = new.evicted[own] = 0
    for number in range(len(sweep.keep_outs)):
        area = sweep.keep_outs[number]
        beside = area.x + area.width <= entry.x_least or entry.x_most + craft.width <= area.x
        meanwhile = entry.time < area.end and area.start < new.due[own]
        if meanwhile and not beside and new.y < area.y + area.length:
            if area.start < entry.time:
                return False
            new.barred[own] |= 1 << number
            if area.y < new.y + craft.length:
                new.evicted[own] |= 1 << number
                new.due[own] = area.start
    return True


@compiled
def place_along_door(sweep: Sweep, entry: Entry, old: Row, new: Row, own: int) -> None:
    """Extend the longest paths in `apart` by the newcomer's seat."""
    least, most = centre_range(sweep, entry)
    for k in range(old.count + 1):
        was, seat = _renumbered(old, k, own)
        before, after = _apart(old, was, CENTRE) + least, _apart(old, CENTRE, was) - most
        for beside in range(old.count):
            widths = sweep.crafts[entry.craft].width + sweep.crafts[old.craft[beside]].width
            if new.left >> beside & 1:
                before = max(before, _apart(old, was, beside) + widths)
            elif new.right >> beside & 1:
                after = max(after, widths + _apart(old, beside, was))
        new.apart[seat, own], new.apart[own, seat] = before, after
    for k in range(old.count + 1):
        was, seat = _renumbered(old, k, own)
        for m in range(old.count + 1):
            other_was, other = _renumbered(old, m, own)
            through = new.apart[seat, own] + new.apart[own, other]
            new.apart[seat, other] = max(_apart(old, was, other_was), through)


@inlined
def _renumbered(old: Row, k: int, own: int) -> tuple[int, int]:
    """The k-th row of `apart`, before and after the newcomer took its seat. The centre is last."""
    return (CENTRE, CENTRE) if k == old.count else (k, k + (k >= own))


@inlined
def _apart(state: Row, a: int, b: int) -> int:
    distance: int = 0 if a == b else state.apart[a, b]
    return distance
