"""`hangard reload`."""

import os
import signal
import time
from pathlib import Path

from hangard.cli.errors import fail
from hangard.cli.options import DEFAULT_CONFIG, ConfigOption
from hangard.cli.terminal import say
from hangard.service.monitoring.locate import locate_site
from hangard.service.storage.lock import Heartbeat, is_locked, process_space, read_heartbeat

POLL_SECONDS = 0.05
PATIENCE_SECONDS = 60.0  # systemd gives a reload 90


def reload(config: ConfigOption = DEFAULT_CONFIG) -> None:
    """Have the running daemon read its config again.

    Exits with 1 if it keeps the old settings, and says why.
    """
    state = locate_site(config)[0].state
    before = _heartbeat(state)
    if before.process_space != process_space():
        fail("the daemon runs in a container, or is of an older release; send it SIGHUP instead")
    os.kill(before.pid, signal.SIGHUP)
    give_up = time.monotonic() + PATIENCE_SECONDS
    while (beat := _heartbeat(state)).reloads == before.reloads:
        if time.monotonic() > give_up:
            fail(f"the daemon has not answered in {PATIENCE_SECONDS:g} s; see `hangard status`")
        time.sleep(POLL_SECONDS)
    if cause := beat.faults.get("config"):
        fail(*cause.splitlines())
    say("The daemon has taken the new settings.")


def _heartbeat(state: Path) -> Heartbeat:
    beat = read_heartbeat(state) if is_locked(state) else None
    return beat or fail("the daemon is not running")
