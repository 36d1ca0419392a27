"""A site's config file: the planning settings, the folders, and the service's own settings."""

import os
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Annotated

from pydantic import Field

from hangard.model.values import Record
from hangard.operations.settings import Settings
from hangard.reading.errors import InputError
from hangard.reading.files import read_config

CONFIG_NAME = "hangard.toml"

Days = Annotated[float, Field(gt=0, le=36_500)]


class Paths(Record):
    inbox: Path = Path("inbox")
    outbox: Path = Path("outbox")
    state: Path = Path("state")
    metrics: Path | None = Field(None, description="For Prometheus; default: in the outbox")


class Retention(Record):
    """How long old files stay in the outbox. Without a figure they stay for ever."""

    plan_days: Days | None = None
    receipt_days: Days | None = None


class _ConfigFile(Settings):
    paths: Paths = Paths()
    retention: Retention = Retention()


@dataclass(frozen=True)
class Config:
    """A loaded config. `file` and all of `paths` are absolute."""

    file: Path
    settings: Settings
    paths: Paths
    retention: Retention


def config_file(path: Path | str) -> Path:
    """The file itself, or the one in a site's folder."""
    file = Path(path)
    with suppress(OSError):  # whatever is wrong with the path, reading it will tell
        if file.is_dir():
            file /= CONFIG_NAME
    return file


def load_config(path: Path | str) -> Config:
    """Read a config file, or the one in a site's folder. Raises `InputError`."""
    file = config_file(path)
    name = str(file)
    content = read_config(_ConfigFile, file)
    folder = file.absolute().parent
    paths = Paths(**{key: folder / value for key, value in content.paths if value})
    _require_separate_folders(name, paths)
    settings = Settings(**{key: getattr(content, key) for key in Settings.model_fields})
    return Config(folder / file.name, settings, paths, content.retention)


def _require_separate_folders(name: str, paths: Paths) -> None:
    """The daemon would take its own files for messages, or hand its database to readers."""
    folders = {key: os.path.realpath(getattr(paths, key)) for key in ("inbox", "outbox", "state")}
    for one, other in combinations(folders, 2):
        if folders[one] == folders[other]:
            raise InputError(f"{name}: paths: {one} and {other} must be different folders")
