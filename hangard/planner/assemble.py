"""From a schedule back to a plan, in metres and dates."""

from datetime import datetime, timedelta
from typing import Any

from hangard.model.cost import is_proven, plan_cost
from hangard.model.plan import Offer, Plan, Solver, Visit, movements_of
from hangard.model.problem import Parked, Problem
from hangard.planner.instance import METRE, TIE_BREAK, Instance, Schedule, Slot, instance_of
from hangard.planner.reasons import Explainer
from hangard.planner.tidy import tidied


def plan_of(
    problem: Problem, instance: Instance, schedule: Schedule, bound: float, solver: Solver
) -> Plan:
    floor = tidied(problem, instance, schedule)
    explainer = Explainer(problem, floor)
    unheld = (
        instance_of(problem.model_copy(update={"published": ()})) if problem.published else instance
    )
    visits = []
    facts: dict[str, Any]
    for index, (aircraft, slot) in enumerate(zip(problem.aircraft, floor.slots, strict=True)):
        reason, causes = explainer.explain(index)
        if slot is None:
            free = floor.earliest_slot(unheld.crafts[index])
            facts = {
                "status": "rejected",
                "offer": Offer(**_facts(problem, free)) if free else None,
            }
        elif isinstance(aircraft, Parked):
            roll_out = _time(problem, slot.roll_out)
            facts = {"status": "parked", "x": aircraft.x, "y": aircraft.y, "roll_out": roll_out}
        else:
            facts = {"status": "accepted", **_facts(problem, slot)}
        visits.append(Visit(id=aircraft.id, reason=reason, causes=causes, **facts))
    cost = plan_cost(problem, visits)
    if not problem.change_penalty:  # the solvers' bound may include a tie-break for each visit
        bound -= TIE_BREAK * len(problem.published)
    lower_bound = min(cost.objective, max(0.0, round(bound, 6)))
    return Plan(
        status="optimal" if is_proven(cost.objective, lower_bound) else "feasible",
        cost=cost,
        lower_bound=lower_bound,
        solver=solver,
        visits=tuple(visits),
        movements=movements_of(tuple(visits)),
        problem=problem,
    )


def _facts(problem: Problem, slot: Slot) -> dict[str, Any]:
    return {
        "x": slot.x / METRE,
        "y": slot.y / METRE,
        "roll_in": _time(problem, slot.roll_in),
        "roll_out": _time(problem, slot.roll_out),
    }


def _time(problem: Problem, seconds: int) -> datetime:
    return problem.now + timedelta(seconds=seconds)
