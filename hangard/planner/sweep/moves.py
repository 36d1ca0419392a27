"""What can happen next in a state: a roll-out, a roll-in, or nothing until the next epoch.

Each function writes the successor into `new`. Every movement is as early as the order allows,
since moving earlier never costs more.
"""

from hangard.planner.compiled.jit import compiled, inlined
from hangard.planner.compiled.tables import Row, arrival_cost, departure_cost
from hangard.planner.instance import FOREVER
from hangard.planner.sweep.state import CENTRE, Sweep, copy_header, copy_seat


@compiled
def idle(old: Row, new: Row, until: int) -> None:
    copy_header(old, new)
    new.time = max(old.time, until)
    for seat in range(old.count):
        copy_seat(old, seat, new, seat)
        new.fronts[seat] = old.fronts[seat]
        for other in range(old.count):
            new.apart[seat, other] = old.apart[seat, other]


@compiled
def roll_out(sweep: Sweep, old: Row, new: Row, leaver: int, time: int) -> None:
    copy_header(old, new)
    new.cost += departure_cost(sweep.crafts[old.craft[leaver]], time)
    new.time, new.count, new.progress = time + sweep.gap, old.count - 1, old.progress + 1
    new.mover, new.moved_at = old.craft[leaver], time
    below = (1 << leaver) - 1
    for seat in range(new.count):
        was = seat + (seat >= leaver)
        copy_seat(old, was, new, seat)
        new.fronts[seat] = (old.fronts[was] & below) | (old.fronts[was] >> 1 & ~below)
        for other in range(new.count):
            new.apart[seat, other] = old.apart[was, other + (other >= leaver)]


@compiled
def roll_in(
    sweep: Sweep, old: Row, new: Row, index: int, time: int, left: int, right: int, at_home: bool
) -> None:
    """Put the seats in `left` and `right` beside the newcomer, and all others behind it."""
    craft = sweep.crafts[index]
    own = 0
    while own < old.count and old.craft[own] < index:
        own += 1
    paid = arrival_cost(craft, time) + (0.0 if at_home else craft.change)
    copy_header(old, new)
    new.cost += paid
    new.time, new.count, new.progress = time + sweep.gap, old.count + 1, old.progress + 1
    new.decided |= 1 << (index - old.first)
    new.mover, new.moved_at, new.left, new.right, new.at_home = index, time, left, right, at_home

    # As deep as it can go: whoever comes later in its lane stands in front of it anyway.
    lane = ~(left | right) & ((1 << old.count) - 1)
    new.y = craft.home_y if at_home else craft.y_min
    ready, below = time + craft.service, (1 << own) - 1
    for was in range(old.count):
        seat = was + (was >= own)
        copy_seat(old, was, new, seat)
        new.fronts[seat] = (old.fronts[was] & below) | (old.fronts[was] & ~below) << 1
        if lane >> was & 1:
            new.y = max(new.y, old.top[was])
        if lane >> was & 1 or old.fronts[was] & lane:
            new.fronts[seat] |= 1 << own
            new.ready[seat] = max(new.ready[seat], ready + sweep.gap)
    top = new.y + craft.length
    new.craft[own], new.ready[own], new.fronts[own] = index, ready, 0
    new.top[own] = top if top <= sweep.last_top else FOREVER
    new.due[own] = _due(craft, paid)
    _place_along_door(sweep, old, new, own)


@inlined
def centre_range(sweep: Sweep, craft: Row, at_home: bool) -> tuple[int, int]:
    """How far left and right of the hangar's centre its own may be, doubled."""
    least, most = (craft.home_x, craft.home_x) if at_home else (craft.x_min, craft.x_max)
    return 2 * least + craft.width - sweep.centre, 2 * most + craft.width - sweep.centre


@inlined
def _due(craft: Row, paid: float) -> int:
    """Dropping an aircraft breaks no plan, so no optimum pays more for it than its rejection."""
    spare = (craft.reject - paid) * (1 + 1e-9) + 1e-6
    due: int = craft.latest_out
    if spare < departure_cost(craft, due) and craft.departure_rate:
        return min(due, craft.etd + int(spare / craft.departure_rate) + 1)  # type: ignore[no-any-return]
    return due


@compiled
def _place_along_door(sweep: Sweep, old: Row, new: Row, own: int) -> None:
    """Extend the longest paths in `apart` by the newcomer's seat."""
    craft = sweep.crafts[new.mover]
    least, most = centre_range(sweep, craft, new.at_home != 0)
    for k in range(old.count + 1):
        was = CENTRE if k == old.count else k
        seat = CENTRE if k == old.count else k + (k >= own)
        before, after = _apart(old, was, CENTRE) + least, _apart(old, CENTRE, was) - most
        for beside in range(old.count):
            widths = craft.width + sweep.crafts[old.craft[beside]].width
            if new.left >> beside & 1:
                before = max(before, _apart(old, was, beside) + widths)
            elif new.right >> beside & 1:
                after = max(after, widths + _apart(old, beside, was))
        new.apart[seat, own], new.apart[own, seat] = before, after
    for k in range(old.count + 1):
        was = CENTRE if k == old.count else k
        seat = CENTRE if k == old.count else k + (k >= own)
        for m in range(old.count + 1):
            was_other = CENTRE if m == old.count else m
            other = CENTRE if m == old.count else m + (m >= own)
            through = new.apart[seat, own] + new.apart[own, other]
            new.apart[seat, other] = max(_apart(old, was, was_other), through)


@inlined
def _apart(state: Row, a: int, b: int) -> int:
    return 0 if a == b else state.apart[a, b]  # type: ignore[no-any-return]
