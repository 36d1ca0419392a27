"""What a planner should look at in a plan: its alerts, and what went wrong in making it."""

from typing import NamedTuple

from hangard.model.plan import Plan

SEVERITIES = ("critical", "warning", "notice")


class Concern(NamedTuple):
    severity: str
    id: str | None
    kind: str
    text: str


def concerns_of(plan: Plan) -> list[Concern]:
    """The worst first. An alert that does not say how bad it is counts as a warning."""
    found = [Concern(a.severity or "warning", a.id, a.kind, a.text) for a in plan.alerts]
    found += [
        Concern(
            "notice", None, "solver_fault", f"Part of the solver failed, and was ignored: {fault}"
        )
        for fault in (plan.solver.faults if plan.solver else ())
    ]
    return sorted(found, key=lambda concern: SEVERITIES.index(concern.severity))
