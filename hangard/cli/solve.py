"""`hangard solve`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from hangard.checker import check
from hangard.cli.errors import fail
from hangard.cli.options import number_option, writable, write_output
from hangard.cli.progress import interruption, progress_line
from hangard.cli.summary import show_plan
from hangard.cli.terminal import say, show_json
from hangard.model.plan import Plan
from hangard.operations.settings import MAX_SECONDS, MAX_SEED
from hangard.planner import solve as planner
from hangard.planner.errors import Unplannable
from hangard.planner.jit.warmup import is_compiled, warm_up
from hangard.planner.solve import Method
from hangard.reading.errors import InputError
from hangard.reading.files import read_problem

_MAX_ITERATIONS = 10**12


def solve(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A problem file, or a plan file.")],
    method: Annotated[Method, typer.Option(help="auto is ACH, search, then the MILP.")] = "auto",
    time_limit: Annotated[float, number_option("S", MAX_SECONDS, "In seconds.")] = 60,
    gap: Annotated[float, number_option("G", 1, "Stop this near the bound: 0.05 is 5%.")] = 0,
    seed: Annotated[int, number_option("N", MAX_SEED, "For the search.")] = 0,
    iterations: Annotated[
        int | None, number_option("N", _MAX_ITERATIONS, "The search's budget, for repeatable runs.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="PLAN", callback=writable, help="Write the plan to this file."),
    ] = None,
) -> None:
    """Plan a problem file, or the problem inside a plan.

    Without --out, the plan goes to standard output if that is a pipe or a file.
    Ctrl-C stops early, with the best plan so far.
    """
    problem = read_problem(file)
    if method in ("auto", "search") and not is_compiled():
        say("Compiling the search first. That is done once, and can take a minute.", err=True)
    warm_up(method)
    with _naming(file), interruption() as interrupted, progress_line() as on_progress:
        plan = planner.solve(
            problem,
            method=method,
            time_limit=time_limit,
            gap=gap,
            seed=seed,
            iterations=iterations,
            on_progress=on_progress,
            stop=interrupted.is_set,
        )
    if interrupted.is_set():
        say("Interrupted: this is the best plan so far.", err=True)
    if violations := check(plan):
        fail(
            "the plan is withheld, as it breaks rules; this is a fault in hangard",
            *map(str, violations),
        )
    _deliver(plan, out)


@contextmanager
def _naming(file: Path) -> Iterator[None]:
    try:
        yield
    except Unplannable as error:
        raise InputError(f"{file}: {error}") from None


def _deliver(plan: Plan, out: Path | None) -> None:
    if out:
        write_output(out, plan.to_json().encode())
        show_plan(plan)
        say(f"The plan is in {out}")
    elif sys.stdout.isatty():
        show_plan(plan)
        say("Add --out PLAN.json to keep the plan.", style="dim")
    else:
        show_json(plan.to_json())
        show_plan(plan, err=True)
