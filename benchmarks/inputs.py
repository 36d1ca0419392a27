"""Folders of problem files and tables of reference costs, as the benchmark is given them."""

import csv
import math
from collections.abc import Iterable
from contextlib import suppress
from itertools import zip_longest
from pathlib import Path

from hangard.model.problem import Problem
from hangard.reading.files import read_problem
from hangard.reading.text import decode

COLUMNS = {
    *("optimum", "best_known", "cpsat_after_60_seconds"),
    *("paper_cost", "paper_seconds", "paper_gap_percent"),
}


def read_problems(folders: Iterable[Path]) -> dict[str, Problem]:
    """Each `.json` file under its name without the ending."""
    problems = {}
    for folder in folders:
        paths = sorted(
            path
            for path in folder.iterdir()
            if path.suffix.lower() == ".json" and path.name[0] != "."
        )
        if not paths:
            raise ValueError(f"{folder}: holds no .json file")
        for path in paths:
            if path.stem in problems:
                raise ValueError(f"{path}: another problem has the same name")
            problems[path.stem] = read_problem(path)
    return problems


def read_references(tables: Iterable[Path]) -> dict[str, dict[str, float]]:
    """Each instance's figures by their column; an empty cell is left out."""
    listed = {}
    for path in tables:
        rows = read_table(path)
        if not rows or "instance" not in rows[0] or not rows[0].keys() & {"optimum", "best_known"}:
            raise ValueError(f"{path}: needs the columns 'instance', and 'optimum' or 'best_known'")
        for row in rows:
            place = f"{path}: {row['instance']}"
            listed[row["instance"]] = {
                column: _figure(row[column], f"{place}: {column}")
                for column in COLUMNS
                if row.get(column)
            }
    return listed


def read_table(path: Path) -> list[dict[str, str]]:
    """The rows of a CSV file by its lower-cased headings, without stray spaces and empty lines."""
    text = decode(str(path), path.read_bytes()).strip()
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    lines = csv.reader(text.splitlines(), delimiter=delimiter)
    stripped = ([cell.strip() for cell in line] for line in lines)
    header, *rows = list(filter(any, stripped)) or [[]]
    names = [name.lower() for name in header]
    return [dict(zip_longest(names, row[: len(names)], fillvalue="")) for row in rows]


def _figure(text: str, place: str) -> float:
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    raise ValueError(f"{place}: {text!r} is not a number")
