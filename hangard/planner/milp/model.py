"""The tight MILP: its variables, one function for each rule, and its objective.

Each coordinate and time is measured from the least value in its range, in metres or hours. A
rejected request rests at those least values and takes no option, so it is in nobody's way.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import pyomo.environ as pyo

from hangard.planner.instance import METRE, Instance, Schedule
from hangard.planner.milp.choices import Menu, candidates, is_given
from hangard.planner.milp.highs import add_rule
from hangard.planner.milp.relations import (
    AXES,
    ZERO,
    Choice,
    Lag,
    Option,
    Quantity,
    ranges_of,
    values_of,
    waits,
    work,
)

HOUR = 3600
UNIT = {"x": METRE, "y": METRE, "roll_in": HOUR, "roll_out": HOUR}

Rows = Iterator[Any]


class Model:
    """The variables, for an instance with windows and a known plan that costs `cost`."""

    def __init__(self, instance: Instance, menus: Mapping[Choice, Menu], cost: float) -> None:
        self.instance, self.menus, self.cost = instance, menus, cost
        self.crafts, self.ranges = candidates(instance), ranges_of(instance)
        quantities = [(axis, i) for i in self.crafts for axis in AXES]
        picks = [(choice, option) for choice, menu in menus.items() for option in menu]

        self.pyomo = m = pyo.ConcreteModel()
        m.accept = pyo.Var(self.crafts, domain=pyo.Binary)
        m.offset = pyo.Var(quantities, bounds=lambda _, *quantity: (0, self.span(quantity)))
        m.overdue = pyo.Var(self.crafts, domain=pyo.NonNegativeReals)
        m.take = pyo.Var(range(len(picks)), domain=pyo.Binary)

        self.accept, self.overdue = dict(m.accept.items()), dict(m.overdue.items())
        self.offset = {ZERO: 0, **m.offset}
        self.take: dict[Choice, dict[Option, Any]] = {choice: {} for choice in menus}
        for (choice, option), binary in zip(picks, m.take.values(), strict=True):
            self.take[choice][option] = binary
        for i in self.crafts:
            if instance.crafts[i].reject > cost:  # rejecting it alone would lose to the known plan
                self.accept[i].fix(1)

    def span(self, quantity: Quantity) -> float:
        return self.offset_of(quantity, self.ranges[quantity][1])

    def offset_of(self, quantity: Quantity, value: int) -> float:
        return (value - self.ranges[quantity][0]) / UNIT[quantity[0]]

    def overdue_at(self, i: int, roll_out: int) -> float:
        """The hours of departure delay beyond those that the request cannot avoid."""
        return max(0, roll_out - self.due(i)) / HOUR

    def due(self, i: int) -> int:
        return max(self.instance.crafts[i].etd, self.ranges["roll_out", i][0])

    def lead(self, lag: Lag) -> float:
        """By how much the lag wants the second offset to exceed the first."""
        amount = self.ranges[lag.first][0] + lag.amount - self.ranges[lag.second][0]
        return amount / UNIT[lag.first[0] if lag.second == ZERO else lag.second[0]]

    def load(self, schedule: Schedule) -> None:
        """Give every variable its value in a valid schedule that keeps the windows."""
        values = values_of(schedule)
        for i in self.crafts:
            slot = schedule[i]
            self.accept[i].value = int(slot is not None)
            self.overdue[i].value = self.overdue_at(i, slot.roll_out) if slot else 0
            for quantity in ((axis, i) for axis in AXES):
                offset = self.offset_of(quantity, values[quantity]) if slot else 0
                self.offset[quantity].value = offset
        for choice, binaries in self.take.items():
            held = choice.nearest(values) if all(schedule[i] for i in choice.crafts) else None
            for option, binary in binaries.items():
                binary.value = int(option == held)

    def accepted(self) -> set[int]:
        return {i for i, binary in self.accept.items() if binary.value > 0.5}

    def taken(self) -> list[tuple[Choice, Option]]:
        picks = ((c, option, z) for c, take in self.take.items() for option, z in take.items())
        return [(choice, option) for choice, option, binary in picks if binary.value > 0.5]


def certain_lags(m: Model) -> Rows:
    """Work takes its time, and a parked aircraft waits for the parked one in front."""
    for lag in (*(work(m.instance, i) for i in m.crafts), *waits(m.instance)):
        yield m.offset[lag.first] + m.lead(lag) <= m.offset[lag.second]


def departure_delay(m: Model) -> Rows:
    """The slack before the ETD is scaled by acceptance, so half a request gets only half of it."""
    for i in m.crafts:
        slack = m.offset_of(("roll_out", i), min(m.due(i), m.ranges["roll_out", i][1]))
        yield m.overdue[i] >= m.offset["roll_out", i] - slack * m.accept[i]


def one_option(m: Model) -> Rows:
    """A choice takes one option if all its crafts are accepted, and none otherwise."""
    for choice, binaries in m.take.items():
        taken = sum(binaries.values())
        yield taken >= sum(m.accept[i] for i in choice.crafts) - len(choice.crafts) + 1
        if binaries:
            yield from (taken <= m.accept[i] for i in choice.crafts)


def options_hold(m: Model) -> Rows:
    """The lags of a taken option hold.

    Otherwise the first offset exceeds the second by at most its own span, and not at all if its
    craft is rejected: the smallest big-M that is valid.
    """
    for binaries in m.take.values():
        for option, taken in binaries.items():
            for lag in option.lags:
                if not is_given(lag, m.ranges):
                    first, second = m.offset[lag.first], m.offset[lag.second]
                    idle = 0 if lag.first == ZERO else m.accept[lag.first[1]] - taken
                    yield first + m.lead(lag) * taken <= second + m.span(lag.first) * idle


def options_delay(m: Model) -> Rows:
    """A cut: an option forces a least delay, which its big-M rows hide while it is fractional."""
    for choice, menu in m.menus.items():
        binaries = m.take[choice]
        for i in choice.crafts:
            late_in = {o: m.offset_of(("roll_in", i), at["roll_in", i]) for o, at in menu.items()}
            late_out = {o: m.overdue_at(i, at["roll_out", i]) for o, at in menu.items()}
            for delay, hours in ((m.offset["roll_in", i], late_in), (m.overdue[i], late_out)):
                if any(hours.values()):
                    yield delay >= sum(hours[o] * binaries[o] for o in menu if hours[o])


def objective(m: Model, least_change: float) -> Any:
    """Rejections, delays and changes. A change costs at least `least_change`, to be noticed."""
    at_home = {
        choice.crafts[0]: binary
        for choice, binaries in m.take.items()
        for option, binary in binaries.items()
        if option.kind == "home"
    }
    costs: list[Any] = [craft.reject for craft in m.instance.crafts]
    for i in m.crafts:
        craft, accept = m.instance.crafts[i], m.accept[i]
        # Any price above the known plan's cost forbids a change; a huge one would only add noise.
        change = min(max(craft.change, least_change), 2 * m.cost) if craft.change else 0
        costs[i] = (
            (0 if accept.fixed else craft.reject * (1 - accept))
            + craft.delay_cost(craft.earliest, craft.earliest + craft.service) * accept
            + change * (accept - at_home.get(i, 0))
            + _hourly(craft.arrival_rate, m.span(("roll_in", i))) * m.offset["roll_in", i]
            + _hourly(craft.departure_rate, m.overdue_at(i, craft.latest_out)) * m.overdue[i]
        )
    return sum(costs)


def _hourly(rate: float, most_hours: float) -> float:
    """A delay that the windows rule out needs no price, which keeps huge ones out of the model."""
    return rate * HOUR if most_hours else 0


def add_rules(m: Model, rules: Iterable[Callable[[Model], Rows]], over: Callable[[], bool]) -> None:
    for rule in rules:
        add_rule(m.pyomo, rule.__name__, rule(m), over)


RULES = (certain_lags, departure_delay, one_option, options_hold, options_delay)
