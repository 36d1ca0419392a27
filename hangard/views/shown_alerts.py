"""What a planner should look at in a plan: its alerts, and what went wrong in making it."""

from typing import NamedTuple

from hangard.model.plan import Plan

SEVERITIES = ("critical", "warning", "notice")


class ShownAlert(NamedTuple):
    severity: str
    id: str | None
    kind: str
    text: str


def shown_alerts(plan: Plan) -> list[ShownAlert]:
    """The worst first. An alert that does not say how bad it is counts as a warning."""
    found = [ShownAlert(a.severity or "warning", a.id, a.kind, a.text) for a in plan.alerts]
    found += [
        ShownAlert(
            "notice", None, "solver_fault", f"Part of the solver failed, and was ignored: {fault}"
        )
        for fault in (plan.solver.faults if plan.solver else ())
    ]
    return sorted(found, key=lambda alert: SEVERITIES.index(alert.severity))
