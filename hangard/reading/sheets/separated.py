"""Separated values: .csv, .tsv and .txt."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from hangard.reading.errors import InputError, MalformedError
from hangard.reading.limits import MAX_CELLS, MAX_TITLE_ROWS
from hangard.reading.scalars import trimmed
from hangard.reading.sheets.grid import Cell, Line, Worksheet

SEPARATORS = ("\t", ";", ",", "|")
_DECLARED = re.compile(r'\s*+"?sep=(.)"?[^\S\n]*+\n', re.IGNORECASE)  # Excel's own first line
_START = 200_000  # characters that are looked at for the header


def read_separated(name: str, text: str, is_header: Callable[[str], bool]) -> Worksheet:
    """The separator is the one that brings out the most headers."""
    if (declared := _DECLARED.match(text)) and declared[1] != '"':
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda s: _headers_with(s, text[:_START], is_header))
    try:
        lines = list(_lines(name, text, separator))
    except MalformedError:  # perhaps only for spaces after a closing quote
        tidied = re.sub(rf'" ++(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
        lines = list(_lines(name, tidied, separator))
    return Worksheet(None, lines, separator=separator)


def _headers_with(separator: str, text: str, is_header: Callable[[str], bool]) -> tuple[int, int]:
    best = (0, 0)
    rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    with suppress(csv.Error):
        for row in islice(filter(any, rows), MAX_TITLE_ROWS + 1):
            filled = [cell for cell in row if cell]
            best = max(best, (sum(map(is_header, filled)), len(filled)))
    return best


def _lines(name: str, text: str, separator: str) -> Iterator[Line]:
    # Unless it is strict, a quote that is never closed swallows the rows after it.
    rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    number = filled = 0
    try:
        for number, row in enumerate(rows, start=1):
            filled += len(row) - row.count("")
            if filled > MAX_CELLS:
                raise InputError(f"{name}: has more than the limit of {MAX_CELLS:,} filled cells")
            cells: dict[int, Cell] = {
                column: words
                for column, cell in enumerate(row)
                if cell and (words := trimmed(cell))
            }
            if cells:
                yield Line(number, cells, len(row))
    except csv.Error:
        raise MalformedError(
            f'{name}: row {number + 1}: a cell that begins with " does not end with one, or is far '
            'too long; within such a cell, write a quote as ""'
        ) from None
