"""What the ledger knows about one id: a visit, a closure or a keep-out.

Entries are stored as JSON, so later releases must go on reading these fields.
"""

import math
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import AwareDatetime, Field, TypeAdapter

from hangard.model.problem import Closure, KeepOut, Request
from hangard.model.values import Record
from hangard.operations.aircraft_types import Dimensions, UnknownTypeError
from hangard.operations.ledger.messages import RequestMessage
from hangard.operations.settings import Settings

State = Literal["waiting", "parked", "left", "cancelled", "expired", "closure", "keep_out"]


class Stamp(NamedTuple):
    """How new a message is: by its `at`, and among equals by when its file was written."""

    at: AwareDatetime
    written: AwareDatetime


class _Entry(Record):
    id: str
    turn: int = Field(1, description="Counts up when an id is used again for something new")
    archived: bool = Field(False, description="Part of the history: no plan depends on it")
    cancelled: bool = False
    stamps: dict[str, Stamp] = Field({}, description="By topic, the newest message about it")

    def changed(self, **fields: object) -> Self:
        return self.model_copy(update=fields)

    def stamped(self, stamp: Stamp, *topics: str) -> Self:
        return self.changed(stamps=self.stamps | dict.fromkeys(topics, stamp))


class Arrival(Record):
    at: AwareDatetime
    x: float
    y: float


class WorkLeft(Record):
    at: AwareDatetime
    hours: float


class Booking(_Entry):
    """One visit, from its request to its roll-out."""

    kind: Literal["visit"] = "visit"
    terms: RequestMessage = Field(description="The request as it was given and updated")
    size: Dimensions = Field(description="As last looked up; serves if the config drops the type")
    confirmed: bool = False
    expired: bool = False
    arrival: Arrival | None = None
    progress: WorkLeft | None = None
    rolled_out: AwareDatetime | None = None
    follows: AwareDatetime | None = Field(None, description="When the id's visit before it left")

    @property
    def state(self) -> State:
        if self.arrival:
            return "left" if self.rolled_out else "parked"
        return "cancelled" if self.cancelled else "expired" if self.expired else "waiting"

    @property
    def last_movement(self) -> datetime | None:
        return self.rolled_out or (self.arrival.at if self.arrival else self.follows)

    @property
    def booked_end(self) -> datetime:
        """When the work on an aircraft that has rolled in ends, going by its request."""
        assert self.arrival
        return after(self.arrival.at, self.terms.service_hours)

    @property
    def work_end(self) -> datetime:
        """When it ends, going by all that was reported."""
        return after(self.progress.at, self.progress.hours) if self.progress else self.booked_end

    def request(self, settings: Settings) -> Request:
        """The request, with the site's present figures for whatever it does not give."""
        penalties, size = settings.penalties, self.size
        with suppress(UnknownTypeError):
            size = size_of(self.terms, settings)
        defaults: dict[str, Any] = {
            "etd": after(self.terms.eta, self.terms.service_hours),
            "reject_penalty": penalties.reject,
            "arrival_delay_penalty": penalties.arrival_delay,
            "departure_delay_penalty": penalties.departure_delay,
        }
        fields = defaults | dict(size) | self.terms.given()
        return Request(**fields | {"id": self.id, "confirmed": self.confirmed})


class Notice(_Entry):
    """A closure or a keep-out."""

    kind: Literal["notice"] = "notice"
    subject: Closure | KeepOut

    @property
    def state(self) -> State:
        if self.cancelled:
            return "cancelled"
        return "closure" if isinstance(self.subject, Closure) else "keep_out"


Entry = Booking | Notice
_STORED: TypeAdapter[Entry] = TypeAdapter(Annotated[Entry, Field(discriminator="kind")])


def entry_from_json(text: str | bytes) -> Entry:
    """The inverse of `entry.model_dump_json()`."""
    return _STORED.validate_json(text)


def size_of(terms: RequestMessage, settings: Settings) -> Dimensions:
    """The given dimensions, and the type's for the rest. Raises `UnknownTypeError`."""
    given = terms.model_dump(include=set(Dimensions.model_fields), exclude_none=True)
    try:
        of_type = dict(settings.dimensions(terms.aircraft_type)) if terms.aircraft_type else {}
    except UnknownTypeError:
        if terms.width is None or terms.length is None:
            raise
        of_type = {}
    return Dimensions(**of_type | given)


def after(start: datetime, hours: float) -> datetime:
    """The end of some work, rounded up to the second as the planner rounds it."""
    return start + timedelta(seconds=math.ceil(hours * 3600 - 0.005))
