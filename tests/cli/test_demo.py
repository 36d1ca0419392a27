import json
import re
import shlex
import shutil
from collections import Counter
from datetime import UTC, datetime

import pytest

from hangard.cli import sample_site
from hangard.cli.init import set_up_site
from hangard.operations.files import read_delivery
from hangard.operations.what_if.memory_site import MemorySite
from hangard.planner.solve import solve
from hangard.reading.files import read_plan
from hangard.service.storage.lock import locked
from tests.cli.commands import invoke, run
from tests.support import assert_valid


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    result = run("demo", cwd=folder)
    assert result.returncode == 0, result.stderr
    return folder / "hangard-demo", result.stdout


@pytest.fixture
def site(first_run, tmp_path):
    return shutil.copytree(first_run[0], tmp_path / "hangard-demo")


def test_the_demo_publishes_a_proven_plan_with_something_of_everything(first_run):
    site, output = first_run
    plan = read_plan(site / "outbox/latest.json")
    assert_valid(plan)
    assert (plan.status, plan.alerts) == ("optimal", ())
    assert Counter(v.status for v in plan.visits) == {"parked": 4, "accepted": 7, "rejected": 1}
    assert plan.cost.arrival_delay > 0
    assert plan.problem.closures and plan.problem.keep_outs
    assert any(request.confirmed for request in plan.problem.requests)
    assert (site / "outbox/latest.html").as_uri() in output
    assert "WO-101" in (site / "outbox/latest.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("clock", ["03-26 00:01", "03-27 23:59", "10-29 12:00", "11-02 06:00"])
def test_the_story_holds_at_any_hour_and_across_clock_changes(tmp_path, clock):
    now = datetime.fromisoformat(f"2027-{clock}").replace(tzinfo=sample_site.ZONE)
    site = MemorySite(set_up_site(tmp_path, sample_site.CONFIG).settings)
    content = json.dumps(sample_site.messages(now.date())).encode()
    now = now.astimezone(UTC)
    site.receive(read_delivery("a.json", content, site.settings, now), now)
    plan = site.replan(lambda problem, _: solve(problem), now)
    assert (plan.status, plan.alerts) == ("optimal", ())
    assert [visit.id for visit in plan.visits if visit.status == "rejected"] == ["WO-108"]


def test_the_samples_that_it_suggests_are_there_and_apply(first_run, site):
    suggested = re.findall(r" (?:quote|submit) (.*) --config", first_run[1])
    assert [(site.parent / shlex.split(path)[0]).is_file() for path in suggested] == [True, True]

    shutil.copytree(site / "samples", site / "inbox", dirs_exist_ok=True)
    config = site / "hangard.toml"
    config.write_text(config.read_text() + '[planning]\nmethod = "ach"\n')
    assert run("run", "--once", cwd=site).returncode == 0
    receipts = [json.loads(path.read_text()) for path in site.glob("outbox/receipts/*")]
    assert [receipt["status"] for receipt in receipts] == ["applied"] * 4


def test_a_second_demo_starts_afresh_and_keeps_the_first(site):
    before = (site / "outbox/latest.json").read_bytes()
    assert run("demo", site).returncode == 0
    assert (site / "earlier/outbox/latest.json").read_bytes() == before
    assert read_plan(site / "outbox/latest.json").status == "optimal"


def test_the_demo_leaves_a_running_demo_alone(site):
    with locked(site / "state"):
        result = invoke("demo", site)
    assert (result.exit_code, "a daemon is running" in result.stderr) == (2, True)
    assert not (site / "earlier").exists()


def test_the_demo_leaves_a_real_site_alone(tmp_path):
    invoke("init", tmp_path)
    before = sorted(tmp_path.rglob("*"))
    assert invoke("demo", tmp_path).exit_code == 2
    assert sorted(tmp_path.rglob("*")) == before
