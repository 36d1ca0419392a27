"""What cannot share the floor at one time, whatever the order of coming and going."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hangard.planner.instance import Area, Craft, Instance
from hangard.planner.milp.exact import Least
from hangard.planner.milp.relations import Lag, Quantity

Floats = NDArray[np.float64]

PACKING_STEPS = 400
"""After so many steps a set is taken to fit, which loses a cut and nothing else."""
MOST_SIZES = 10
"""How many of the footprints' sizes serve as parameters of the dual-feasible functions."""


class Box(NamedTuple):
    """A footprint and the range of its corner."""

    width: int
    length: int
    x_min: int
    x_max: int
    y_min: int
    y_max: int


def box_of(craft: Craft) -> Box:
    return Box(craft.width, craft.length, craft.x_min, craft.x_max, craft.y_min, craft.y_max)


def fixed_box(instance: Instance, thing: Craft | Area) -> Box:
    """The part of a parked aircraft or a keep-out that lies on the floor that requests may use."""
    x, y = (thing.x, thing.y) if isinstance(thing, Area) else (thing.x_min, thing.y_min)
    left, back = max(x, instance.left), max(y, instance.back)
    right, front = min(x + thing.width, instance.right), min(y + thing.length, instance.front)
    return Box(max(0, right - left), max(0, front - back), left, left, back, back)


def in_one_lane(a: Box, b: Box) -> bool:
    """Whether two fixed boxes overlap along the door."""
    return -b.width < b.x_min - a.x_min < a.width


def overlap(a: Box, b: Box) -> bool:
    """Whether two fixed boxes overlap."""
    return in_one_lane(a, b) and -b.length < b.y_min - a.y_min < a.length


def footprints(instance: Instance) -> dict[int, Box]:
    """The crafts that never overlap each other: all but those parked too close to another."""
    boxes: dict[int, Box] = {}
    standing: list[Box] = []
    for i, craft in enumerate(instance.crafts):
        if craft.parked:
            box = fixed_box(instance, craft)
            if box.width and box.length and not any(overlap(box, other) for other in standing):
                standing.append(box)
                boxes[i] = box
        elif not craft.hopeless:
            boxes[i] = box_of(craft)
    return boxes


def shares(instance: Instance, boxes: Sequence[Box]) -> Floats:
    """Rows of weights, one for each box: boxes that share the floor weigh at most 1 in every row.

    A dual-feasible function keeps sizes that fit in a line fitting. Fekete and Schepers showed that
    boxes which fit then still fit by area, with one such function on widths and one on lengths.
    """
    widths = width_shares(instance, boxes)
    lengths = _dual_feasible([box.length for box in boxes], instance.front - instance.back)
    return (widths[:, None, :] * lengths[None, :, :]).reshape(len(widths) * len(lengths), -1)


def width_shares(instance: Instance, boxes: Sequence[Box]) -> Floats:
    """Rows of weights, one for each box: boxes that stand abreast weigh at most 1 in every row."""
    return _dual_feasible([box.width for box in boxes], instance.right - instance.left)


def _dual_feasible(values: list[int], room: int) -> Floats:
    sizes = np.array(values, np.int64)
    rows = [sizes / room]
    for small in _some(size for size in values if 0 < 2 * size <= room):
        # Sizes under `small` count nothing, so one that leaves less than `small` can count all.
        rows.append(np.where(sizes > room - small, 1, np.where(sizes < small, 0, sizes / room)))
        # Count whole `small`s; a size over half the room counts all that it leaves no room for.
        count = room // small
        large = np.where(2 * sizes == room, 0.5, 1 - (room - sizes) // small / count)
        rows.append(np.where(2 * sizes < room, sizes // small / count, large))
    for parts in range(1, 9):
        # Sizes that fit hold at most `parts` whole pieces that are just over room / (parts + 1).
        rows.append(np.maximum(0, sizes * (parts + 1) - 1) // room / parts)
    return np.unique(np.array(rows), axis=0)


def _some(sizes: Iterable[int]) -> list[int]:
    distinct = sorted(set(sizes))
    return distinct[:: len(distinct) // MOST_SIZES + 1]


def fit_abreast(boxes: tuple[Box, ...]) -> bool:
    left, right = min(b.x_min for b in boxes), max(b.x_max + b.width for b in boxes)
    return sum(box.width for box in boxes) <= right - left


@lru_cache(maxsize=20_000)
def may_fit(boxes: tuple[Box, ...]) -> bool:
    """False only if the boxes cannot share the floor. Tries all four ways to part an overlap."""
    ranges: dict[Quantity, tuple[int, int]] = {}
    for i, box in enumerate(boxes):
        ranges["x", i], ranges["y", i] = (box.x_min, box.x_max), (box.y_min, box.y_max)
    partings = [
        [
            Lag(("x", i), a.width, ("x", j)),
            Lag(("x", j), b.width, ("x", i)),
            Lag(("y", i), a.length, ("y", j)),
            Lag(("y", j), b.length, ("y", i)),
        ]
        for (i, a), (j, b) in combinations(enumerate(boxes), 2)
    ]
    stack = [Least(ranges)]
    for _ in range(PACKING_STEPS):
        if not stack:
            return False
        least = stack.pop()
        overlaps = (lags for lags in partings if all(lag.shortfall(least) > 0 for lag in lags))
        if (lags := next(overlaps, None)) is None:
            break
        stack += (parted for lag in lags if (parted := least.fork()).keep([lag]))
    return True
