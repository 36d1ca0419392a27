"""Which choices the model needs, and which of their options an optimal plan can take."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator

from hangard.planner.instance import Instance
from hangard.planner.milp.exact import Least
from hangard.planner.milp.relations import (
    Choice,
    Lag,
    Option,
    Ranges,
    closure,
    homecoming,
    keep_out,
    movements,
    ranges_of,
    separations,
    work,
)
from hangard.planner.windows import least_cost

EAGER_CLOSURES = 6
"""How many closures each movement is told of at once; later ones follow when it runs into them."""

Menu = dict[Option, Least]
"""The options that are left of a choice, each with the least values that it alone forces."""


def candidates(instance: Instance) -> list[int]:
    return [i for i, craft in enumerate(instance.crafts) if not craft.hopeless]


def menus(
    instance: Instance, cost: float, timing: Iterable[Choice]
) -> Iterator[tuple[Choice, Menu]]:
    """Each choice that binds in a plan that keeps the windows and costs at most `cost`.

    Of the movement gaps and the distant closures, only those in `timing` are included.
    """
    ranges, crafts = ranges_of(instance), candidates(instance)
    floors = [least_cost(instance, craft) for craft in instance.crafts]
    spare = cost * (1 + 1e-9) - math.fsum(floors)

    def affordable(least: Least, involved: tuple[int, ...]) -> bool:
        """No optimum pays more for a request than its rejection, or more in all than `cost`."""
        extra = 0.0
        for i in involved:
            craft = instance.crafts[i]
            delay = craft.delay_cost(least["roll_in", i], least["roll_out", i])
            if delay > craft.reject:
                return False
            extra += max(0.0, delay - floors[i])
        return extra <= spare

    def menu(choice: Choice) -> Menu:
        works = [work(instance, i) for i in choice.crafts]
        forced = {option: Least(ranges) for option in choice.options}
        return {
            option: least
            for option, least in forced.items()
            if least.keep([*works, *option.lags]) and affordable(least, choice.crafts)
        }

    rules = [*separations(instance, crafts), *_surroundings(instance, ranges, crafts), *timing]
    for choice in dict.fromkeys(rules):
        if set(choice.crafts).issubset(crafts) and _binds(choice, ranges):
            yield choice, menu(choice)
    for i in crafts:
        if home := instance.crafts[i].home:
            yield (choice := homecoming(i, home)), menu(choice)


def is_given(lag: Lag, ranges: Ranges) -> bool:
    """Whether the ranges alone make the lag hold."""
    return ranges[lag.first][1] + lag.amount <= ranges[lag.second][0]


def _binds(choice: Choice, ranges: Ranges) -> bool:
    return not any(all(is_given(lag, ranges) for lag in option.lags) for option in choice.options)


def _surroundings(instance: Instance, ranges: Ranges, crafts: list[int]) -> Iterator[Choice]:
    ends = [end for _, end in instance.closures]
    for i in crafts:
        craft = instance.crafts[i]
        if not craft.parked:
            yield from (keep_out(i, craft, area) for area in instance.keep_outs)
        for move in movements(instance, i):
            first = bisect_left(ends, ranges[move][0] + 1)
            for start, end in instance.closures[first : first + EAGER_CLOSURES]:
                yield closure(move, start, end)
