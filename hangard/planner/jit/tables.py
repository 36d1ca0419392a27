"""An instance as arrays of named fields, which compiled code can read."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hangard.planner.instance import Area, Craft, Instance
from hangard.planner.jit.decorators import inlined

Table = NDArray[Any]
"""An array of records."""
Row = Any
"""One record of a table; compiled code reads its fields as attributes."""
Integers = NDArray[np.int64]

NO_HOME = (0, 0, -1)
"""No request rolls in before time 0."""


def record(integers: str = "", reals: str = "", **arrays: int | tuple[int, ...]) -> np.dtype[Any]:
    """A record type from the names of its whole-number, real and whole-number array fields."""
    return np.dtype(
        [
            *((name, np.float64) for name in reals.split()),
            *((name, np.int64) for name in integers.split()),
            *((name, np.int64, shape) for name, shape in arrays.items()),
        ],
        align=True,
    )


CRAFT = record(
    reals="arrival_rate departure_rate reject change",
    integers="width length x_min x_max y_min y_max earliest latest_in latest_out service eta etd "
    "parked pinned home_x home_y home_in",
)
AREA = record(" ".join(Area._fields))
CLOSURE = record("start end")


def craft_table(crafts: Iterable[Craft]) -> Table:
    shared = [name for name in CRAFT.names or () if hasattr(Craft, name)]
    rows = [(*(getattr(c, name) for name in shared), *(c.home or NO_HOME)) for c in crafts]
    return np.array(rows, CRAFT)


def area_table(instance: Instance) -> Table:
    return np.array([tuple(area) for area in instance.keep_outs], AREA)


def closure_table(instance: Instance) -> Table:
    return np.array(list(instance.closures), CLOSURE)


@inlined
def arrival_cost(craft: Row, roll_in: int) -> float:
    cost: float = craft.arrival_rate * max(0, roll_in - craft.eta)
    return cost


@inlined
def departure_cost(craft: Row, roll_out: int) -> float:
    cost: float = craft.departure_rate * max(0, roll_out - craft.etd)
    return cost


@inlined
def next_open(closures: Table, time: int) -> int:
    """The first time from `time` on that is in no closure."""
    low, high = 0, len(closures)
    while low < high:
        middle = (low + high) // 2
        if closures[middle].start < time:
            low = middle + 1
        else:
            high = middle
    return max(time, closures[low - 1].end) if low else time
