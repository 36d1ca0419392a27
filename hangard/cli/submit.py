"""`hangard submit`."""

import hashlib
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from hangard.cli.errors import FAILED, fail
from hangard.cli.options import DEFAULT_CONFIG, ConfigOption, finite
from hangard.cli.terminal import command_line, show_json
from hangard.reading.errors import InputError
from hangard.reading.limits import MAX_INBOX_BYTES
from hangard.reading.text import read_bytes
from hangard.service.config import Config, load_config
from hangard.service.files import made
from hangard.service.inbox.folder import drop, free_name, is_ignored
from hangard.service.outbox.folder import Outbox, Receipt
from hangard.service.storage.lock import is_locked

POLL_SECONDS = 0.05
START_SECONDS = 3.0  # for a daemon that is just being started


def submit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A .json or .jsonl file.")],
    config: ConfigOption = DEFAULT_CONFIG,
    timeout: Annotated[
        float, typer.Option(min=0, callback=finite, help="Seconds to wait for the receipt.")
    ] = 90,
) -> None:
    """Drop a file of messages into the inbox, wait for its receipt and print it."""
    site = load_config(config)
    content = read_bytes(file, MAX_INBOX_BYTES)
    if is_ignored(file.name):
        raise InputError(f"{file}: the inbox ignores hidden and temporary names; rename it")
    name = free_name(made(site.paths.inbox) / file.name).name
    outbox = Outbox(site.paths.outbox)
    earlier = _identity(outbox.receipt_path(name))
    name = drop(site.paths.inbox, name, content).name
    path = outbox.receipt_path(name)
    began, digest = time.monotonic(), hashlib.sha256(content).hexdigest()
    while not (receipt := _receipt(path, earlier, digest)):
        waited = time.monotonic() - began
        if waited > min(START_SECONDS, timeout) and _is_down(site):
            fail(
                f"the daemon is not running; {name} waits in the inbox for "
                f"`{command_line('run', '--config', config)}`"
            )
        if waited > timeout:
            fail(f"no receipt after {timeout:g} s; {name} is delivered, so do not send it again")
        time.sleep(POLL_SECONDS)
    show_json(receipt.to_json())
    if receipt.status == "refused":
        raise typer.Exit(FAILED)


def _identity(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    return status.st_ino, status.st_mtime_ns


def _receipt(path: Path, earlier: tuple[int, int] | None, digest: str) -> Receipt | None:
    """Ours, and not that of an earlier file, or of somebody else's with the same name."""
    with suppress(FileNotFoundError, ValueError):
        if _identity(path) not in (None, earlier):
            receipt = Receipt.model_validate_json(path.read_bytes())
            return receipt if receipt.sha256 in (digest, None) else None
    return None


def _is_down(site: Config) -> bool:
    with suppress(PermissionError):  # those who may only write messages cannot tell
        return not is_locked(site.paths.state)
    return False
