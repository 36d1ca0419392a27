"""What the inbox accepts: the kinds of message, and the files that hold them."""

from collections.abc import Iterator
from datetime import tzinfo
from itertools import islice
from typing import Annotated, Any, Literal, Self, get_args
from zoneinfo import ZoneInfo

from pydantic import ConfigDict, Field, model_validator

from hangard.model.problem import Absence, Closure, KeepOut
from hangard.model.values import (
    MAX_HANGARS,
    MAX_HOURS,
    MAX_TRADES,
    Coordinate,
    Crew,
    Heading,
    Hours,
    Id,
    Money,
    Outline,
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

Days = Annotated[float, Field(gt=0, le=MAX_HOURS)]
Labour = Annotated[dict[Id, Annotated[float, Field(ge=0)]], Field(max_length=MAX_TRADES)]
Hangars = Annotated[tuple[Id, ...], Field(max_length=MAX_HANGARS)]


def _require_type(schema: dict[str, Any]) -> None:
    """A model's default for `type` serves Python; a file must give it."""
    schema["required"] = ["type", *schema["required"]]


def _require_work(schema: dict[str, Any]) -> None:
    _require_type(schema)
    schema["anyOf"] = [{"required": [key]} for key in ("service_hours", "service_days")]


class _Envelope(Record):
    model_config = ConfigDict(json_schema_extra=_require_type)

    type: str
    id: Id = Field(description="Names the visit, closure, keep-out or absence")
    message_id: Id | None = Field(None, description="A repeat of one applied changes nothing")
    at: Time | None = Field(None, description="Default: when the file was written")

    def given(self) -> dict[str, Any]:
        """The fields of its own that this message gives. Null is the same as not given."""
        own = (field for field in self if field[0] not in _Envelope.model_fields)
        return {name: value for name, value in own if value is not None}


class _RequestFields(_Envelope):
    aircraft_type: TypeCode | None = Field(None, description="An ICAO type such as A320")
    width: Size | None = Field(None, description="Wing span in metres; overrides the type's")
    length: Size | None = None
    height: Size | None = None
    outline: Outline | None = Field(None, description="[length, width] boxes from nose to tail")
    eta: Time | None = None
    service_days: Days | None = Field(None, description="In place of `service_hours`")
    service_hours: PositiveHours | None = Field(None, description="Working time")
    etd: Time | None = Field(None, description="Default: when work that begins at the ETA ends")
    crew: Crew | None = Field(None, description="People by trade, for as long as the work lasts")
    labour_hours: Labour | None = Field(None, description="By trade, in place of `crew`")
    hangars: Hangars | None = Field(None, description="Those that it can use; by default all")
    around_the_clock: bool | None = Field(None, description="It ignores the calendar")
    reject_penalty: Money | None = None
    arrival_delay_penalty: Money | None = None
    departure_delay_penalty: Money | None = None
    tow_aside_penalty: Money | Literal["never"] | None = Field(
        None, description="The price of towing it out and back for another; default: never"
    )
    registration: Text | None = None
    customer: Text | None = None
    note: Text | None = None

    @model_validator(mode="after")
    def _says_each_thing_once(self) -> Self:
        for one, other in (("service_hours", "service_days"), ("crew", "labour_hours")):
            if getattr(self, one) is not None and getattr(self, other) is not None:
                raise ValueError(f"give '{one}' or '{other}', not both")
        return self


class RequestMessage(_RequestFields):
    """Asks for a slot. The same id again replaces the request."""

    model_config = ConfigDict(json_schema_extra=_require_work)

    type: Literal["request"] = "request"
    eta: Time
    service_hours: PositiveHours | None = Field(
        None, description="Working time. Required, unless `service_days` is given"
    )

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.service_hours is None and self.service_days is None:
            raise ValueError("service_hours: is required, or else 'service_days'")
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
    """Withdraws a request, closure, keep-out or absence."""

    type: Literal["cancel"] = "cancel"


class _PlaceFields(_Envelope):
    hangar: Id | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None
    heading: Heading | None = None


class PinMessage(_PlaceFields):
    """The visit is accepted, and keeps what is given here: with nothing, its published slot."""

    type: Literal["pin"] = "pin"
    roll_in: Time | None = None


class UnpinMessage(_Envelope):
    """Ends a pin, and lets a frozen slot go."""

    type: Literal["unpin"] = "unpin"


class RolledInMessage(_PlaceFields):
    """The aircraft is parked, by default as planned. Sent again, it corrects what it gives."""

    type: Literal["rolled_in"] = "rolled_in"


class MovedMessage(_PlaceFields):
    """A parked aircraft now stands here. Its work is not touched."""

    type: Literal["moved"] = "moved"

    @model_validator(mode="after")
    def _says_where(self) -> Self:
        if not self.given():
            raise ValueError("needs 'x' and 'y', to say where the aircraft stands now")
        return self


class ProgressMessage(_Envelope):
    """The work that is left as of `at`."""

    type: Literal["progress"] = "progress"
    remaining_hours: Hours


class RolledOutMessage(_Envelope):
    """The aircraft has left: for good, or until `back_at`."""

    type: Literal["rolled_out"] = "rolled_out"
    back_at: Time | None = Field(None, description="When it can come back for the rest of its work")


class UndoMessage(_Envelope):
    """Takes back the visit's last movement report."""

    type: Literal["undo"] = "undo"


class ClosureMessage(_Envelope, Closure):
    """Nothing moves strictly between these times."""

    type: Literal["closure"] = "closure"

    def subject(self) -> Closure:
        return Closure(id=self.id, **self.given())


class KeepOutMessage(_Envelope, KeepOut):
    """Floor that may not be stood on or rolled through. A missing time means no limit."""

    type: Literal["keep_out"] = "keep_out"

    def subject(self) -> KeepOut:
        return KeepOut(id=self.id, **self.given())


class AbsenceMessage(_Envelope, Absence):
    """Some people of a trade are away."""

    type: Literal["absence"] = "absence"

    def subject(self) -> Absence:
        return Absence(id=self.id, **self.given())


NoticeMessage = ClosureMessage | KeepOutMessage | AbsenceMessage
Report = RolledInMessage | MovedMessage | ProgressMessage | RolledOutMessage | UndoMessage
Message = (
    RequestMessage
    | UpdateMessage
    | ConfirmMessage
    | CancelMessage
    | PinMessage
    | UnpinMessage
    | Report
    | NoticeMessage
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
