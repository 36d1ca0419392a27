"""The benchmark's commands."""

import re
import shlex
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from benchmarks import report as tables
from benchmarks.generator import FAMILIES, named, write_folder
from benchmarks.inputs import read_problems, read_references
from benchmarks.results import Case, Results, Run
from benchmarks.runner import ROOT, run_all
from benchmarks.suites import METHODS, QUICK_LIMITS, SUITES, Limits, Task, generated, with_tenths
from benchmarks.tables import convert as convert_tables
from benchmarks.targets import defects

app = typer.Typer(help="Measure hangard's planner.", no_args_is_help=True, add_completion=False)

PAGE = ROOT / "docs" / "benchmarks.md"
RESULTS = ROOT / "benchmarks" / "results"
ResultsFolder = Annotated[Path, Option("--results", help="Where the measurements are kept.")]


@contextmanager
def _user_errors() -> Iterator[None]:
    try:
        yield
    except (ValueError, OSError, re.error) as error:
        typer.echo(f"error: {error}", err=True)
        raise typer.Exit(2) from None


def _require_known(kind: str, names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise ValueError(f"{name!r} is not a {kind}: choose from {', '.join(known)}")


@app.command()
def generate(
    folder: Path,
    family: Annotated[list[str], Option(help=f"One of {', '.join(FAMILIES)}; may be repeated.")],
    requests: Annotated[list[int], Option(min=1, help="May be repeated.")],
    seed: Annotated[list[int], Option(help="May be repeated.")],
) -> None:
    """Write a problem file for each family, size and seed."""
    with _user_errors():
        _require_known("family", family, FAMILIES)
        for recipe in ((f, n, s) for f in family for n in requests for s in seed):
            write_folder(named(*recipe), folder)


@app.command()
def convert(authors_tables: Path, folder: Path) -> None:
    """Write the paper's instances as problem files, from its authors' tables."""
    with _user_errors():
        problems = convert_tables(authors_tables)
        write_folder(problems, folder)
    typer.echo(f"{len(problems)} problems in {folder}")


@app.command()
def run(
    folders: Annotated[list[Path] | None, Argument(help="Default: generated problems.")] = None,
    reference: Annotated[list[Path] | None, Option(help="A CSV of known costs.")] = None,
    judge: Annotated[str, Option(help="A command that must pass each plan file too.")] = "",
    suite: Annotated[list[str] | None, Option(help=f"Only: {', '.join(SUITES)}.")] = None,
    method: Annotated[list[str] | None, Option(help=f"Only: {', '.join(METHODS)}.")] = None,
    only: Annotated[str, Option(help="Only problems whose name has this pattern (regex).")] = "",
    redo: Annotated[bool, Option("--redo", help="Measure the chosen runs again.")] = False,
    seed: Annotated[int, Option(help="Of the generated problems.")] = 101,
    paper_seconds: Annotated[float, Option(min=1, max=120, help="For `paper` to prove.")] = 120,
    race_seconds: Annotated[float, Option(min=1, help="For CP-SAT to come within 1%.")] = 60,
    quick: Annotated[bool, Option("--quick", help="Short limits, always afresh.")] = False,
    home: ResultsFolder = RESULTS,
) -> None:
    """Do the runs that are not yet measured, then hold the results against the targets."""
    source = "quick" if quick else "given" if folders else "generated"
    with _user_errors():
        _require_known("suite", suite or (), SUITES)
        _require_known("method", method or (), METHODS)
        command, pattern = shlex.split(judge), re.compile(only)
        if command and not shutil.which(command[0]):
            raise ValueError(f"--judge: {command[0]} is not a command")
        problems = with_tenths(read_problems(folders) if folders else generated(seed, quick))
        results = Results(home / source)
        results.enrol(problems, read_references(reference or ()))
        cases = [results.cases[name] for name in problems if pattern.search(name)]
        tasks = _tasks(cases, suite or SUITES, method or METHODS)
        if not find_spec("ortools") and any(entry.method == "cpsat" for _, entry in tasks):
            raise ValueError("CP-SAT is not installed: pip install '.[benchmark]'")
    chosen = {(case.name, entry) for case, entry in tasks}
    results.supersede(
        lambda old: quick or ((old.case, old.entry) in chosen and (redo or not old.planned))
    )
    tasks = [task for task in tasks if not results.run(*task)]
    limits = QUICK_LIMITS if quick else replace(Limits(), proof=paper_seconds, race=race_seconds)
    for number, done in enumerate(run_all(results, tasks, limits, command), start=1):
        typer.echo(f"{number}/{len(tasks)} {_outcome(results, done)}")
    typer.echo(f"\n{tables.methods(results)}\n\n{tables.targets({source: results})}")
    if quick:
        typer.echo("\nThe limits were shortened, so these figures do not test the targets.")
    _exit_on_defects([results])


def _tasks(cases: list[Case], suites: Iterable[str], methods: Collection[str]) -> list[Task]:
    """Each once, though several suites ask for it."""
    tasks = (task for suite in suites for task in SUITES[suite].tasks(cases))
    return list({(t.case.name, t.entry): t for t in tasks if t.entry.method in methods}.values())


def _outcome(results: Results, done: Run) -> str:
    job = f"{done.case} {done.entry.method} (limit {done.limit:g} s)"
    if not done.planned:
        return f"{job}: no plan: {done.refused or done.crashed}"
    status = "INVALID" if done.faults else "optimal" if done.optimal else f"bound {done.bound:,.0f}"
    return f"{job}: {done.cost:,.0f} ({results.excess(done):+.2%}), {status}, {done.seconds:.2f} s"


def _exit_on_defects(sources: Iterable[Results]) -> None:
    if found := [defect for results in sources for defect in defects(results)]:
        typer.echo("\n".join(found), err=True)
        raise typer.Exit(1)


@app.command()
def report(
    page: Annotated[Path, Option(help="Its plots go in images/ beside it.")] = PAGE,
    home: ResultsFolder = RESULTS,
) -> None:
    """Print the targets, and write the tables and plots of the docs page."""
    with _user_errors():
        if not find_spec("matplotlib"):
            raise ValueError("matplotlib is not installed: pip install '.[benchmark]'")
        from benchmarks.plots import draw

        found = {source: Results(home / source) for source in ("given", "generated")}
        sources = {source: results for source, results in found.items() if results.runs}
        if not sources:
            raise ValueError(f"{home}: holds no results; `run` measures them")
        pictures = draw(next(iter(sources.values())), page.parent / "images")
        tables.fill(page, tables.blocks(sources) | pictures)
    typer.echo(tables.targets(sources))
    _exit_on_defects(sources.values())


if __name__ == "__main__":
    app(prog_name="python -m benchmarks")
