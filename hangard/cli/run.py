"""`hangard run`."""

from typing import Annotated

import typer

from hangard.cli.errors import FAILED
from hangard.cli.options import DEFAULT_CONFIG, ConfigOption


def run(
    config: ConfigOption = DEFAULT_CONFIG,
    once: Annotated[
        bool, typer.Option("--once", help="Take what is in the inbox, plan, publish and exit.")
    ] = False,
) -> None:
    """Run the daemon: take messages from the inbox, and publish plans to the outbox."""
    from hangard.service.daemon import serve
    from hangard.service.monitoring import logs

    logs.configure()
    if not serve(config, once=once):
        raise typer.Exit(FAILED)
