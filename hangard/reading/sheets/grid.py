"""A worksheet as its filled cells, whatever kind of file it came from."""

from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import NamedTuple

Cell = str | float | bool | date | time | timedelta
"""A `date` may be a `datetime`, which is then local and shows its time of day."""


class Line(NamedTuple):
    """A row that is not blank."""

    number: int  # from 1, as a spreadsheet shows it
    cells: dict[int, Cell]  # by column, from 0
    fields: int = 0  # in separated values: how many it has, empty ones included


@dataclass(frozen=True)
class Worksheet:
    name: str | None  # separated values have none
    lines: list[Line]
    hidden: bool = False
    separator: str | None = None


def column_letters(column: int) -> str:
    """0 is A, and 26 is AA."""
    rest, letter = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + letter)
