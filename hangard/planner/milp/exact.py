"""Exact times and places from chosen options: the least whole numbers that keep their lags.

Cost never falls as times grow, so the least values are the cheapest, and the tidiest as well.
"""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterable, Iterator

from hangard.planner.instance import Instance, Schedule, Slot
from hangard.planner.milp.relations import (
    AXES,
    Choice,
    Lag,
    Quantity,
    Ranges,
    Values,
    closure,
    movement_gap,
    movements,
    ranges_of,
    values_of,
    waits,
    work,
)


class Least(dict[Quantity, int]):
    """The least value of each quantity under the lags kept so far."""

    def __init__(self, ranges: Ranges) -> None:
        self.ranges = ranges
        self.stuck: Quantity | None = None  # where the lags proved contradictory
        self._onward: dict[Quantity, tuple[Lag, ...]] = {}
        self._cause: dict[Quantity, Lag] = {}

    def __missing__(self, quantity: Quantity) -> int:
        return self.ranges[quantity][0]

    def keep(self, lags: Iterable[Lag]) -> bool:
        """Add the lags; false if they form a cycle or push a quantity out of its range."""
        return all(map(self._keep, lags))

    def fork(self) -> "Least":
        twin = Least(self.ranges)
        twin.update(self)
        twin._onward, twin._cause = dict(self._onward), dict(self._cause)
        return twin

    def chain(self, quantity: Quantity) -> list[Lag]:
        """The lags that alone push the quantity to its value."""
        lags: list[Lag] = []
        while (lag := self._cause.get(quantity)) and lag not in lags:
            lags.append(lag)
            quantity = lag.first
        return lags

    def _keep(self, new: Lag) -> bool:
        self._onward[new.first] = (*self._onward.get(new.first, ()), new)
        queue = deque([new])
        while queue:
            first, amount, second = lag = queue.popleft()
            if (value := self[first] + amount) > self[second]:
                self[second], self._cause[second] = value, lag
                if second == new.first or value > self.ranges[second][1]:
                    self.stuck = second
                    return False
                queue.extend(self._onward.get(second, ()))
        return True


def least_of(instance: Instance, accepted: Iterable[int], lags: Iterable[Lag]) -> Least:
    least = Least(ranges_of(instance))
    least.keep([*(work(instance, i) for i in accepted), *waits(instance), *lags])
    return least


def schedule_of(
    instance: Instance, accepted: set[int], least: Least, guide: Values
) -> tuple[Schedule | None, list[Choice]]:
    """A valid schedule from values that may ignore gaps and closures, and the choices they broke.

    Each broken choice takes the option that is nearer to holding in `guide`, or else its other one.
    """
    broken: list[Choice] = []
    while not least.stuck:
        schedule = tuple(
            Slot(*(least[axis, i] for axis in AXES)) if i in accepted else None
            for i in range(len(instance.crafts))
        )
        if not (clashes := list(timing_clashes(instance, schedule))):
            return schedule, broken
        broken += clashes
        for option in sorted(clashes[0].options, key=lambda option: option.shortfall(guide)):
            if (mended := least.fork()).keep(option.lags):
                break
        least = mended
    return None, broken


def timing_clashes(instance: Instance, schedule: Schedule, margin: int = 0) -> Iterator[Choice]:
    """The gaps and closures that the schedule breaks, or keeps by less than the margin."""
    values = values_of(schedule)
    moves = sorted(
        (values[move], move)
        for i, slot in enumerate(schedule)
        if slot
        for move in movements(instance, i)
    )
    for position, (time, move) in enumerate(moves):
        latest = bisect_left(instance.closures, (time + margin,)) - 1
        if latest >= 0 and time - margin < instance.closures[latest][1]:
            yield closure(move, *instance.closures[latest])
        near = bisect_left(moves, (time + instance.gap + margin,))
        for _, other in moves[position + 1 : near]:
            if other[1] != move[1]:
                yield movement_gap(instance, move, other)
