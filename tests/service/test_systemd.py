"""The notifications, the units and the installer, as far as they go without a running systemd."""

import os
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from functools import partial

import pytest

from hangard.service.config import load_config
from tests.service import launcher
from tests.service.sites import DEADLINE_SECONDS, request, wait_for
from tests.support import ROOT

UNITS = ("hangard.service", "hangard@.service")
needs_systemd = pytest.mark.skipif(
    not shutil.which("systemd-analyze"), reason="systemd's tools are not installed"
)


def test_the_daemon_notifies_and_feeds_the_watchdog_only_while_its_loop_turns(site, tmp_path):
    gate = site.folder / "gate"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind(str(tmp_path / "n"))

        def hear(start):
            listener.settimeout(DEADLINE_SECONDS)
            while not listener.recv(4096).decode().startswith(start):
                continue

        stuck = partial(launcher.waiting_for, "hangard.service.inbox.intake", "apply_files", gate)
        site.launch(stuck, NOTIFY_SOCKET=str(tmp_path / "n"))
        for expected in ("READY=1", "STATUS=plan 1, optimal", "WATCHDOG=1"):
            hear(expected)

        gate.touch()
        site.drop("a.json", request("a"))
        wait_for(gate.read_text)
        listener.setblocking(False)
        with suppress(BlockingIOError):
            while True:
                listener.recv(4096)
        listener.settimeout(2)
        with pytest.raises(TimeoutError):
            listener.recv(4096)
        gate.unlink()
        hear("WATCHDOG=1")

        site.signal(signal.SIGHUP)
        hear("RELOADING=1")
        hear("READY=1")
        site.signal(signal.SIGTERM)
        hear("STOPPING=1")
    assert site.exit_status() == 0


@needs_systemd
@pytest.mark.parametrize("unit", UNITS)
def test_the_unit_is_valid_and_hardened(unit, tmp_path):
    text = (ROOT / "deploy" / unit).read_text()
    path = tmp_path / unit.replace("@", "@north")
    path.write_text(text.replace("/opt/hangard/bin/hangard", sys.executable))  # it must exist
    for arguments in (
        ["verify", "--recursive-errors=no"],
        ["security", "--offline=true", "--threshold=30"],
    ):
        result = subprocess.run(["systemd-analyze", *arguments, path], capture_output=True)
        assert result.returncode == 0, result.stderr


def test_the_template_is_the_unit_with_a_name_in_its_paths():
    unit, template = ((ROOT / "deploy" / name).read_text() for name in UNITS)
    nameless = template.replace("/%i.toml", "/hangard.toml").replace("/%i", "")
    assert nameless.replace(" for %i", "") == unit


@needs_systemd
@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give folders to another user")
@pytest.mark.parametrize("name", ["", "north"])
def test_the_installer_makes_the_folders_that_its_config_names(name, tmp_path):
    def install():
        command = [ROOT / "deploy/install.sh", name]
        subprocess.run(command, env=os.environ | {"ROOT": str(tmp_path)}, check=True)

    install()
    file = tmp_path / f"etc/hangard/{name or 'hangard'}.toml"
    paths = load_config(file).paths
    inbox, outbox, state = (
        (tmp_path / path.relative_to("/")).stat()
        for path in (paths.inbox, paths.outbox, paths.state)
    )
    assert [folder.st_mode & 0o7777 for folder in (inbox, outbox, state)] == [0o2770, 0o2750, 0o750]
    assert 0 != inbox.st_uid == outbox.st_uid == state.st_uid
    assert f"hangard-inbox:x:{inbox.st_gid}:hangard" in (tmp_path / "etc/group").read_text()
    assert name in str(paths.state)

    file.write_text("the site's own")
    install()
    assert file.read_text() == "the site's own"
