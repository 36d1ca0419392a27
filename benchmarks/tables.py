"""The tables of Farhang Pazhooh and Shams Shemirani, converted to problems.

They are published at github.com/shayanfp/Hangar-Model-Research (MIT). T1 holds the types, T2 the
parked aircraft and each T3 the requests; the hangars are given in the paper.
"""

import re
from pathlib import Path
from typing import Any

from benchmarks.generator import NOW, PAPER_HANGAR, at
from benchmarks.inputs import read_table
from hangard.model.problem import Hangar, Parked, Problem, Request

CASE15_HANGAR = Hangar(width=110, length=110, buffer=1)
CASE15_PENALTIES = {"p_rej": "80", "p_arr": "0", "p_dep": "60"}

Row = dict[str, str]


def convert(folder: Path) -> dict[str, Problem]:
    """Every instance under the folder, by its name in the paper."""
    problems = {}
    for path in sorted(folder.rglob("T3-*.csv")):
        if name := _paper_name(path.stem):
            try:
                problems[name] = _problem(path, case15=name.startswith("Case15"))
            except KeyError as error:
                raise ValueError(f"{path}: no column or aircraft type {error}") from None
            except ValueError as error:
                raise ValueError(f"{path}: {error}") from None
    if not problems:
        raise ValueError(f"{folder}: holds none of the authors' tables, such as T3-22-01.csv")
    return problems


def _paper_name(stem: str) -> str | None:
    """The numbers in the names of RND and CON files count the two parked aircraft too."""
    if match := re.fullmatch(r"T3-([A-Z]\d+)", stem):
        return f"Case15-{match[1]}"
    if match := re.fullmatch(r"T3-INC-(\d+)", stem):
        return f"INC-N{int(match[1]):03}"
    if match := re.fullmatch(r"T3-(\d+)-(\d+)", stem):
        return f"RND-N{int(match[1]) - 2:03}-I{match[2]}"
    if match := re.fullmatch(r"T3-(\d+)-(\d+)_congested_([\d.]+)x", stem):
        return f"CON-N{int(match[1]) - 2}-I{match[2]}_{1 / float(match[3]):.1f}x"
    return None


def _problem(path: Path, case15: bool) -> Problem:
    types = {row["m"]: row for row in read_table(_nearest("T1.csv", path))}
    defaults = CASE15_PENALTIES if case15 else {}
    return Problem(
        now=NOW,
        hangar=CASE15_HANGAR if case15 else PAPER_HANGAR,
        parked=tuple(_parked(row, types) for row in read_table(_nearest("T2.csv", path))),
        requests=tuple(_request(defaults | row, types) for row in read_table(path)),
    )


def _nearest(name: str, requests: Path) -> Path:
    """The table of this name beside the requests, or in the closest folder above them."""
    for folder in requests.parents:
        if (folder / name).exists():
            return folder / name
    raise ValueError(f"there is no {name} beside or above it")


def _aircraft(row: Row, types: dict[str, Row]) -> dict[str, Any]:
    return {
        "width": float(types[row["m_id"]]["w"]),
        "length": float(types[row["m_id"]]["l"]),
        "etd": at(float(row["etd"])),
        "departure_delay_penalty": float(row["p_dep"]),
    }


def _parked(row: Row, types: dict[str, Row]) -> Parked:
    return Parked(
        id=row["c"],
        x=float(row["init_x"]),
        y=float(row["init_y"]),
        remaining_hours=float(row["servt"]),
        **_aircraft(row, types),
    )


def _request(row: Row, types: dict[str, Row]) -> Request:
    return Request(
        id=row["f"],
        eta=at(float(row["eta"])),
        service_hours=float(row["servt"]),
        reject_penalty=float(row["p_rej"]),
        arrival_delay_penalty=float(row["p_arr"]),
        **_aircraft(row, types),
    )
