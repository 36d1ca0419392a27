"""`hangard submit` and `hangard status`, and the log as a person sees it."""

import json
import os
import pty
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from hangard.service.inbox.folder import drop
from hangard.service.monitoring import health
from hangard.service.storage.lock import read_heartbeat
from tests.service import launcher
from tests.service.sites import Site, request, wait_for

HOSTILE = "[red]a\x1b[2J"


def submit(site, content, name="m.json", *options):
    (site.folder / name).write_text(json.dumps(content))
    return site.command("submit", site.folder / name, *options)


def test_submit_prints_the_receipt_of_its_own_file_and_status_shows_the_result(site):
    site.start(launcher.impatient)
    refused = submit(site, {"type": "rolled_out", "id": HOSTILE})
    assert (refused.returncode, json.loads(refused.stdout)["status"]) == (1, "refused")
    rolled_in = {"type": "rolled_in", "id": "in", "x": 1, "y": 5}
    applied = submit(site, [request("in", eta=0), rolled_in, request("[red]next")])
    assert (applied.returncode, json.loads(applied.stdout)["messages"]) == (0, 3)
    assert json.loads(applied.stdout)["results"][1] == {
        "id": "in",
        "type": "rolled_in",
        "effect": "changed",
    }

    version = site.plan_with("in").version
    shown = site.command("status")
    assert shown.returncode == 0
    for words in ("is running", f"Plan {version} is", "Inside", "[red]next", "roll-in", "Alert:"):
        assert words in shown.stdout
    report = json.loads(site.command("status", "--json").stdout)
    assert (report["healthy"], report["pid"]) == (True, site.process.pid)
    assert [visit["id"] for visit in report["parked"]] == ["in"]

    site.kill()
    down = site.command("status", "--json")
    assert (down.returncode, json.loads(down.stdout)["daemon"]) == (1, "down")


def test_without_a_daemon_submit_says_so_and_overwrites_nothing(site):
    site.drop("m.json", request("a"))
    result = submit(site, request("b"), "m.json", "--timeout", "0")
    assert result.returncode == 1
    assert "not running; m.2.json waits" in result.stderr
    assert [json.loads(p.read_text())["id"] for p in sorted(site.inbox.iterdir())] == ["b", "a"]


def test_somebody_who_may_only_write_to_the_inbox_can_submit(site):
    for folder in (site.outbox, site.state):
        folder.mkdir(mode=0)
    result = submit(site, request("a"))
    assert result.returncode == 0
    assert "m.json is delivered, but you may not read its receipt" in result.stderr
    assert json.loads((site.inbox / "m.json").read_text())["id"] == "a"


def test_submit_refuses_a_name_that_the_inbox_would_ignore(site):
    assert submit(site, request("a"), ".m.json").returncode == 2
    assert list(site.inbox.iterdir()) == []


def test_files_dropped_at_once_under_one_name_all_arrive(site):
    contents = [str(number).encode() for number in range(40)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda content: drop(site.inbox, "m.json", content), contents))
    assert sorted(path.read_bytes() for path in site.inbox.iterdir()) == sorted(contents)


def test_a_daemon_whose_heartbeat_has_stopped_is_not_healthy(site, monkeypatch):
    site.start()
    wait_for(lambda: site.health().healthy)
    monkeypatch.setattr(health, "SILENT_SECONDS", 0)
    assert (site.health().daemon, site.health().healthy) == ("unresponsive", False)


def test_a_refused_file_keeps_its_name_even_in_an_ascii_locale(site):
    site.drop("café.json", {"type": "é"})
    command = [sys.executable, "-m", "hangard", "run", "--once", "--config", site.config]
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert subprocess.run(command, env=os.environ | locale).returncode == 1
    assert (site.outbox / "refused/café.json").exists()
    assert site.receipt("café.json")["kept_as"] == "café.json"


def test_a_site_may_be_in_a_folder_whose_name_is_not_unicode(tmp_path):
    site = Site(tmp_path / os.fsdecode(b"caf\xe9"))
    assert site.once() == 0
    assert read_heartbeat(site.state).location.inbox == site.inbox


def test_on_a_terminal_the_log_is_readable_and_a_file_name_cannot_steer_it(site):
    site.drop(f"{HOSTILE}.json", request("a"))
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "hangard", "run", "--once", "--config", site.config]
    subprocess.run(command, stderr=theirs, check=True)
    shown = os.read(ours, 100_000).decode()
    os.close(ours)
    os.close(theirs)
    assert "applied" in shown
    assert '"event"' not in shown
    assert "\x1b[2J" not in shown
    assert r"[red]a\x1b[2J" in shown
