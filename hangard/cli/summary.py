"""A plan in a screenful: who stands where and when, why not otherwise, and what it costs."""

from collections import Counter
from zoneinfo import ZoneInfo

from hangard.cli.terminal import local_time, money, plain, say, show_table
from hangard.model.plan import Plan, Visit

_MOST_LINES = 50
_STYLES = {"parked": "blue", "accepted": "green", "rejected": "red"}
_HEADINGS = ("Visit", "Type", "Status", "x", "y", "Roll-in", "Roll-out")


def show_plan(plan: Plan, *, err: bool = False) -> None:
    zone = ZoneInfo(plan.problem.hangar.timezone)
    visits = sorted(
        plan.visits,
        key=lambda visit: (visit.status == "rejected", visit.roll_in or plan.problem.now),
    )
    if visits:
        types = {aircraft.id: aircraft.aircraft_type for aircraft in plan.problem.aircraft}
        show_table(_HEADINGS, (_row(v, types[v.id], zone) for v in visits[:_MOST_LINES]), err=err)
        _show_rest(len(visits), "visits", err)
        say(f"Places are in metres, times in {zone}.", style="dim", err=err)
        say(err=err)
    if reasons := [_reason(visit, zone) for visit in visits if visit.reason]:
        for reason in reasons[:_MOST_LINES]:
            say(reason, err=err)
        _show_rest(len(reasons), "reasons", err)
        say(err=err)
    counts = Counter[str](visit.status for visit in visits)
    say(", ".join(f"{counts[status]:,} {status}" for status in _STYLES) + ".", err=err)
    say(_cost(plan), style="bold", err=err)
    say(_proof(plan), err=err)


def _show_rest(count: int, what: str, err: bool) -> None:
    if count > _MOST_LINES:
        rest = f"These are {_MOST_LINES} of {count:,} {what}; `hangard render` shows them all."
        say(rest, style="dim", err=err)


def _row(visit: Visit, aircraft_type: str | None, zone: ZoneInfo) -> list[object]:
    return [
        visit.id,
        aircraft_type,
        plain(visit.status, _STYLES[visit.status]),
        *(None if metres is None else f"{metres:.1f}" for metres in (visit.x, visit.y)),
        *(local_time(time, zone) for time in (visit.roll_in, visit.roll_out)),
    ]


def _reason(visit: Visit, zone: ZoneInfo) -> str:
    offer = f" It would fit from {local_time(visit.offer.roll_in, zone)}." if visit.offer else ""
    return f"{visit.id}: {visit.reason}{offer}"


def _cost(plan: Plan) -> str:
    cost = plan.cost
    changes = f" Changes cost {money(cost.changes)} more." if cost.changes else ""
    return (
        f"Cost {money(cost.total)}: rejections {money(cost.rejection)}, "
        f"late roll-ins {money(cost.arrival_delay)}, "
        f"late roll-outs {money(cost.departure_delay)}.{changes}"
    )


def _proof(plan: Plan) -> str:
    took = f" after {plan.solver.seconds:.2f} s" if plan.solver else ""
    if plan.status == "optimal":
        return f"Proven optimal{took}."
    if not plan.lower_bound:
        return f"Feasible{took}, with no bound on how much a better plan might save."
    return (
        f"Feasible{took}: no plan costs less than {money(plan.lower_bound)} (gap {plan.gap:.2%})."
    )
