import io
import subprocess
import sys

import openpyxl
import pytest

from hangard.model.plan import Alert
from hangard.views.render import render
from tests.support import problem, request
from tests.views.plans import HOSTILE, busy_plan, inside, plan_of, plan_saying, site_plan


def workbook(plan):
    return openpyxl.load_workbook(io.BytesIO(render(plan, ".xlsx")))


def rows(sheet):
    headers, *lines = sheet.values
    return [dict(zip(headers, line, strict=True)) for line in lines]


@pytest.mark.parametrize("plan", [busy_plan(), plan_of(problem())])
def test_each_worksheet_has_a_frozen_header_and_a_filter_over_all_its_rows(plan):
    book = workbook(plan)
    assert book.sheetnames == ["Visits", "Tows", "Alerts"]
    for sheet in book:
        assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("B2", sheet.dimensions)


def test_times_are_dates_on_the_sites_clock_and_figures_are_numbers():
    deep = rows(workbook(busy_plan())["Visits"])[1]
    assert (deep["ID"], deep["Roll in"].isoformat()) == ("deep", "2027-01-04T12:00:00")
    assert (deep["X"], deep["Cost"], deep["Offer roll in"]) == (5, 180, None)


def test_the_tows_name_the_hangar_and_the_order_of_towing_out():
    tows = rows(workbook(site_plan())["Tows"])
    assert [tow["Time"] for tow in tows] == sorted(tow["Time"] for tow in tows)
    assert [
        (tow["Move"], tow["Registration"], tow["Hangar"], tow["First tow out"])
        for tow in tows
        if tow["First tow out"]
    ] == [("out", "D-DEEP", "Jets", "D-FRNT, then D-MIDL")]


def test_a_broken_rule_heads_the_alerts():
    given = problem(request("a", registration="D-AAAA"))
    alert = Alert(id="a", kind="overrun", text="a overruns", severity="notice")
    broken, overrun = rows(
        workbook(plan_of(given, inside("a", 0, 5, 0, 10), alerts=[alert]))["Alerts"]
    )
    assert (broken["Severity"], broken["Kind"]) == ("critical", "broken_rule")
    assert list(overrun.values()) == ["notice", "D-AAAA", "a", "overrun", "a overruns"]


@pytest.mark.parametrize(
    "text", [*HOSTILE, "=1+1", "{=SUM(A1)}", "0042", "mailto:a@example.org", "<r><t>&</r>"]
)
def test_users_text_stays_text(text):
    for sheet in workbook(plan_saying(text)):
        cells = [cell for line in sheet for cell in line if cell.value == text]
        assert len(cells) >= 3
        assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_the_library_is_not_imported_until_a_workbook_is_made():
    code = "import sys, hangard.service.daemon; sys.exit('xlsxwriter' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
