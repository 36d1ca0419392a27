"""`hangard init`."""

from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Annotated
from zoneinfo import ZoneInfo

import typer

from hangard.cli.terminal import command_line, say
from hangard.service.config import CONFIG_NAME, Config, load_config

WORKBOOK_NAME = "slots.xlsx"
_ZONE_LINE = '# timezone = "UTC"'


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The new site's folder.")],
) -> None:
    """Write a commented config and a workbook to fill in, and make the folders."""
    file = folder / CONFIG_NAME
    existed = file.exists()
    zone = _machine_zone()
    template = files("hangard.cli").joinpath("template.toml").read_text("utf-8")
    config = set_up_site(
        folder, template.replace(_ZONE_LINE, f'timezone = "{zone}"'.ljust(len(_ZONE_LINE)))
    )
    if existed:
        say(f"{file} is there already, and stays as it is.")
    else:
        say(f"Wrote {file}. Put your hangar's size in it.")
        say(f"Times are in {zone}, as on this machine. Change that if the hangar is elsewhere.")
    if not (workbook := folder / WORKBOOK_NAME).exists():
        _write_workbook(workbook, config)
    say(f"List visits in:    {workbook}")
    say(f"Start the daemon:  {command_line('run', '--config', file)}")
    say(f"Copy the list to:  {config.paths.inbox}")
    say(f"Find the plans in: {config.paths.outbox}")


def _write_workbook(file: Path, config: Config) -> None:
    from hangard.operations.sheets.template import template

    file.write_bytes(template(config.settings))


def _machine_zone() -> str:
    from tzlocal import get_localzone_name

    with suppress(LookupError, ValueError, OSError):  # the machine's setting may name no zone
        return ZoneInfo(get_localzone_name() or "UTC").key
    return "UTC"


def set_up_site(folder: Path, settings: str) -> Config:
    """Make whatever the site lacks. A config that is there is never overwritten."""
    folder.mkdir(parents=True, exist_ok=True)
    file = folder / CONFIG_NAME
    if not file.exists():
        file.write_text(settings, encoding="utf-8")
    config = load_config(file)
    for path in (config.paths.inbox, config.paths.outbox, config.paths.state):
        path.mkdir(parents=True, exist_ok=True)
    return config
