"""Let the sweep reject confirmed and frozen visits at a price, so that their windows are short.

A visit that may not be rejected can be delayed without end, which multiplies the sweep's states.
Allowing its rejection, at any price, only adds plans. So the optimum with prices is a bound, and if
it pays none of them it is the true optimum.
"""

from dataclasses import replace

from hangard.planner.instance import Craft, Instance, Schedule

GRACE = 0.25
"""The first price is that of a delay by this share of the visit's work."""
RISE = 3


class Ransoms:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._prices = {
            index: _first_price(craft)
            for index, craft in enumerate(instance.crafts)
            if craft.mandatory and not craft.parked
            if craft.arrival_rate or craft.departure_rate  # or no price would shorten its window
        }

    def relaxed(self) -> Instance:
        crafts = tuple(
            craft._replace(reject=self._prices[index]) if index in self._prices else craft
            for index, craft in enumerate(self._instance.crafts)
        )
        return replace(self._instance, crafts=crafts)

    def raise_those_paid(self, schedule: Schedule) -> bool:
        """Raise the price of each such visit that is rejected; say whether there was one."""
        paid = [index for index in self._prices if schedule[index] is None]
        for index in paid:
            self._prices[index] *= RISE
        return bool(paid)


def _first_price(craft: Craft) -> float:
    """On top of what the visit costs at the least, or an overdue one would always be rejected."""
    least = craft.delay_cost(craft.earliest, craft.earliest + craft.service) + craft.change
    return least + GRACE * craft.service * (craft.arrival_rate + craft.departure_rate)
