"""Finding the daemon that runs from a config file, even if the file has been spoilt since."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from hangard.reading.errors import InputError
from hangard.reading.limits import MAX_CONFIG_BYTES
from hangard.reading.text import decode, read_bytes
from hangard.service.config import CONFIG_NAME, Paths, config_file, load_config
from hangard.service.storage.lock import is_locked, read_heartbeat

INSTALLED_STATE = Path("/var/lib/hangard")  # where deploy/install.sh puts it
_STATE_SETTING = re.compile(r"""\bstate["']?\s*=\s*["']([^"'\0\n]+)""", re.IGNORECASE)


def locate_site(config: Path) -> tuple[Paths, str | None]:
    """The folders that are in use, and what is wrong with the config if a daemon still runs.

    Raises `InputError` for a bad config from which no daemon runs.
    """
    try:
        paths = load_config(config).paths
    except InputError as error:
        if running := _running_from(config_file(config)):
            return running, str(error)
        raise
    return _running_from(config_file(config), paths.state) or paths, None


def _running_from(file: Path, *known_states: Path) -> Paths | None:
    for state in (*known_states, *_possible_states(file)):
        with suppress(OSError):
            beat = read_heartbeat(state) if is_locked(state) else None
            if beat and beat.location and beat.location.config == file.resolve():
                return Paths(inbox=beat.location.inbox, outbox=beat.location.outbox, state=state)
    return None


def _possible_states(file: Path) -> Iterator[Path]:
    """The file may no longer be TOML, so it is searched as text. Then come the usual places."""
    with suppress(InputError):
        text = decode(file.name, read_bytes(file, MAX_CONFIG_BYTES))
        yield from (file.parent / found for found in _STATE_SETTING.findall(text))
    yield file.parent / Paths().state
    if file.parent.name == INSTALLED_STATE.name:
        yield INSTALLED_STATE if file.name == CONFIG_NAME else INSTALLED_STATE / file.stem
