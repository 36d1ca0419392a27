"""Problem files, plan files and configs."""

import warnings
from dataclasses import replace
from datetime import UTC, tzinfo
from pathlib import Path
from zoneinfo import ZoneInfo

from pydantic import BaseModel

from hangard.model.lengths import Units
from hangard.model.plan import Plan
from hangard.model.problem import Problem
from hangard.model.values import Zone
from hangard.reading.conventions import PLAIN, Conventions, Input
from hangard.reading.errors import InputError
from hangard.reading.limits import MAX_CONFIG_BYTES, MAX_OPEN_REQUESTS, MAX_PLAN_BYTES
from hangard.reading.records import Model, peek, read_record
from hangard.reading.syntax import parse_json, parse_toml
from hangard.reading.text import decode, read_bytes
from hangard.reading.times import with_date_order_of


class _Zoned(BaseModel):
    """All that is needed of a hangar before local times can be read."""

    timezone: Zone = "UTC"


class _SelfDescribed(BaseModel):
    """All that is needed of a config before the rest of it can be read."""

    units: Units = "metres"
    input: Input = Input()


def read_problem(path: Path | str) -> Problem:
    """The problem in a problem file, or the one inside a plan file."""
    (data, conventions), place = _load(Path(path)), str(path)
    if (inner := peek(data, "problem")) is not None:
        data, place = inner, f"{path}: problem"
    elif isinstance(data, list) or peek(data, "type"):
        raise InputError(
            f"{path}: is not a problem or a plan; messages go to `hangard submit`, "
            "or to `hangard solve --config`"
        )
    problem = read_record(Problem, data, place, replace(conventions, zone=_zone_of(data)))
    if len(problem.requests) > MAX_OPEN_REQUESTS:
        raise InputError(f"{place}: requests: more than the limit of {MAX_OPEN_REQUESTS:,}")
    return problem


def read_plan(path: Path | str) -> Plan:
    """The plan in a plan file. Whether it keeps the rules is for `check` to say."""
    data, conventions = _load(Path(path))
    if (peek(data, "hangar") or peek(data, "hangars")) and peek(data, "visits") is None:
        raise InputError(f"{path}: is a problem, not a plan; `hangard solve` makes a plan of it")
    conventions = replace(conventions, zone=_zone_of(peek(data, "problem")))
    return read_record(Plan, data, str(path), conventions)


def read_config(model: type[Model], path: Path) -> Model:
    """A config is itself read by the `units` and the `[input]` that it sets."""
    name, content = str(path), read_bytes(path, MAX_CONFIG_BYTES)
    text = decode(name, content)
    own = _own_conventions(parse_toml(name, text))
    if own.input.encoding:
        text = decode(name, content, own.input.encoding)
    conventions = with_date_order_of(text, own.input.conventions(UTC, own.units))
    return read_record(model, parse_toml(name, text), name, conventions)


def _own_conventions(config: object) -> _SelfDescribed:
    try:
        return read_record(_SelfDescribed, config, "")
    except InputError:
        return _SelfDescribed()  # its faults are reported with all the others


def _load(path: Path) -> tuple[object, Conventions]:
    text = decode(str(path), read_bytes(path, MAX_PLAN_BYTES), warn=_warn)
    return parse_json(str(path), text), with_date_order_of(text, PLAIN)


def _warn(sentence: str) -> None:
    warnings.warn(sentence, UnicodeWarning, stacklevel=1)


def _zone_of(problem: object) -> tzinfo:
    several = peek(problem, "hangars")
    hangar = several[0] if isinstance(several, list) and several else peek(problem, "hangar")
    try:
        return ZoneInfo(read_record(_Zoned, hangar, "").timezone)
    except InputError:
        return UTC  # the hangar's faults are reported with all the others
