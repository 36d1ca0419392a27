"""What is to be planned: the format `hangard.problem/1`."""

from collections import Counter
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hangard.model.values import (
    Coordinate,
    Distance,
    Hours,
    Id,
    Money,
    PlannedTime,
    PositiveHours,
    Record,
    Size,
    Text,
    Time,
    Zone,
)


class Hangar(Record):
    """The building. The door is the whole wall at `y = length`."""

    name: Text | None = None
    width: Size
    length: Size
    buffer: Distance
    movement_gap_hours: Annotated[float, Field(ge=0, le=24)] = 0.1
    timezone: Zone = "UTC"
    door_width: Size | None = None
    door_height: Size | None = None


class Aircraft(Record):
    """What parked aircraft and requests have in common."""

    id: Id
    width: Size
    length: Size
    height: Size | None = None
    etd: Time
    departure_delay_penalty: Money
    aircraft_type: Text | None = None
    registration: Text | None = None
    customer: Text | None = None
    note: Text | None = None


class Parked(Aircraft):
    """An aircraft that is inside now: a member of the paper's set C."""

    x: Coordinate
    y: Coordinate
    remaining_hours: Hours
    rolled_in: Time | None = Field(None, description="When it came in; for display only")


class Request(Aircraft):
    """An aircraft that asks for a slot: a member of the paper's set F."""

    eta: Time
    service_hours: PositiveHours
    reject_penalty: Money
    arrival_delay_penalty: Money
    confirmed: bool = False


class Closure(Record):
    """Nothing moves strictly between these times."""

    id: Id
    start: Time = Field(alias="from")
    end: Time = Field(alias="to")

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        _require_order(self)
        return self


class KeepOut(Record):
    """Floor that may not be stood on or rolled through. A missing time means no limit."""

    id: Id
    x: Coordinate
    y: Coordinate
    width: Size
    length: Size
    start: Time | None = Field(None, alias="from")
    end: Time | None = Field(None, alias="to")

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        _require_order(self)
        return self


def _require_order(period: Closure | KeepOut) -> None:
    if period.start and period.end and period.end <= period.start:
        raise ValueError("'to' must be later than 'from'")


class Published(Record):
    """What the standing plan says of one visit, and how firmly that holds."""

    id: Id
    status: Literal["parked", "accepted", "rejected"]
    x: Coordinate | None = None
    y: Coordinate | None = None
    roll_in: PlannedTime | None = None
    roll_out: PlannedTime | None = None
    hold: Literal["slot", "place"] | None = Field(
        None,
        description="'slot': frozen, it rolls in at this time and place. "
        "'place': its time may change, but if it rolls in, it stands here",
    )

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.status == "accepted" and None in (self.x, self.y, self.roll_in):
            raise ValueError("an accepted visit needs 'x', 'y' and 'roll_in'")
        if self.hold and self.status != "accepted":
            raise ValueError("only an accepted visit can have a 'hold'")
        return self


class Problem(Record):
    """A hangar at one moment, with everything that a plan for it depends on."""

    format: Literal["hangard.problem/1"] = "hangard.problem/1"
    now: Time
    hangar: Hangar
    parked: tuple[Parked, ...] = ()
    requests: tuple[Request, ...] = ()
    last_movement: Time | None = None
    closures: tuple[Closure, ...] = ()
    keep_outs: tuple[KeepOut, ...] = ()
    published: tuple[Published, ...] = ()
    change_penalty: Money = 0

    @property
    def aircraft(self) -> tuple[Parked | Request, ...]:
        return (*self.parked, *self.requests)

    @model_validator(mode="after")
    def _has_unique_ids(self) -> Self:
        for field, entries in (("parked, requests", self.aircraft), ("published", self.published)):
            for name, count in Counter(entry.id for entry in entries).items():
                if count > 1:
                    raise ValueError(f"{field}: the id {name!r} is used {count} times")
        return self
