"""What a plan costs."""

from collections.abc import Iterable
from datetime import datetime

from hangard.model.floor import TOLERANCE
from hangard.model.plan import Cost, Visit
from hangard.model.problem import Parked, Problem, Published, Request
from hangard.model.values import HOUR


def hours_late(actual: datetime | None, due: datetime) -> float:
    return max(0.0, (actual - due) / HOUR) if actual else 0.0


def visit_cost(aircraft: Parked | Request, visit: Visit) -> Cost:
    """The penalties that one visit incurs, change penalties aside."""
    if isinstance(aircraft, Request) and visit.status == "rejected":
        return Cost(total=aircraft.reject_penalty, rejection=aircraft.reject_penalty)
    departure = aircraft.departure_delay_penalty * hours_late(visit.roll_out, aircraft.etd)
    arrival = 0.0
    if isinstance(aircraft, Request):
        arrival = aircraft.arrival_delay_penalty * hours_late(visit.roll_in, aircraft.eta)
    return Cost(total=arrival + departure, arrival_delay=arrival, departure_delay=departure)


def same_place(one: Visit | Published, other: Visit | Published) -> bool:
    if one.x is None or one.y is None or other.x is None or other.y is None:
        return False
    return max(abs(one.x - other.x), abs(one.y - other.y)) <= TOLERANCE


def is_changed(visit: Visit, published: Published) -> bool:
    """Whether a request's acceptance, roll-in or place differs from what was published."""
    if "parked" in (visit.status, published.status):
        return False
    if "rejected" in (visit.status, published.status):
        return visit.status != published.status
    return visit.roll_in != published.roll_in or not same_place(visit, published)


def plan_cost(problem: Problem, visits: Iterable[Visit]) -> Cost:
    """The cost of visits that list each aircraft of the problem once."""
    by_id = {visit.id: visit for visit in visits}
    parts = [visit_cost(aircraft, by_id[aircraft.id]) for aircraft in problem.aircraft]
    changed = sum(is_changed(by_id[old.id], old) for old in problem.published if old.id in by_id)
    return Cost(
        total=_money(part.total for part in parts),
        rejection=_money(part.rejection for part in parts),
        arrival_delay=_money(part.arrival_delay for part in parts),
        departure_delay=_money(part.departure_delay for part in parts),
        changes=_money([changed * problem.change_penalty]),
    )


def is_proven(cost: float, lower_bound: float | None) -> bool:
    """Whether a cost is within one millionth of a lower bound, which `optimal` means."""
    return lower_bound is not None and cost - lower_bound <= 1e-6 * cost


def _money(amounts: Iterable[float]) -> float:
    """A sum without the noise of binary fractions."""
    return round(sum(amounts), 6)
