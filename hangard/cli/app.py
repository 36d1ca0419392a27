"""The list of commands."""

from importlib import import_module
from importlib.metadata import version
from importlib.util import find_spec
from typing import Annotated

import typer

from hangard.cli.errors import without_tracebacks
from hangard.cli.terminal import say

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        say(f"hangard {version('hangard')}")
        raise typer.Exit


@app.callback()
def hangard(
    _version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Plan an aircraft maintenance hangar: whom to accept, when, and where.

    New here? Run `hangard demo`.
    """


for (
    _name
) in ["demo", "init", "run", "submit", "status", "quote", "solve", "check", "render", "replay", "schema", "backup", "restore"]:
    _module = f"hangard.cli.{_name.replace('restore', 'backup')}"
    if find_spec(_module):
        try:
            app.command()(without_tracebacks(getattr(import_module(_module), _name)))
        except (ImportError, AttributeError) as _error:
            say(f"{_name} is not available: {_error}", err=True)
