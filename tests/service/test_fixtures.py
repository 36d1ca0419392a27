"""Every release opens the state and the plans that earlier releases wrote.

Never change a folder in `tests/fixtures`. To add one for a new release, set the version in
`pyproject.toml`, install it, run `python -m tests.service.test_fixtures`, and commit the folder.
"""

import shutil
from datetime import datetime
from functools import partial
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from time import time

import pytest

from hangard.planner.solve import solve
from hangard.reading.files import read_plan
from hangard.views.render import render
from tests.service import launcher
from tests.service.sites import HANGAR, Site, request
from tests.support import ROOT, assert_valid, at

FIXTURES = ROOT / "tests" / "fixtures"
releases = pytest.mark.parametrize("release", sorted(FIXTURES.iterdir()), ids=lambda p: p.name)


def when(hours):
    return datetime.isoformat(at(hours))


def visit(name, eta, **fields):
    return request(name, **fields) | {"eta": when(eta)}


def run_at(site, hours):
    offset = site.folder / "offset"
    offset.write_text(str(at(hours).timestamp() - time()))
    return site.once(partial(launcher.clock_set_by, offset))


@releases
def test_its_plan_is_read_checked_drawn_and_solved_again(release):
    plan = read_plan(release / "plan.json")
    assert_valid(plan)
    assert b"WO-inside" in render(plan, ".html")
    assert solve(plan.problem, method="ach").cost.total == pytest.approx(plan.cost.total)


@releases
def test_the_daemon_resumes_from_its_state(release, site):
    site.state.mkdir()
    shutil.copy(release / "hangard.db", site.database)
    shutil.copy(release / "hangard.toml", site.config)
    before = read_plan(release / "plan.json")
    repeat = {"type": "cancel", "id": "WO-promised", "message_id": "erp-1"}
    site.drop("more.json", [repeat, visit("WO-new", 900)])
    assert run_at(site, 1) == 0

    stored = site.outbox / "plans" / f"{before.version:06}.json"
    assert stored.read_bytes() == (release / "plan.json").read_bytes()
    after = site.latest()
    assert_valid(after)
    assert after.version == before.version + 1
    assert [change.id for change in after.changes] == ["WO-new"]
    assert [r.id for r in after.problem.requests if r.confirmed] == ["WO-promised"]
    for part in ("closures", "keep_outs"):
        assert getattr(after.problem, part) == getattr(before.problem, part) != ()


def write_fixture(folder):
    """A site with one of everything that the state can hold."""
    area = {"x": 50, "y": 0, "width": 15, "length": 10}
    messages = [
        visit("WO-left", -90),
        {"type": "rolled_in", "id": "WO-left", "at": when(-90), "x": 5, "y": 5},
        {"type": "rolled_out", "id": "WO-left", "at": when(-80)},
        visit("WO-inside", -5, customer="Aérolíneas"),
        {"type": "rolled_in", "id": "WO-inside", "at": when(-5), "x": 5, "y": 5},
        {"type": "progress", "id": "WO-inside", "at": when(-1), "remaining_hours": 30},
        visit("WO-promised", 48, aircraft_type="GLF6", width=None, length=None),
        {"type": "confirm", "id": "WO-promised", "message_id": "erp-1"},
        visit("WO-too-wide", 60, width=70),
        visit("WO-deferred", 24 * 1_000),
        visit("WO-cancelled", 70),
        {"type": "cancel", "id": "WO-cancelled"},
        {"type": "closure", "id": "door", "from": when(47), "to": when(50)},
        {"type": "keep_out", "id": "stores"} | area,
    ]
    with TemporaryDirectory() as name:
        site = Site(Path(name))
        site.configure(planning="", hangar=HANGAR + 'timezone = "Europe/Berlin"\n')
        site.drop("all.json", messages)
        assert run_at(site, 0) == 0, site.log.read_text()
        folder.mkdir()
        shutil.copy(site.config, folder)
        shutil.copy(site.database, folder)
        shutil.copy(site.outbox / "latest.json", folder / "plan.json")


if __name__ == "__main__":
    write_fixture(FIXTURES / version("hangard"))
