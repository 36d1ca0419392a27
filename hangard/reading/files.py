"""Problem files and plan files."""

from datetime import UTC, tzinfo
from pathlib import Path
from zoneinfo import ZoneInfo

from pydantic import BaseModel

from hangard.model.plan import Plan
from hangard.model.problem import Problem
from hangard.model.values import Zone
from hangard.reading.errors import InputError
from hangard.reading.limits import MAX_OPEN_REQUESTS, MAX_PLAN_BYTES
from hangard.reading.records import peek, read_record
from hangard.reading.syntax import parse_json
from hangard.reading.text import decode, read_bytes


class _Zoned(BaseModel):
    """All that is needed of a hangar before local times can be read."""

    timezone: Zone = "UTC"


def read_problem(path: Path | str) -> Problem:
    """The problem in a problem file, or the one inside a plan file."""
    data, place = _load(Path(path)), str(path)
    if (inner := peek(data, "problem")) is not None:
        data, place = inner, f"{path}: problem"
    elif isinstance(data, list) or peek(data, "type"):
        raise InputError(f"{path}: is not a problem or a plan; messages go to `hangard submit`")
    problem = read_record(Problem, data, place, _zone_of(data))
    if len(problem.requests) > MAX_OPEN_REQUESTS:
        raise InputError(f"{place}: requests: more than the limit of {MAX_OPEN_REQUESTS:,}")
    return problem


def read_plan(path: Path | str) -> Plan:
    """The plan in a plan file. Whether it keeps the rules is for `check` to say."""
    data = _load(Path(path))
    if (peek(data, "hangar") or peek(data, "hangars")) and peek(data, "visits") is None:
        raise InputError(f"{path}: is a problem, not a plan; `hangard solve` makes a plan of it")
    return read_record(Plan, data, str(path), _zone_of(peek(data, "problem")))


def _load(path: Path) -> object:
    return parse_json(str(path), decode(str(path), read_bytes(path, MAX_PLAN_BYTES)))


def _zone_of(problem: object) -> tzinfo:
    several = peek(problem, "hangars")
    hangar = several[0] if isinstance(several, list) and several else peek(problem, "hangar")
    try:
        return ZoneInfo(read_record(_Zoned, hangar, "", UTC).timezone)
    except InputError:
        return UTC  # the hangar's faults are reported with all the others
