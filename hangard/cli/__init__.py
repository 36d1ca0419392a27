"""The `hangard` command: one thin module for each of its commands."""

import os
import sys
from pathlib import Path


def main() -> None:
    # Imported here, so that a spawned solver process does not load every command.
    from hangard.cli.app import app

    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed by the caller, who wants only the exit status
            setattr(sys, name, Path(os.devnull).open("w"))  # noqa: SIM115
    app(prog_name="hangard")
