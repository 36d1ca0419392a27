"""Sheets through the real daemon and the commands."""

import json
import subprocess
import sys

import openpyxl

from hangard.reading.files import read_plan
from tests.cli.commands import invoke
from tests.operations.lists import workbook
from tests.service.sites import Site, in_hours, wait_for
from tests.support import SHARED, needs_shared

HEADERS = ["ID", "Aircraft type", "ETA", "Service hours"]


def slots(*names, hours=10):
    return workbook(Slots=[HEADERS, *([name, "G650", "2150-03-06", hours] for name in names)])


def effects(receipt):
    return [result["effect"] for result in receipt["results"]]


def requests(plan):
    return sorted((*plan.problem.requests, *plan.deferred), key=lambda request: request.id)


@needs_shared
def test_a_list_saved_five_ways_gives_the_same_requests_and_changes_nothing_again(tmp_path):
    found = {}
    for path in (path for path in (SHARED / "sheets").iterdir() if path.suffix != ".toml"):
        site = Site(tmp_path / path.name)
        site.configure(hangar=(SHARED / "sheets/hangard.toml").read_text("utf-8"))
        for name in (path.name, f"again-{path.name}"):
            (site.inbox / name).write_bytes(path.read_bytes())
        assert site.once() == 0
        receipts = (site.receipt(name) for name in (path.name, f"again-{path.name}"))
        assert sorted(effects(receipt).count("changed") for receipt in receipts) == [0, 4]
        found[path.name] = requests(site.latest())
    assert len(found) == 6 and len(found["clean.json"]) == 3
    assert all(each == found["clean.json"] for each in found.values())


def test_saving_as_excel_does_loses_and_doubles_nothing(site):
    site.start()
    lock, unnamed = site.inbox / "~$slots.xlsx", site.inbox / "7A3F1B00"
    lock.write_bytes(b"\x07planner")
    for content in (slots("A"), slots("A", "B")):
        site.receipt_path("slots.xlsx").unlink(missing_ok=True)
        unnamed.write_bytes(content[:100])
        assert (
            site.command(
                "send", "closure", "C", f"from={in_hours(1)}", f"to={in_hours(2)}"
            ).returncode
            == 0
        )
        unnamed.write_bytes(content)
        unnamed.rename(site.inbox / "slots.xlsx")
        receipt = site.receipt("slots.xlsx")
    assert effects(receipt) == ["unchanged", "changed"]
    assert (site.outbox / "sheets/slots.xlsx").read_bytes() == content
    assert [path.name for path in site.inbox.iterdir()] == [lock.name]
    assert not any((site.outbox / "refused").iterdir())

    plan = site.plan_where(lambda plan: len(plan.deferred) == 2)
    table = site.outbox / "latest.xlsx"
    wait_for(lambda: table.exists() and openpyxl.load_workbook(table).active.max_row == 3)
    assert effects(json.loads(site.command("submit", table).stdout)) == ["unchanged"] * 2
    assert site.latest().version == plan.version


def test_send_submits_one_message_or_says_at_once_what_is_wrong(site):
    site.start()
    fields = ("aircraft_type=G650", f"eta={in_hours(0)}", "service_hours=2 days", "note=a=b")
    assert effects(json.loads(site.command("send", "request", "WO-7", *fields).stdout)) == [
        "changed"
    ]
    [request] = site.plan_with("WO-7").problem.requests
    assert (request.service_hours, request.note) == (48, "a=b")
    assert site.command("send", "rolled_in", "WO-7").returncode == 0
    site.plan_where(lambda plan: plan.problem.parked)
    assert site.command("send", "cancel", "WO-7").returncode == 1
    assert len(site.events("refused")) == 1
    for arguments, error in (
        (("progress", "WO-7", "remaning_hours=3"), "did you mean 'remaining_hours'?"),
        (("update", "WO-7", "eta=2028-03-06", "08:00"), "'08:00' is not FIELD=VALUE"),
        (("update", "WO-7", "note=a", "note=b"), "note: is given twice"),
    ):
        result = invoke("send", *arguments, "--config", site.config)
        assert result.exit_code == 2 and error in result.stderr
    assert len(site.events("refused")) == 1


def test_the_workbook_of_init_is_filled_in_quoted_and_solved_without_a_daemon(tmp_path):
    invoke("init", tmp_path)
    book = openpyxl.load_workbook(file := tmp_path / "slots.xlsx")
    for column, cell in enumerate(["WO-1", "Challenger 350", in_hours(100), 72], start=1):
        book["Slots"].cell(2, column, cell)
    book.save(file)
    filled = file.read_bytes()
    invoke("init", tmp_path)
    assert file.read_bytes() == filled

    quote = json.loads(
        invoke("quote", file, "--config", tmp_path, "--json", "--time-limit", 1).stdout
    )
    assert ([visit["id"] for visit in quote["visits"]], quote.get("warnings")) == (["WO-1"], None)
    for name in ("plan.json", "plan.html"):
        result = invoke(
            "solve", file, "--config", tmp_path, "--method", "ach", "--out", tmp_path / name
        )
        assert (result.exit_code, result.stderr) == (0, "")
    assert read_plan(tmp_path / "plan.json").problem.requests[0].aircraft_type == "CL35"
    assert (tmp_path / "plan.html").read_text().lower().startswith("<!doctype html>")
    assert not any((tmp_path / "state").iterdir())
    assert "add --config" in invoke("solve", file).stderr


def test_the_daemon_loads_nothing_for_sheets_until_one_comes():
    code = "import sys, hangard.cli.app, hangard.service.daemon; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True
    ).stdout.split()
    assert "hangard.service.daemon" in loaded
    assert not {"openpyxl", "xlrd", "chardet", "hangard.operations.sheets.reader"} & {*loaded}
