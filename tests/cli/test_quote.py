"""`hangard quote`, beside the real daemon."""

import json
import subprocess
import time
from datetime import UTC, datetime, timedelta

import pytest

from tests.cli.commands import PATIENCE, PROGRAM, invoke

CONFIG = '[hangar]\nwidth = 65\nlength = 60\nbuffer = 5\n[planning]\nmethod = "milp"\n'
NEXT_WEEK = datetime.now(UTC) + timedelta(days=7)


@pytest.fixture
def site(tmp_path):
    (tmp_path / "hangard.toml").write_text(CONFIG)
    return tmp_path


def whole_floor(site, name, **fields):
    request = {"type": "request", "id": name, "eta": NEXT_WEEK.isoformat(), "service_hours": 200}
    path = site / f"{name}.json"
    path.write_text(json.dumps(request | {"width": 48, "length": 49} | fields))
    return path


def proven_plan(site, visits):
    deadline, latest = time.monotonic() + PATIENCE, site / "outbox/latest.json"
    while time.monotonic() < deadline:
        plan = json.loads(latest.read_bytes()) if latest.exists() else None
        if plan and plan["status"] == "optimal" and len(plan["visits"]) == visits:
            return plan
        time.sleep(0.05)
    raise AssertionError("no proven plan was published")


def test_a_quote_changes_nothing_and_equals_what_submitting_then_gives(site):
    first, vip = whole_floor(site, "first"), whole_floor(site, "vip", reject_penalty=5000)
    with subprocess.Popen([*PROGRAM, "run", "--config", site], stderr=subprocess.DEVNULL) as daemon:
        try:
            (site / "inbox").mkdir(exist_ok=True)
            first.rename(site / "inbox/first.json")
            before = proven_plan(site, visits=1)
            table = invoke("quote", vip, "--config", site).stdout
            quote = json.loads(invoke("quote", vip, "--config", site, "--json").stdout)
            assert proven_plan(site, visits=1) == before
            assert invoke("submit", vip, "--config", site).exit_code == 0
            after = proven_plan(site, visits=2)
        finally:
            daemon.terminate()
    assert quote["proven"]
    assert (quote["plan"]["visits"], quote["cost_after"]) == (after["visits"], after["cost"])
    assert "first is now rejected" in table
    assert "Cost: 0 now, 1,000 then (+1,000; proven)" in table


def test_a_site_that_has_never_run_can_quote_and_is_left_untouched(site):
    file = whole_floor(site, "[bold]wide", width=60)
    result = invoke("quote", file, "--config", site)
    assert "[bold]wide: Rejected: it measures 60 x 49 m" in result.stdout
    assert {path.name for path in site.iterdir()} == {"hangard.toml", file.name}


@pytest.mark.parametrize(
    ("content", "status", "cause"),
    [
        ('{"type": "confirm", "id": "x"}', 1, "no request with this id is known"),
        ('{"type": "confrim", "id": "x"}', 1, "did you mean 'confirm'?"),
        (None, 2, "news.json"),
    ],
)
def test_a_file_that_would_be_refused_gets_the_cause(site, content, status, cause):
    if content:
        (site / "news.json").write_text(content)
    result = invoke("quote", site / "news.json", "--config", site)
    assert (result.exit_code, cause in result.stderr) == (status, True)
