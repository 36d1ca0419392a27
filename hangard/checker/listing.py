"""The rule `listing`, without which no other can be judged."""

from collections import Counter

from hangard.checker.violation import Violations, broken
from hangard.model.plan import Plan, Visit
from hangard.model.problem import Problem


def listing_faults(plan: Plan) -> Violations:
    """Each aircraft is listed once, with a status that suits it and all that the status needs."""
    problem = plan.problem
    is_parked = {entry.id: True for entry in problem.parked}
    is_parked |= {entry.id: False for entry in problem.requests}
    listed = Counter(visit.id for visit in plan.visits)
    for name in is_parked:
        if listed[name] != 1:
            yield broken("listing", name, f"is listed {listed[name]} times, not once")
    for visit in plan.visits:
        if visit.id not in is_parked:
            yield broken("listing", visit.id, "is not an aircraft of the problem")
        elif is_parked[visit.id] != (visit.status == "parked"):
            yield broken("listing", visit.id, f"cannot have the status {visit.status}")
        elif visit.status != "rejected" and (lack := _lack(visit, problem)):
            yield broken("listing", visit.id, lack)


def _lack(visit: Visit, problem: Problem) -> str | None:
    timed = visit.roll_out and (visit.roll_in or visit.status == "parked")
    if visit.x is None or visit.y is None or not timed:
        return "lacks a place or a time"
    if visit.hangar is None and len(problem.hangars) > 1:
        return "names no hangar, and the site has several"
    if problem.hangar_number(visit.hangar) is None:
        return f"is in {visit.hangar}, which is not a hangar of the site"
    return None
