"""From text to plain lists and dictionaries, within the limits."""

import json
import re
import tomllib
from collections.abc import Iterator
from itertools import accumulate

from hangard.reading.errors import InputError, MalformedError, quoted
from hangard.reading.limits import MAX_DEPTH, MAX_VALUES

REPEATED = object()
"""Stands for the value of a key that an object gives twice."""

_LONGEST_INTEGER = 300  # digits; Python refuses to convert some thousands
_NO_BREAK_SPACE = "\xa0"  # comes with text copied from a page, and cannot be seen
_STRING = re.compile(r'"[^"]*"?')
_ONLY_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_FILLED_LINE = re.compile(r"^[^\S\n]*+\S.*", re.MULTILINE)
_DEEP_KEY = re.compile(rf"^(?:[^#=.\n]*+\.){{{MAX_DEPTH}}}", re.MULTILINE)
_TOO_DEEP = f"is nested deeper than the limit of {MAX_DEPTH} levels"


def parse_json(name: str, text: str, first_line: int = 1) -> object:
    _require_modest_shape(name, text)
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        if _NO_BREAK_SPACE in text:
            return parse_json(name, text.replace(_NO_BREAK_SPACE, " "), first_line)
        where = f"line {first_line + error.lineno - 1}, column {error.colno}"
        raise MalformedError(f"{name}: {where}: is not valid JSON: {_cause(error)}") from None


def parse_json_lines(name: str, text: str) -> Iterator[tuple[int, object]]:
    """The number and value of each line that is not blank."""
    if text.lstrip().startswith("["):
        raise InputError(f"{name}: holds an array, not one value a line; end its name in .json")
    number, position = 1, 0
    for line in _FILLED_LINE.finditer(text):
        number += text.count("\n", position, line.start())
        position = line.start()
        yield number, parse_json(name, line[0], number)


def parse_toml(name: str, text: str) -> object:
    if _DEEP_KEY.search(text):
        raise InputError(f"{name}: {_TOO_DEEP}")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        if _NO_BREAK_SPACE in text:
            return parse_toml(name, text.replace(_NO_BREAK_SPACE, " "))
        cause = str(error).replace("Cannot overwrite a value", "a key is given twice")
        if number := re.search(r"at line (\d+)", cause):
            cause += ": " + quoted(text.split("\n")[int(number[1]) - 1].strip())
        raise InputError(f"{name}: is not valid TOML: {cause}") from None
    except RecursionError:
        raise InputError(f"{name}: {_TOO_DEEP}") from None
    except ValueError:
        raise InputError(f"{name}: holds a number with too many digits") from None


def _require_modest_shape(name: str, text: str) -> None:
    """Measure the text before it is parsed, while that still costs little memory."""
    unescaped = text.replace("\\\\", "").replace('\\"', "")
    skeleton, strings = _STRING.subn("", unescaped, count=2 * MAX_VALUES)  # a key and a value each
    brackets = skeleton.encode().translate(None, _ONLY_BRACKETS)
    steps = (1 if bracket in b"[{" else -1 for bracket in brackets[: 2 * MAX_VALUES])
    if any(depth > MAX_DEPTH for depth in accumulate(steps)):
        raise InputError(f"{name}: {_TOO_DEEP}")
    if max(skeleton.count(","), strings // 2, len(brackets) // 2) >= MAX_VALUES:
        raise InputError(f"{name}: holds more than the limit of {MAX_VALUES:,} values")


def _cause(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if not rest:
        return "it ends too early"
    if error.msg == "Extra data":
        return "more follows the first value; put several in [ ], or one a line in a .jsonl file"
    if "trailing comma" in error.msg or (before.endswith(",") and rest[0] in "]}"):
        return "remove the comma before the closing bracket"
    return f"{error.msg.removesuffix(' at')} at {quoted(rest[:20])}"


def _fields(pairs: list[tuple[str, object]]) -> dict[str, object]:
    fields: dict[str, object] = {}
    for key, value in pairs:
        fields[key] = REPEATED if key in fields else value
    return fields


def _integer(digits: str) -> float:
    return int(digits) if len(digits) <= _LONGEST_INTEGER else float(digits)


_DECODER = json.JSONDecoder(object_pairs_hook=_fields, parse_int=_integer)
