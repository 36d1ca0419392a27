"""The way into the views: choose one by a file's ending."""

from collections.abc import Sequence
from datetime import datetime

from hangard.model.feedback import Feedback
from hangard.model.plan import Plan
from hangard.model.rules import check
from hangard.views.csv_table import csv_table
from hangard.views.floor_drawing import picture
from hangard.views.ical_feed import ical_feed
from hangard.views.page import page

ENDINGS = (".html", ".svg", ".csv", ".ics")
YEARS = range(1970, 9000)
"""Years that can be shown in any time zone, with room for a chart's margins."""


class Undrawable(ValueError):
    """The plan cannot be shown in the way that was asked for."""


def render(
    plan: Plan, ending: str, at: datetime | None = None, feedback: Sequence[Feedback] = ()
) -> bytes:
    """The content of a file with this ending.

    `at` is the time that the picture shows and that the page opens at. The page also lists the
    `feedback` on recent files. A plan that breaks rules is shown as it is, unless it does not even
    say where and when each aircraft stands.
    """
    violations = check(plan)
    if gaps := [violation.text for violation in violations if violation.rule == "listing"]:
        more = f" (and {len(gaps) - 3} more)" if len(gaps) > 3 else ""
        raise Undrawable(f"visits: {'; '.join(gaps[:3])}{more}")
    _require_showable_times(plan, at)
    match ending.lower():
        case ".html":
            return page(plan, violations, at, feedback).encode()
        case ".svg":
            return picture(plan, violations, at or plan.problem.now).encode()
        case ".csv":
            return csv_table(plan)
        case ".ics":
            return ical_feed(plan)
    raise Undrawable(f"the ending {ending!r} is not one of {', '.join(ENDINGS)}")


def _require_showable_times(plan: Plan, at: datetime | None) -> None:
    times = [at, plan.published_at]
    times += [t for old in plan.problem.published for t in (old.roll_in, old.roll_out)]
    times += [t for v in plan.visits for t in (v.roll_in, v.roll_out)]
    times += [t for v in plan.visits if v.offer for t in (v.offer.roll_in, v.offer.roll_out)]
    for time in times:
        if time and time.year not in YEARS:
            raise Undrawable(f"{time.isoformat()} is not in the years {YEARS[0]} to {YEARS[-1]}")
