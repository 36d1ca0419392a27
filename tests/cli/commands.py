"""Running `hangard` as its users do."""

import os
import pty
import select
import subprocess
import sys
from contextlib import contextmanager, suppress

from typer.testing import CliRunner

from hangard.cli.app import app

PROGRAM = [sys.executable, "-m", "hangard"]
PATIENCE = 300  # seconds


def invoke(*arguments):
    """In this process, which is quicker. An error that would show a traceback is raised."""
    return CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False)


def run(*arguments, **options):
    command = [*PROGRAM, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, **options)


@contextmanager
def on_a_terminal(*arguments):
    """The process, and a function that reads its screen up to some words or to the end."""
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    command = [*PROGRAM, *map(str, arguments)]
    process = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment)
    os.close(theirs)

    def read(until=None):
        screen = b""
        with suppress(OSError):  # the other end has closed
            while not (until and until.encode() in screen):
                assert select.select([ours], [], [], PATIENCE)[0]
                if not (more := os.read(ours, 4096)):
                    break
                screen += more
        return screen.decode(errors="replace")

    try:
        yield process, read
    finally:
        process.kill()
        process.wait()
        os.close(ours)


def saved(folder, record, name="input.json"):
    path = folder / name
    path.write_text(record.model_dump_json(), encoding="utf-8")
    return path
