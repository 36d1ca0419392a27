"""Plans written out visit by visit. Times are hours after `NOW`."""

from hangard import Plan, check
from hangard.model.cost import plan_cost
from hangard.model.plan import Movement, Visit
from hangard.model.problem import Published
from tests.support import at


def stay(name, x=5, y=5, start=0, end=10, **fields):
    times = {"roll_in": at(start), "roll_out": at(end)}
    return Visit(id=name, status="accepted", x=x, y=y, **times, **fields)


def standing(name, x=5, y=5, end=10, **fields):
    return Visit(id=name, status="parked", x=x, y=y, roll_out=at(end), **fields)


def rejected(name):
    return Visit(id=name, status="rejected")


def held(hold, **fields):
    return [Published(id="a", status="accepted", x=5, y=5, roll_in=at(0), hold=hold, **fields)]


def roll_in(name, hours, *tow_aside, **fields):
    return Movement(at=at(hours), id=name, kind="roll_in", tow_aside=tow_aside, **fields)


def roll_out(name, hours, *tow_aside, **fields):
    return Movement(at=at(hours), id=name, kind="roll_out", tow_aside=tow_aside, **fields)


def plan(given, *visits, **fields):
    cost = plan_cost(given, visits, fields.get("movements", ()))
    return Plan(problem=given, visits=visits, **{"cost": cost} | fields)


def faults(checked):
    return [violation.text for violation in check(checked)]
