"""The benchmark's commands."""

import re
import shlex
import shutil
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from benchmarks import report as tables
from benchmarks.generator import NAMES, named
from benchmarks.inputs import read_problems, read_references
from benchmarks.problems import generated, with_derived
from benchmarks.results import Case, Results, Run, write_folder
from benchmarks.runner import ROOT, run_all
from benchmarks.suites import METHODS, QUICK_LIMITS, STEPS, SUITES, TIMED, Limits, Task
from benchmarks.tables import convert as convert_tables
from benchmarks.targets.validity import defects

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
    family: Annotated[list[str], Option(help=f"One of {', '.join(NAMES)}; may be repeated.")],
    requests: Annotated[list[int], Option(min=1, help="May be repeated.")],
    seed: Annotated[list[int], Option(help="May be repeated.")],
) -> None:
    """Write a problem file for each family, size and seed."""
    with _user_errors():
        _require_known("family", family, NAMES)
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
    baseline: Annotated[Path | None, Option(help="Another checkout, to compare with.")] = None,
    suite: Annotated[list[str] | None, Option(help=f"Only: {', '.join(SUITES)}.")] = None,
    method: Annotated[list[str] | None, Option(help=f"Only: {', '.join(METHODS)}.")] = None,
    only: Annotated[str, Option(help="Only problems whose name has this pattern (regex).")] = "",
    redo: Annotated[bool, Option("--redo", help="Measure the chosen runs again.")] = False,
    seed: Annotated[int, Option(help="Of the generated problems.")] = 101,
    seeds: Annotated[int, Option(min=1, help="How many of each generated site.")] = 2,
    runs: Annotated[int, Option(min=1, help="At most, where a suite repeats its runs.")] = 3,
    paper_seconds: Annotated[float, Option(min=1, max=120, help="For `paper` to prove.")] = 120,
    race_seconds: Annotated[float, Option(min=1, help="For CP-SAT to come within 1%.")] = 60,
    quick: Annotated[bool, Option("--quick", help="Short limits, always afresh.")] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Only say what would run.")] = False,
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
        if baseline and not (baseline / "hangard" / "__init__.py").is_file():
            raise ValueError(f"--baseline: {baseline} is not a checkout of hangard")
        problems = with_derived(
            read_problems(folders) if folders else generated(seed, seeds, quick)
        )
        results = Results(home / source)
        results.enrol(problems, read_references(reference or ()))
        cases = [results.cases[name] for name in problems if pattern.search(name)]
        tasks = _tasks(cases, _suites(suite, baseline), method or METHODS, 1 if quick else runs)
        if not find_spec("ortools") and any(task.entry.method == "cpsat" for task in tasks):
            raise ValueError("CP-SAT is not installed: pip install '.[benchmark]'")
    limits = QUICK_LIMITS if quick else replace(Limits(), proof=paper_seconds, race=race_seconds)
    # A ratio of two speeds is true only of runs that are made side by side.
    tasks = [
        task
        for task in tasks
        if quick or redo or task.entry in (*TIMED, *STEPS) or not results.run(*task)
    ]
    if dry_run:
        typer.echo(_forecast(tasks, limits))
        return
    chosen = {(case.name, entry, repeat) for case, entry, repeat in tasks}
    results.supersede(lambda old: quick or (old.case, old.entry, old.repeat) in chosen)
    for number, done in enumerate(run_all(results, tasks, limits, command, baseline), start=1):
        typer.echo(f"{number}/{len(tasks)} {_outcome(results, done)}")
    typer.echo(f"\n{tables.methods(results)}\n\n{tables.targets({source: results})}")
    if quick:
        typer.echo("\nThe limits were shortened, so these figures do not test the targets.")
    _exit_on_defects([results])


def _suites(names: list[str] | None, baseline: Path | None) -> list[str]:
    """Those that are asked for, or else all that can run."""
    need_one = [n for n in SUITES if any(e.method == "baseline" for e in SUITES[n].entries)]
    if not baseline and (asked := [name for name in names or () if name in need_one]):
        raise ValueError(f"the suite {asked[0]} needs --baseline")
    return names or [name for name in SUITES if baseline or name not in need_one]


def _tasks(cases: list[Case], suites: list[str], methods: Collection[str], runs: int) -> list[Task]:
    """Each once, though several suites ask for it."""
    tasks = (task for suite in suites for task in SUITES[suite].tasks(cases, runs))
    wanted = (task for task in tasks if task.entry.method in methods)
    return list({(task.case.name, *task[1:]): task for task in wanted}.values())


def _forecast(tasks: list[Task], limits: Limits) -> str:
    lines = []
    for entry, count in Counter(task.entry for task in tasks).items():
        limit = getattr(limits, entry.budget)
        minutes = f"{count * limit / 60:.1f} min if none ends early"
        lines.append(f"{count} runs of {entry.method} (limit {limit:g} s): {minutes}")
    return "\n".join(lines) or "Nothing is left to measure."


def _outcome(results: Results, done: Run) -> str:
    job = f"{done.case} {done.entry.method} (limit {done.limit:g} s)"
    if not done.planned:
        return f"{job}: no plan: {done.refused or done.crashed}"
    status = "INVALID" if done.faults else "optimal" if done.optimal else f"bound {done.bound:,.0f}"
    if done.steps_a_second:
        status += f", {done.steps_a_second:,.0f} steps a second"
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
