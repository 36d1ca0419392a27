"""What the inbox accepts: the nine kinds of message, and the files that hold them."""

from collections.abc import Iterator
from datetime import tzinfo
from itertools import islice
from typing import Annotated, Any, Literal, Self, get_args
from zoneinfo import ZoneInfo

from pydantic import ConfigDict, Field, model_validator

from hangard.model.problem import Closure, KeepOut
from hangard.model.values import (
    Coordinate,
    Hours,
    Id,
    Money,
    PositiveHours,
    Record,
    Size,
    Text,
    Time,
)
from hangard.model.wording import advice, nearest
from hangard.operations.aircraft_types import TypeCode
from hangard.reading.conventions import Conventions
from hangard.reading.errors import InputError, quoted
from hangard.reading.limits import MAX_ERRORS, MAX_INBOX_BYTES, MAX_MESSAGES
from hangard.reading.records import label, peek, read_record
from hangard.reading.scalars import keyword
from hangard.reading.syntax import REPEATED, parse_json, parse_json_lines
from hangard.reading.text import decode, require_size

ENDINGS = (".json", ".jsonl")


def _require_type(schema: dict[str, Any]) -> None:
    """A model's default for `type` serves Python; a file must give it."""
    schema["required"] = ["type", *schema["required"]]


class _Envelope(Record):
    model_config = ConfigDict(json_schema_extra=_require_type)

    type: str
    id: Id = Field(description="Names the visit, closure or keep-out")
    message_id: Id | None = Field(None, description="A repeat of one applied changes nothing")
    at: Time | None = Field(None, description="Default: when the file was written")


class _RequestFields(_Envelope):
    aircraft_type: TypeCode | None = Field(None, description="An ICAO type such as A320")
    width: Size | None = Field(None, description="Wing span in metres; overrides the type's")
    length: Size | None = None
    height: Size | None = None
    eta: Time | None = None
    service_hours: PositiveHours | None = None
    etd: Time | None = Field(None, description="Default: the ETA plus the service hours")
    reject_penalty: Money | None = None
    arrival_delay_penalty: Money | None = None
    departure_delay_penalty: Money | None = None
    registration: Text | None = None
    customer: Text | None = None
    note: Text | None = None

    def given(self) -> dict[str, Any]:
        """The fields of the request that this message gives. Null is the same as not given."""
        return self.model_dump(exclude=set(_Envelope.model_fields), exclude_none=True)


class RequestMessage(_RequestFields):
    """Asks for a slot. The same id again replaces the request."""

    type: Literal["request"] = "request"
    eta: Time
    service_hours: PositiveHours

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if self.aircraft_type is None and None in (self.width, self.length):
            raise ValueError("needs 'aircraft_type', or both 'width' and 'length'")
        return self


class UpdateMessage(_RequestFields):
    """Changes just the fields that it gives, before or after roll-in."""

    type: Literal["update"] = "update"


class ConfirmMessage(_Envelope):
    """Promised to the customer: the visit may be delayed, but never rejected."""

    type: Literal["confirm"] = "confirm"


class CancelMessage(_Envelope):
    """Withdraws a request, closure or keep-out."""

    type: Literal["cancel"] = "cancel"


class RolledInMessage(_Envelope):
    """The aircraft is parked. Sent again, it corrects the time or the place."""

    type: Literal["rolled_in"] = "rolled_in"
    x: Coordinate | None = Field(None, description="Default: where the latest plan put it")
    y: Coordinate | None = None


class ProgressMessage(_Envelope):
    """The work that is left as of `at`."""

    type: Literal["progress"] = "progress"
    remaining_hours: Hours


class RolledOutMessage(_Envelope):
    """The aircraft has left."""

    type: Literal["rolled_out"] = "rolled_out"


class ClosureMessage(_Envelope, Closure):
    """Nothing moves strictly between these times."""

    type: Literal["closure"] = "closure"

    def closure(self) -> Closure:
        return Closure(**self.model_dump(include=set(Closure.model_fields)))


class KeepOutMessage(_Envelope, KeepOut):
    """Floor that may not be stood on or rolled through. A missing time means no limit."""

    type: Literal["keep_out"] = "keep_out"

    def keep_out(self) -> KeepOut:
        return KeepOut(**self.model_dump(include=set(KeepOut.model_fields)))


Message = (
    RequestMessage
    | UpdateMessage
    | ConfirmMessage
    | CancelMessage
    | RolledInMessage
    | ProgressMessage
    | RolledOutMessage
    | ClosureMessage
    | KeepOutMessage
)
TaggedMessage = Annotated[Message, Field(discriminator="type")]
"""`Message` for a pydantic field or `TypeAdapter`, which then goes by `type`."""

_MODELS: dict[str, type[Message]] = {
    model.model_fields["type"].default: model for model in get_args(Message)
}


def parse_messages(name: str, data: bytes, zone: tzinfo | str) -> list[Message]:
    """All the messages of an inbox file, or an `InputError`. Local times are in `zone`."""
    entries = _entries(name, data)
    zone = ZoneInfo(zone) if isinstance(zone, str) else zone
    messages: list[Message] = []
    errors: list[str] = []
    for count, (position, entry) in enumerate(entries, start=1):
        if count > MAX_MESSAGES:
            raise InputError(f"{name}: holds more than the limit of {MAX_MESSAGES:,} messages")
        try:
            messages.append(_message(entry, f"{name}: {position}{label(entry)}", zone))
        except InputError as error:
            errors += error.errors
        if len(errors) > MAX_ERRORS:
            break
    if errors:
        raise InputError(errors)
    return messages


def _entries(name: str, data: bytes) -> Iterator[tuple[str, object]]:
    """Each message as plain data, with the words for where it stands in the file."""
    lower = name.strip().lower()
    if not lower.endswith(ENDINGS):
        raise InputError(
            f"{name}: only .json files (one message or an array) "
            "and .jsonl files (one message a line) are accepted"
        )
    require_size(name, len(data), MAX_INBOX_BYTES)
    text = decode(name, data)
    if lower.endswith(".jsonl"):
        return ((f"line {number}", entry) for number, entry in parse_json_lines(name, text))
    content = parse_json(name, text)
    entries = content if isinstance(content, list) else [content]
    return ((f"message {number}", entry) for number, entry in enumerate(entries, start=1))


def _message(entry: object, place: str, zone: tzinfo) -> Message:
    if not isinstance(entry, dict):
        raise InputError(f"{place}: must be an object with 'type' and 'id', not {quoted(entry)}")
    try:
        model = _MODELS[_type_of(entry)]
    except ValueError as error:
        raise InputError(f"{place}: type: {error}") from None
    return read_record(model, entry, place, Conventions(zone))


def _type_of(entry: dict[str, object]) -> str:
    kind = peek(entry, "type")
    if kind is REPEATED:
        raise ValueError("is given twice")
    if kind is not None:
        return keyword(kind, tuple(_MODELS))
    if misspelt := nearest("type", islice(entry, 100)):
        raise ValueError(f"is required; is {quoted(misspelt)} a misspelling of it?")
    raise ValueError(f"is required; {advice('', _MODELS)}")
