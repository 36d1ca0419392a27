"""`hangard run`."""

import logging
from typing import Annotated

import typer

from hangard.cli.errors import FAILED, UNUSABLE
from hangard.cli.options import DEFAULT_CONFIG, ConfigOption
from hangard.reading.errors import InputError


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
    try:
        is_well = serve(config, once=once)
    except Exception as error:
        if not logs.goes_to_journal():
            raise
        # As plain text, the journal would file the cause of the exit as mere information.
        is_ours = not isinstance(error, InputError | OSError)
        logging.getLogger("hangard").critical("cannot run: %s", error, exc_info=is_ours)
        raise typer.Exit(FAILED if is_ours else UNUSABLE) from None
    if not is_well:
        raise typer.Exit(FAILED)
