"""The hangar's rules as choices between options, each a few lags `first + amount <= second`.

The model gives each option a binary. Once the options are chosen, what is left is a longest-path
problem in whole numbers, so plans never inherit the solver's rounding.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Literal, NamedTuple

from hangard.planner.instance import Area, Craft, Home, Instance, Schedule

Axis = Literal["x", "y", "roll_in", "roll_out"]
AXES: tuple[Axis, ...] = ("x", "y", "roll_in", "roll_out")

Quantity = tuple[Axis, int]
"""One coordinate or time of one craft."""
ZERO: Quantity = ("x", -1)
"""The origin of space and time, so that a fixed limit is a lag too."""

Ranges = Mapping[Quantity, tuple[int, int]]
Values = Mapping[Quantity, int]


class Lag(NamedTuple):
    first: Quantity
    amount: int
    second: Quantity

    def shortfall(self, values: Values) -> int:
        return values[self.first] + self.amount - values[self.second]


class Option(NamedTuple):
    kind: Literal["before", "beside", "behind", "home", "elsewhere"]
    lags: tuple[Lag, ...]

    def shortfall(self, values: Values) -> int:
        """How far the values are from keeping every lag; 0 if they do."""
        return max([0, *(lag.shortfall(values) for lag in self.lags)])


class Choice(NamedTuple):
    """If all these crafts are accepted, one of the options holds."""

    crafts: tuple[int, ...]
    options: tuple[Option, ...]

    def nearest(self, values: Values) -> Option:
        return min(self.options, key=lambda option: option.shortfall(values))


def ranges_of(instance: Instance) -> Ranges:
    ranges = {ZERO: (0, 0)}
    for i, craft in enumerate(instance.crafts):
        ranges["x", i] = craft.x_min, craft.x_max
        ranges["y", i] = craft.y_min, craft.y_max
        ranges["roll_in", i] = craft.earliest, craft.latest_in
        ranges["roll_out", i] = craft.earliest + craft.service, craft.latest_out
    return ranges


def values_of(schedule: Schedule) -> Values:
    slots = ((i, slot) for i, slot in enumerate(schedule) if slot)
    return {ZERO: 0} | {(axis, i): slot[n] for i, slot in slots for n, axis in enumerate(AXES)}


def movements(instance: Instance, i: int) -> tuple[Quantity, ...]:
    parked = instance.crafts[i].parked
    return (("roll_out", i),) if parked else (("roll_in", i), ("roll_out", i))


def work(instance: Instance, i: int) -> Lag:
    """An aircraft stays until its work is done."""
    return Lag(("roll_in", i), instance.crafts[i].service, ("roll_out", i))


def waits(instance: Instance) -> list[Lag]:
    """Of two parked aircraft in one lane, the one in front leaves first."""
    return [Lag(("roll_out", f), instance.gap, ("roll_out", deep)) for deep, f in instance.waits]


def before(instance: Instance, i: int, j: int) -> Option:
    """i has left a gap before j comes."""
    return Option("before", (Lag(("roll_out", i), instance.gap, ("roll_in", j)),))


def left_of(instance: Instance, i: int, j: int) -> Option:
    return Option("beside", (Lag(("x", i), instance.crafts[i].width, ("x", j)),))


def behind(instance: Instance, i: int, j: int) -> Option:
    """i stands deeper than j, so it comes first and leaves last."""
    deeper = Lag(("y", i), instance.crafts[i].length, ("y", j))
    first_in = Lag(("roll_in", i), instance.gap, ("roll_in", j))
    last_out = Lag(("roll_out", j), instance.gap, ("roll_out", i))
    return Option("behind", (deeper, first_in, last_out))


def separation(instance: Instance, i: int, j: int) -> Choice:
    """Two aircraft are apart in time, side by side, or in one lane: each either way round."""
    ways = (before, left_of, behind)
    return Choice((i, j), tuple(way(instance, *pair) for way in ways for pair in ((i, j), (j, i))))


def separations(instance: Instance, crafts: list[int]) -> Iterator[Choice]:
    """A choice for each pair whose windows can meet. `waits` is all that binds two parked."""
    for i, j in combinations(crafts, 2):
        a, b = instance.crafts[i], instance.crafts[j]
        meet = max(a.earliest, b.earliest) < min(a.latest_out, b.latest_out) + instance.gap
        if meet and not (a.parked and b.parked):
            yield separation(instance, i, j)


def movement_gap(instance: Instance, one: Quantity, other: Quantity) -> Choice:
    """Movements of two aircraft are a gap apart."""
    one, other = sorted((one, other))
    lags = Lag(one, instance.gap, other), Lag(other, instance.gap, one)
    return Choice((one[1], other[1]), tuple(Option("before", (lag,)) for lag in lags))


def closure(movement: Quantity, start: int, end: int) -> Choice:
    """A movement is before a closure or after it."""
    lags = _at_most(movement, start), _at_least(movement, end)
    return Choice((movement[1],), tuple(Option("before", (lag,)) for lag in lags))


def keep_out(i: int, craft: Craft, area: Area) -> Choice:
    """A request avoids a keep-out in time or space, or sits it out behind it without moving."""
    shut_in = (
        _at_most(("y", i), area.y - craft.length),
        _at_most(("roll_in", i), area.start),
        _at_least(("roll_out", i), area.end),
    )
    options = (
        Option("before", (_at_most(("roll_out", i), area.start),)),
        Option("before", (_at_least(("roll_in", i), area.end),)),
        Option("beside", (_at_most(("x", i), area.x - craft.width),)),
        Option("beside", (_at_least(("x", i), area.x + area.width),)),
        Option("behind", (_at_least(("y", i), area.y + area.length),)),
        Option("behind", shut_in),
    )
    return Choice((i,), options)


def homecoming(i: int, home: Home) -> Choice:
    """A request keeps its published place and roll-in, or pays for the change."""
    pins = (pin((AXES[n], i), at) for n, at in enumerate(home) for pin in (_at_least, _at_most))
    return Choice((i,), (Option("home", tuple(pins)), Option("elsewhere", ())))


def _at_most(quantity: Quantity, limit: int) -> Lag:
    return Lag(quantity, -limit, ZERO)


def _at_least(quantity: Quantity, limit: int) -> Lag:
    return Lag(ZERO, limit, quantity)
