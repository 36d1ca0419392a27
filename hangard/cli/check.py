"""`hangard check`."""

from pathlib import Path
from typing import Annotated

import typer

from hangard import checker
from hangard.cli.errors import FAILED
from hangard.cli.terminal import counted, money, say
from hangard.reading.files import read_plan


def check(file: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan file.")]) -> None:
    """Name every rule that a plan breaks."""
    plan = read_plan(file)
    violations = checker.check(plan)
    for violation in violations:
        say(f"{violation.rule}: {violation}")
    if violations:
        say(f"{file} is not valid: {counted(len(violations), 'violation')}", style="bold red")
        raise typer.Exit(FAILED)
    facts = f"{counted(len(plan.visits), 'visit')}, cost {money(plan.cost.total)}"
    say(f"{file} is valid: {facts}", style="green")
