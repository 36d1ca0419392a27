"""A site in a temporary folder, with the real daemon in a process of its own."""

import json
import os
import sqlite3
import time
from contextlib import closing, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from subprocess import CompletedProcess

from hangard.model.plan import Plan
from hangard.service.monitoring.health import health_of
from hangard.service.monitoring.locate import locate_site
from hangard.service.storage.store import open_store
from tests.service.launcher import exit_status, launch
from tests.support import assert_valid

DEADLINE_SECONDS = 90
HANGAR = "[hangar]\nwidth = 65\nlength = 60\nbuffer = 5\n"
ACH = 'method = "ach"'  # where the plan's quality is beside the point


def wait_for(condition):
    deadline = time.monotonic() + DEADLINE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition did not come true"
        time.sleep(0.02)
    return result


def in_hours(hours):
    return (datetime.now(UTC) + timedelta(hours=hours)).isoformat(timespec="seconds")


def request(name, eta=100, **fields):
    fixed = {"type": "request", "id": name, "width": 20, "length": 22, "service_hours": 10}
    return fixed | {"eta": in_hours(eta)} | fields


def line(message):
    return json.dumps(message) + "\n"


def is_running(pid):
    with suppress(FileNotFoundError, ProcessLookupError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    return False


class Site:
    def __init__(self, folder):
        self.folder = folder
        self.config = folder / "hangard.toml"
        self.log = folder / "log"
        self.inbox, self.outbox, self.state = (folder / n for n in ("inbox", "outbox", "state"))
        self.process = None
        self.inbox.mkdir(parents=True)
        self.configure()

    @property
    def database(self):
        return self.state / "hangard.db"

    def configure(self, planning=ACH, more="", hangar=HANGAR):
        self.config.write_text(f"{hangar}[planning]\n{planning}\n{more}\n")

    def launch(self, *tweaks, options=(), **environment):
        arguments = ["run", "--config", str(self.config), *options]
        self.process = launch(arguments, self.log, self.log, tweaks, **environment)
        return self.process

    def start(self, *tweaks, **environment):
        """Returns once the daemon runs and has a plan."""
        starts = len(self.events("started"))
        self.launch(*tweaks, **environment)
        wait_for(lambda: len(self.events("started")) > starts and self.latest())
        return self

    def once(self, *tweaks):
        self.launch(*tweaks, options=["--once"])
        return self.exit_status()

    def exit_status(self):
        return exit_status(self.process, DEADLINE_SECONDS)

    def stop(self):
        self.process.terminate()
        return self.exit_status()

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.join()

    def signal(self, number):
        os.kill(self.process.pid, number)

    def command(self, *arguments):
        out, err = self.folder / "out", self.folder / "err"
        out.unlink(missing_ok=True)
        err.unlink(missing_ok=True)
        process = launch([*map(str, arguments), "--config", str(self.config)], out, err)
        status = exit_status(process, DEADLINE_SECONDS)
        process.kill()
        return CompletedProcess(arguments, status, out.read_text(), err.read_text())

    def drop(self, name, content):
        text = content if isinstance(content, str) else json.dumps(content)
        (self.inbox / ".dropping").write_text(text)
        (self.inbox / ".dropping").rename(self.inbox / name)

    def receipt_path(self, name):
        return self.outbox / "receipts" / f"{name}.receipt.json"

    def receipt(self, name):
        wait_for(self.receipt_path(name).exists)
        return json.loads(self.receipt_path(name).read_text())

    def latest(self):
        with suppress(FileNotFoundError):
            return Plan.model_validate_json((self.outbox / "latest.json").read_bytes())

    def plan_where(self, condition):
        return wait_for(lambda: (plan := self.latest()) and condition(plan) and plan)

    def plan_with(self, *names):
        return self.plan_where(lambda plan: set(names) <= {visit.id for visit in plan.visits})

    def valid_plans(self):
        """Every version, after checking that each is whole and valid and that none is missing."""
        paths = sorted((self.outbox / "plans").glob("[!.]*"))
        plans = [Plan.model_validate_json(path.read_bytes()) for path in paths]
        assert [plan.version for plan in plans] == [int(path.stem) for path in paths]
        assert [plan.version for plan in plans] == list(range(1, len(plans) + 1))
        for plan in plans:
            assert_valid(plan)
        return plans

    def health(self):
        return health_of(*locate_site(self.config))

    def fault(self, part):
        return wait_for(lambda: self.health().faults.get(part))

    def events(self, name):
        lines = self.log.read_text().split("\n")[:-1] if self.log.exists() else []
        entries = (json.loads(text) for text in lines if text.startswith("{"))
        return [entry for entry in entries if entry["event"] == name]

    def solvers(self):
        return [event["pid"] for event in self.events("solver started")]

    def keep_tally(self):
        """Have the database itself count, in the same transaction, each file that it takes."""
        self.state.mkdir(exist_ok=True)
        with closing(open_store(self.state).connection) as connection:
            connection.executescript("""
                CREATE TABLE tally (name);
                CREATE TRIGGER count AFTER INSERT ON taken WHEN new.stage = 'recorded'
                BEGIN INSERT INTO tally VALUES (new.name); END;
            """)

    def tally(self):
        with closing(sqlite3.connect(self.database, timeout=30)) as connection:
            return sorted(name.decode() for (name,) in connection.execute("SELECT * FROM tally"))
