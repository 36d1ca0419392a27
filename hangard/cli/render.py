"""`hangard render`: a plan file as a page, a picture, a table, a workbook or a calendar."""

import re
from datetime import datetime, timedelta
from pathlib import Path
from typing import Annotated

import typer

from hangard.cli.options import write_output
from hangard.cli.terminal import say
from hangard.model.problem import Problem
from hangard.reading.conventions import Conventions
from hangard.reading.errors import InputError
from hangard.reading.files import read_plan
from hangard.reading.times import moment

HOURS = re.compile(r"\s*([+-]?(?:\d{1,6}(?:\.\d*)?|\.\d+))\s*h?\s*")


def render(
    plan: Annotated[Path, typer.Argument(help="A plan file, such as outbox/latest.json.")],
    out: Annotated[
        Path,
        typer.Option(metavar="FILE", help="The file to write: .html, .svg, .csv, .xlsx or .ics."),
    ],
    at: Annotated[
        str | None,
        typer.Option(
            metavar="TIME",
            help="The time that the SVG shows or the page opens at: '2027-01-17 13:12' in the "
            "site's zone, or hours after the plan's now, such as 325.2.",
        ),
    ] = None,
) -> None:
    """Show a plan as a page, a picture of the floor, a table, a workbook or a calendar."""
    from hangard.views import render as views

    ending = out.suffix.lower()
    if ending not in views.ENDINGS:
        raise InputError(f"--out: {out} must end in one of {', '.join(views.ENDINGS)}")
    if at is not None and ending not in (".html", ".svg"):
        raise InputError(
            f"--at: a {ending} file holds the whole plan; only .svg and .html have a time"
        )
    content = read_plan(plan)
    time = None if at is None else _chosen_time(at, content.problem)
    try:
        drawn = views.render(content, ending, time)
    except views.Undrawable as error:
        raise InputError(f"{plan}: {error}") from None
    out.parent.mkdir(parents=True, exist_ok=True)
    write_output(out, drawn)
    say(f"Wrote {out}")


def _chosen_time(words: str, problem: Problem) -> datetime:
    if hours := HOURS.fullmatch(words):
        time = problem.now + timedelta(seconds=round(float(hours[1]) * 3600))
    else:
        try:
            time = moment(words, Conventions(problem.zone))
        except ValueError as error:
            raise InputError(f"--at: {error}") from None
    if time < problem.now:
        raise InputError(f"--at: the plan begins later, at {problem.now:%Y-%m-%dT%H:%M:%SZ}")
    return time
