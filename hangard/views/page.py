"""The plan as one HTML file that needs no server and no network."""

from base64 import b64encode
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from hashlib import sha256
from zoneinfo import ZoneInfo

from hangard.model.cost import plan_cost
from hangard.model.feedback import Feedback
from hangard.model.plan import Plan, movements_of
from hangard.model.rules import Violation
from hangard.views.concerns import concerns_of
from hangard.views.floor_drawing import drawing
from hangard.views.page_data import page_data
from hangard.views.phrases import moment
from hangard.views.shown_visits import shown_visits
from hangard.views.templating import TEMPLATES, sources

STYLES = ("floor.css", "page.css", "timeline.css", "gantt.css", "tables.css", "print.css")
SCRIPTS = (
    "state.js",
    "times.js",
    "timeline.js",
    "floor.js",
    "details.js",
    "gantt.js",
    "tables.js",
    "summary.js",
    "tow_sheet.js",
    "refresh.js",
    "start.js",
)
"""These run in this order as one module, so each sees the names of those before it."""


def page(
    plan: Plan, violations: list[Violation], at: datetime | None, feedback: Sequence[Feedback]
) -> str:
    problem, entries = plan.problem, shown_visits(plan)
    zone = ZoneInfo(problem.hangar.timezone)
    probe, script = sources("scripts", ["probe.js"]), sources("scripts", SCRIPTS)
    return TEMPLATES.get_template("page.html").render(
        drawing(plan, entries, at or problem.now),
        plan=plan,
        cost=plan_cost(problem, plan.visits),
        violations=violations,
        concerns=concerns_of(plan),
        feedback=feedback,
        movements=movements_of(plan.visits),
        numbers={entry.id: number for number, entry in enumerate(entries)},
        when=partial(moment, zone=zone, now=problem.now),
        published=moment(plan.published_at or problem.now, zone),
        data=page_data(plan, entries, at),
        stamp=_digest(f"{plan.to_json()!a}{list(feedback)!a}{script}"),
        styles=sources("styles", STYLES),
        probe=probe,
        script=script,
        allowed_scripts=[_digest(probe), _digest(script)],
    )


def _digest(text: str) -> str:
    return b64encode(sha256(text.encode()).digest()).decode()
