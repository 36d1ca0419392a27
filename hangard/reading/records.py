"""From plain data to a record, led by the record's own fields.

A model says which keys there are and what kind of value each holds. This module finds those keys
however they are spelt, reads each value by its kind, and leaves ranges and rules to the model.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, tzinfo
from functools import cache, partial
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from pydantic import AwareDatetime, BaseModel, ValidationError
from pydantic_core import ErrorDetails

from hangard.model.values import Text
from hangard.model.wording import advice
from hangard.reading import scalars
from hangard.reading.errors import InputError, quoted
from hangard.reading.limits import MAX_ERRORS
from hangard.reading.syntax import REPEATED
from hangard.reading.times import moment

Model = TypeVar("Model", bound=BaseModel)

_BOUNDS = {
    "greater_than": "more than",
    "greater_than_equal": "at least",
    "less_than": "less than",
    "less_than_equal": "at most",
}


def read_record(model: type[Model], data: object, place: str, zone: tzinfo) -> Model:
    """The record that the data stands for, or an `InputError` that lists what is wrong with it."""
    try:
        return _record(model, data, zone)
    except ValueError as error:
        raise InputError(fault.described(place) for fault in _faults_of(error)) from None


def peek(data: object, *keys: str) -> object:
    """The value at this path of keys, however they are spelt, or None."""
    for key in keys:
        fields = data.items() if isinstance(data, dict) else ()
        data = next((value for name, value in fields if scalars.folded(name) == key), None)
    return data


def label(data: object) -> str:
    """An entry's id in brackets, if it has a usable one, for finding it in a long file."""
    try:
        name = scalars.text(peek(data, "id"))
    except ValueError:
        return ""
    return f" (id {quoted(name)})" if name else ""


@dataclass(frozen=True)
class _Fault:
    path: tuple[str, ...]
    cause: str

    def described(self, place: str) -> str:
        path = ".".join(self.path).replace(".[", "[").replace(").", "): ")
        return ": ".join(filter(None, (place, path, self.cause)))


@dataclass
class _Faults(ValueError):
    """All that is wrong within one value, each with its path from there."""

    found: list[_Fault] = field(default_factory=list)

    def add(self, step: str, error: ValueError) -> None:
        self.found += [_Fault((step, *fault.path), fault.cause) for fault in _faults_of(error)]
        if len(self.found) > MAX_ERRORS:
            raise self


def _faults_of(error: ValueError) -> list[_Fault]:
    return error.found if isinstance(error, _Faults) else [_Fault((), str(error))]


_Reader = Callable[[object, tzinfo], object]


@dataclass(frozen=True)
class _Field:
    key: str
    read: _Reader
    may_be_blank: bool

    def is_absent(self, value: object) -> bool:
        blank = isinstance(value, str) and not scalars.trimmed(value)
        return value is None or (blank and not self.may_be_blank)


def _record(model: type[Model], data: object, zone: tzinfo) -> Model:
    fields, faults = _fields_of(model), _Faults()
    values: dict[str, object] = {}
    seen: set[str] = set()
    for key, value in _object(data).items():
        known = fields.get(key) or fields.get(scalars.folded(key))
        try:
            if known:
                _require_once(known.key, value, seen)
                if not known.is_absent(value):
                    values[known.key] = known.read(value, zone)
            elif model.model_config.get("extra") == "forbid":
                keys = dict.fromkeys(entry.key for entry in fields.values())
                raise ValueError(f"is not a known field; {advice(key, keys)}")
        except ValueError as error:
            faults.add(known.key if known else quoted(key), error)
    try:
        record = model.model_validate(values)
    except ValidationError as error:
        # A value that could not be read is not missing, and rules about it mean nothing.
        told = {fault.path[:1] for fault in faults.found} | ({()} if faults.found else set())
        faults.found += [f for f in map(_reworded, error.errors()) if f.path[:1] not in told]
    if faults.found:
        raise faults
    return record


def _entries(read: _Reader, data: object, zone: tzinfo) -> list[object]:
    if not isinstance(data, list):
        raise ValueError(f"must be a list in [ ], not {quoted(data)}")
    entries, faults = [], _Faults()
    for index, entry in enumerate(data):
        try:
            entries.append(read(entry, zone))
        except ValueError as error:
            faults.add(f"[{index}]{label(entry)}", error)
    if faults.found:
        raise faults
    return entries


def _table(read: _Reader, data: object, zone: tzinfo) -> dict[str, object]:
    table, faults = {}, _Faults()
    seen: set[str] = set()
    for key, entry in _object(data).items():
        try:
            _require_once(scalars.folded(key), entry, seen)
            table[scalars.text(key)] = read(entry, zone)
        except ValueError as error:
            faults.add(quoted(key)[1:-1], error)
    if faults.found:
        raise faults
    return table


def _object(data: object) -> dict[str, object]:
    if data is REPEATED:
        raise ValueError("is given twice")
    if not isinstance(data, dict):
        raise ValueError(f"must be an object with named fields, not {quoted(data)}")
    return data


def _require_once(key: str, value: object, seen: set[str]) -> None:
    if value is REPEATED or key in seen:
        raise ValueError("is given twice")
    seen.add(key)


@cache
def _fields_of(model: type[BaseModel]) -> dict[str, _Field]:
    """The model's fields, each under its own key and under the folded one."""
    fields = {}
    for name, info in model.model_fields.items():
        key = info.alias or name
        # A blank is an empty cell of somebody's table, except in free text, which it empties.
        free_text = info.annotation == Text | None or (info.annotation is str and not info.metadata)
        entry = _Field(key, _reader(_bare(info.annotation)), may_be_blank=free_text)
        fields[key] = fields[scalars.folded(key)] = entry
    return fields


def _bare(annotation: Any) -> Any:
    """The type without its constraints and without `| None`."""
    if get_origin(annotation) in (Annotated, Union, UnionType):
        return _bare(next(part for part in get_args(annotation) if part is not NoneType))
    return annotation


def _reader(kind: Any) -> _Reader:
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Literal:
        return lambda value, _: scalars.keyword(value, parts)
    if origin is tuple:
        return partial(_entries, _reader(_bare(parts[0])))
    if origin is dict:
        return partial(_table, _reader(_bare(parts[1])))
    if issubclass(kind, BaseModel):
        return partial(_record, kind)
    if kind is AwareDatetime:
        return moment
    if kind is date:
        return lambda value, _: value if type(value) is date else scalars.text(value)
    read = {bool: scalars.truth, int: scalars.number, float: scalars.number}.get(kind, scalars.text)
    return lambda value, _: read(value)


def _reworded(error: ErrorDetails) -> _Fault:
    """One of pydantic's errors, in our words."""
    kind, limits = error["type"], list(error.get("ctx", {}).values())
    if kind == "missing":
        cause = "is required"
    elif kind in _BOUNDS:
        cause = f"must be {_BOUNDS[kind]} {limits[0]:,.15g}, not {quoted(error['input'])}"
    elif kind == "string_too_long":
        cause = f"is longer than the limit of {limits[0]:,} characters"
    elif kind == "int_from_float":
        cause = f"must be a whole number, not {quoted(error['input'])}"
    else:
        cause = error["msg"].removeprefix("Value error, ")
    return _Fault(tuple(quoted(str(step))[1:-1] for step in error["loc"]), cause)
