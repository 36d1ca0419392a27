"""The `hangard` command: one thin module for each of its commands."""


def main() -> None:
    # Imported here, so that a spawned solver process does not load every command.
    from hangard.cli.app import app

    app(prog_name="hangard")
