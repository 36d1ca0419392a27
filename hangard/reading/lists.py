"""Several values in one text, as a cell or a command line has them."""

import re

from hangard.reading.errors import InputError, quoted
from hangard.reading.syntax import REPEATED, parse_json

_MOST = 1_000  # entries, and characters in one
_NAMED = re.compile(r'"?(.+?)"?(?:\s*+[:=]|\s)\s*+(-?[\d.].*)')


def listed_in(words: str, by_commas: bool) -> list[object]:
    """`North, South`, `North; South`, or a list in JSON."""
    if words.lstrip().startswith("["):
        try:
            entries = parse_json("", words)
        except InputError:
            entries = None
        if not isinstance(entries, list):
            raise ValueError(f"{quoted(words)} begins with [, but is not a list in JSON")
        return entries
    separator = "," if by_commas and not re.search("[;|\n]", words) else "[;|\n]"
    return [word for word in re.split(separator, words, maxsplit=_MOST) if word.strip()]


def named_in(words: str) -> dict[str, object]:
    """`airframe: 8, avionics: 1.5`."""
    table: dict[str, object] = {}
    for entry in re.split(r"[;|\n]|,(?!\d)", words.strip("{} "), maxsplit=_MOST):
        if not (named := _NAMED.fullmatch(entry.strip()[:_MOST])):
            raise ValueError(f"must name each figure, as in 'airframe: 8', not {quoted(words)}")
        table[named[1]] = REPEATED if named[1] in table else named[2]
    return table
