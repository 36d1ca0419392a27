"""The arrays that the search works in."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hangard.planner.jit.decorators import compiled, inlined
from hangard.planner.jit.tables import (
    Integers,
    Row,
    Table,
    arrival_cost,
    departure_cost,
    record,
)

STRIPS = 64
"""Into how many strips the floor is cut to sort aircraft from left to right."""
SPOT = record(
    "placed width length x y roll_in roll_out "
    "x_least x_most y_least y_most "  # how far it can be pushed, with others giving way in turn
    "pending"  # removed in this step, and not yet offered a slot
)
LINK = record("first second")
CHOICE = record(reals="score pushes", integers="found x y roll_in roll_out")
TALLY = record(
    reals="cost best_cost noise",
    integers="random first_free last_free placed abreast stacked nested queued near",
)


class Search(NamedTuple):
    crafts: Table
    closures: Table
    keep_outs: Table
    waits: Table
    gap: int
    strip: float  # the width of a strip
    spots: Table  # the schedule being changed
    current: Table  # the schedule that the annealing stands at
    best: Table
    tally: Table  # one row: costs, the random state, and how much of each list below is in use
    order: Integers  # the placed, by roll-in
    unsorted: Table  # links: those for `abreast`, as they are found
    abreast: Table  # links: `first` stands left of `second`
    stacked: Table  # links: `first` stands behind `second`
    nested: Table  # links: `first` comes in before `second` and leaves after it
    queued: Table  # links: `first` leaves before `second` comes in
    near: Integers  # those that a newcomer may meet, by roll-in
    choice: Table  # one row: the newcomer's best slot so far
    picks: Integers  # scratch lists, with keys to sort them by
    keys: NDArray[np.float64]
    moves: Integers
    times: Integers


@inlined
def uniform(search: Search) -> float:
    """A random number in [0, 1), from a linear congruential generator with Knuth's constants."""
    tally = search.tally[0]
    tally.random = tally.random * 6364136223846793005 + 1442695040888963407
    return float(tally.random >> 11 & (1 << 53) - 1) / (1 << 53)


@inlined
def below(search: Search, limit: int) -> int:
    return int(uniform(search) * limit)


@inlined
def is_home(craft: Row, spot: Row) -> bool:
    return bool(spot.roll_in == craft.home_in and spot.x == craft.home_x and spot.y == craft.home_y)


@inlined
def share_lane(a: Row, b: Row) -> bool:
    return bool((a.x < b.x + b.width) & (b.x < a.x + a.width))


@inlined
def link(links: Table, count: int, first: int, second: int) -> None:
    links[count].first, links[count].second = first, second


@compiled
def total_cost(search: Search) -> float:
    """The cost of `spots`, without those that are pending."""
    cost = 0.0
    for index in range(len(search.spots)):
        craft, spot = search.crafts[index], search.spots[index]
        if spot.placed:
            cost += arrival_cost(craft, spot.roll_in) + departure_cost(craft, spot.roll_out)
            cost += 0.0 if is_home(craft, spot) else craft.change
        elif not spot.pending:
            cost += craft.reject
    return cost


@compiled
def copy_spots(source: Table, target: Table) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def insert_sorted(items: Integers, keys: NDArray[Any], count: int, item: int, key: float) -> None:
    """Add to a list of `count` items that is sorted by key, after any equals."""
    while count and keys[count - 1] > key:
        items[count], keys[count] = items[count - 1], keys[count - 1]
        count -= 1
    items[count], keys[count] = item, key


@compiled
def sort_by_roll_in(search: Search) -> None:
    """Rebuild `order`. Crafts are listed by ETA, so little has to move."""
    count = 0
    for index in range(len(search.spots)):
        spot = search.spots[index]
        if spot.placed:
            # Without a gap two may come in at once, the deeper first.
            key = spot.roll_in if search.gap else (spot.roll_in << 24) + (spot.y >> 8)
            insert_sorted(search.order, search.times, count, index, key)
            count += 1
    search.tally[0].placed = count
