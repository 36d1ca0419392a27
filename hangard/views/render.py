"""The way into the views: choose one by a file's ending."""

from collections.abc import Sequence
from datetime import datetime

from hangard.checker import check
from hangard.model.feedback import Feedback
from hangard.model.plan import Plan
from hangard.views.csv_table import csv_table
from hangard.views.ical_feed import ical_feed
from hangard.views.page import page
from hangard.views.picture import picture
from hangard.views.shown_alerts import ShownAlert, shown_alerts
from hangard.views.shown_plan import ShownPlan, Undrawable

__all__ = ["ENDINGS", "Undrawable", "render"]

ENDINGS = (".html", ".svg", ".csv", ".ics", ".xlsx")
YEARS = range(1970, 9000)
"""Years that can be shown in any time zone, with room for a chart's margins."""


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
    shown = ShownPlan(plan)
    match ending.lower():
        case ".html":
            return page(shown, violations, at, feedback).encode()
        case ".svg":
            return picture(shown, bool(violations), at or plan.problem.now).encode()
        case ".csv":
            return csv_table(shown)
        case ".ics":
            return ical_feed(shown)
        case ".xlsx":
            from hangard.views.xlsx_workbook import xlsx_workbook  # XlsxWriter is slow to import.

            broken = [ShownAlert("critical", None, "broken_rule", v.text) for v in violations]
            return xlsx_workbook(shown, broken + shown_alerts(plan))
    raise Undrawable(f"the ending {ending!r} is not one of {', '.join(ENDINGS)}")


def _require_showable_times(plan: Plan, at: datetime | None) -> None:
    times = [at, plan.published_at]
    times += [t for old in plan.problem.published for t in (old.roll_in, old.roll_out)]
    times += [t for v in plan.visits for t in (v.roll_in, v.roll_out)]
    times += [t for v in plan.visits if v.offer for t in (v.offer.roll_in, v.offer.roll_out)]
    for time in times:
        if time and time.year not in YEARS:
            raise Undrawable(f"{time.isoformat()} is not in the years {YEARS[0]} to {YEARS[-1]}")
