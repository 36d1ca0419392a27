"""Proven limits on when each aircraft rolls in and out in some optimal plan."""

import math
from dataclasses import replace

from hangard.planner.instance import FOREVER, Craft, Instance, Schedule


def least_cost(instance: Instance, craft: Craft) -> float:
    """What a craft costs with the hangar to itself: a floor on its cost in any plan."""
    if craft.hopeless:
        return craft.reject
    roll_in = craft.earliest if craft.parked else instance.next_open(craft.earliest)
    delay = craft.delay_cost(roll_in, instance.next_open(roll_in + craft.service))
    return min(craft.reject, delay + (0.0 if craft.home else craft.change))


def with_windows(instance: Instance, incumbent: Schedule) -> Instance:
    """Narrow `latest_in` and `latest_out` to finite times that some optimal plan keeps.

    The incumbent keeps them too, unless it accepts a request at more than its rejection costs.
    """
    floors = [least_cost(instance, craft) for craft in instance.crafts]
    # An optimum costs no more than the incumbent, and the others cost at least their floors.
    spare = instance.cost(incumbent) - math.fsum(floors)
    horizon = max([_horizon(instance), *(slot.roll_out for slot in incumbent if slot)])
    # Dropping an aircraft breaks no plan, so no optimum pays more for one than its rejection.
    budgets = (
        min(c.reject, floor + spare) for c, floor in zip(instance.crafts, floors, strict=True)
    )
    crafts = tuple(_narrowed(c, b, horizon) for c, b in zip(instance.crafts, budgets, strict=True))
    return replace(instance, crafts=crafts)


def _horizon(instance: Instance) -> int:
    """A time by which some optimal plan is over, even if waiting is free.

    Moving earlier never costs more. So after the last time at which anything becomes possible,
    each movement follows an earlier one by just a gap, or its own roll-in by just its service.
    """
    releases = [
        0,
        *(craft.home.roll_in if craft.home else craft.earliest for craft in instance.crafts),
        *(end for _, end in instance.closures),
        *(area.end for area in instance.keep_outs if area.end < FOREVER),
    ]
    return max(releases) + sum(craft.service + 2 * instance.gap for craft in instance.crafts)


def _narrowed(craft: Craft, budget: float, horizon: int) -> Craft:
    """The craft with the latest times at which its own cost is within the budget."""
    budget += 1e-9 * (1 + budget) - (0.0 if craft.home else craft.change)  # never lose to rounding
    arrival = craft.arrival_rate * max(0, craft.earliest - craft.eta)
    if craft.hopeless or craft.delay_cost(craft.earliest, craft.earliest + craft.service) > budget:
        return craft._replace(latest_in=craft.earliest - 1, home=None)
    latest_out = min(
        craft.latest_out, horizon, _until(craft.etd, craft.departure_rate, budget - arrival)
    )
    latest_in = min(
        craft.latest_in,
        latest_out - craft.service,
        # The delay cost is the greatest of three lines: late in, late out, and both.
        _until(craft.eta, craft.arrival_rate, budget),
        _until(
            craft.eta,
            craft.arrival_rate + craft.departure_rate,
            budget + craft.departure_rate * (craft.etd - craft.service - craft.eta),
        ),
    )
    home = craft.home if craft.home and craft.home.roll_in <= latest_in else None
    return craft._replace(latest_in=latest_in, latest_out=latest_out, home=home)


def _until(due: int, rate: float, budget: float) -> int:
    """The last second at which lateness past `due` costs no more than the budget."""
    return due + math.floor(min(budget / rate, FOREVER)) if rate else FOREVER
