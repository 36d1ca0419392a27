"""`hangard init`."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from hangard.cli.terminal import command_line, say
from hangard.service.config import CONFIG_NAME, Config, load_config


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The new site's folder.")],
) -> None:
    """Write a commented config and make the folders."""
    file = folder / CONFIG_NAME
    existed = file.exists()
    config = set_up_site(folder, files("hangard.cli").joinpath("template.toml").read_text("utf-8"))
    if existed:
        say(f"{file} is there already, and stays as it is.")
    else:
        say(f"Wrote {file}. Put your hangar's size and time zone in it.")
    say(f"Start the daemon:  {command_line('run', '--config', file)}")
    say(f"Drop messages in:  {config.paths.inbox}")
    say(f"Find the plans in: {config.paths.outbox}")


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
