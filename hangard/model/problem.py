"""What is to be planned: the format `hangard.problem/1`."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import Field, model_validator

from hangard.model.calendar import Calendar
from hangard.model.lengths import Units
from hangard.model.values import (
    MAX_HANGARS,
    Coordinate,
    Crew,
    Distance,
    Heading,
    Hours,
    Id,
    Money,
    Outline,
    People,
    PlannedTime,
    PositiveHours,
    Record,
    Size,
    Text,
    Time,
    Zone,
    optional_list,
)
from hangard.model.wording import advice

OUTLINE_SLACK = 2e-5
"""Metres by which an outline may miss its aircraft's size: the noise of decimal fractions."""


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
    headings: tuple[Heading, ...] = optional_list("Those that it allows; by default nose_in")
    last_movement: Time | None = Field(None, description="Only in a problem's `hangars`")

    @property
    def allowed_headings(self) -> tuple[Heading, ...]:
        return tuple(dict.fromkeys(self.headings)) or ("nose_in",)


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
    outline: Outline | None = None
    crew: Crew | None = None
    around_the_clock: bool = Field(
        False, description="It ignores the calendar", exclude_if=lambda on: not on
    )
    tow_aside_penalty: Money | None = Field(
        None, description="The price of towing it out and back for another; without one it stays"
    )

    @model_validator(mode="after")
    def _outline_has_its_size(self) -> Self:
        if self.outline and (cause := outline_misfit(self.outline, self.width, self.length)):
            raise ValueError(f"outline: {cause}")
        return self


def outline_misfit(outline: Outline, width: float, length: float) -> str | None:
    """Why these boxes are not the outline of an aircraft of this size."""
    total, widest = sum(box[0] for box in outline), max(box[1] for box in outline)
    if abs(total - length) > OUTLINE_SLACK:
        return f"the boxes' lengths add up to {total:.10g} m, but the length is {length:.10g} m"
    if abs(widest - width) > OUTLINE_SLACK:
        return f"the widest box is {widest:.10g} m, but the width is {width:.10g} m"
    return None


class Parked(Aircraft):
    """An aircraft that is inside now: a member of the paper's set C."""

    x: Coordinate
    y: Coordinate
    remaining_hours: Hours
    rolled_in: Time | None = Field(None, description="When it came in; for display only")
    hangar: Text | None = None
    heading: Heading | None = None


class Pin(Record):
    """The planner's own word: the request is accepted, and keeps each part that is given."""

    roll_in: Time | None = None
    hangar: Text | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None
    heading: Heading | None = None

    @model_validator(mode="after")
    def _pins_something(self) -> Self:
        if all(part is None for _, part in self):
            raise ValueError("needs one of 'roll_in', 'hangar', 'x', 'y' and 'heading'")
        return self


class Request(Aircraft):
    """An aircraft that asks for a slot: a member of the paper's set F."""

    eta: Time
    service_hours: PositiveHours
    reject_penalty: Money
    arrival_delay_penalty: Money
    confirmed: bool = False
    hangars: tuple[Text, ...] = optional_list("Those that it can use; by default all")
    pin: Pin | None = None


class Closure(Record):
    """Nothing moves strictly between these times."""

    id: Id
    start: Time = Field(alias="from")
    end: Time = Field(alias="to")
    hangar: Text | None = Field(None, description="Without one, it closes all")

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
    hangar: Text | None = None

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        _require_order(self)
        return self


class Absence(Record):
    """Some people of a trade are away from the first time until the second."""

    id: Id
    trade: Id
    people: People
    start: Time = Field(alias="from")
    end: Time = Field(alias="to")

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        _require_order(self)
        return self


def _require_order(period: Closure | KeepOut | Absence) -> None:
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
    hangar: Text | None = Field(None, description="Without one, the first")
    heading: Heading | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.status == "accepted" and None in (self.x, self.y, self.roll_in):
            raise ValueError("an accepted visit needs 'x', 'y' and 'roll_in'")
        if self.hold and self.status != "accepted":
            raise ValueError("only an accepted visit can have a 'hold'")
        return self


class Problem(Record):
    """A site at one moment, with everything that a plan for it depends on."""

    format: Literal["hangard.problem/1"] = "hangard.problem/1"
    now: Time
    hangar: Hangar | None = None
    hangars: tuple[Hangar, ...] = optional_list("In place of `hangar`")
    calendar: Calendar | None = None
    trades: Crew | None = Field(None, description="People on shift")
    parked: tuple[Parked, ...] = ()
    requests: tuple[Request, ...] = ()
    last_movement: Time | None = None
    closures: tuple[Closure, ...] = ()
    keep_outs: tuple[KeepOut, ...] = ()
    absences: tuple[Absence, ...] = optional_list("People who are away")
    published: tuple[Published, ...] = ()
    change_penalty: Money = 0
    shown_in: Units = Field(
        "metres",
        description="For texts and views only: the lengths in this file are metres",
        exclude_if=lambda units: units == "metres",
    )

    @property
    def aircraft(self) -> tuple[Parked | Request, ...]:
        return (*self.parked, *self.requests)

    @property
    def all_hangars(self) -> tuple[Hangar, ...]:
        """The one hangar or the several, each with its own last movement."""
        if self.hangar and self.last_movement:
            return (self.hangar.model_copy(update={"last_movement": self.last_movement}),)
        return (self.hangar,) if self.hangar else self.hangars

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo((self.hangar or self.hangars[0]).timezone)

    def hangar_number(self, name: str | None) -> int | None:
        """Its place in `all_hangars`, if it has one. What names no hangar is in the first."""
        if name is None:
            return 0
        site = [self.hangar] if self.hangar else self.hangars
        return next((n for n, hangar in enumerate(site) if hangar.name == name), None)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for check in (_repeated_ids, _faults_of_the_hangars, _unknown_hangars, _unknown_trades):
            for fault in check(self):
                raise ValueError(fault)
        return self


def faults_of_hangars(hangars: tuple[Hangar, ...]) -> Iterator[str]:
    """Why these cannot be the several hangars of one site."""
    if len(hangars) > MAX_HANGARS:
        yield f"there are {len(hangars)}, and the limit is {MAX_HANGARS}"
    for name, count in Counter(hangar.name for hangar in hangars).items():
        if not name:
            yield "each needs a 'name'"
        elif count > 1:
            yield f"the name {name!r} is used {count} times"
    if len(zones := sorted({hangar.timezone for hangar in hangars})) > 1:
        yield f"all must share one 'timezone', not {' and '.join(zones)}"


def unknown_name(name: str, kind: str, known: list[str]) -> str:
    """That the site has no hangar or trade of this name, and what was probably meant."""
    hint = advice(name, known) if known else f"the site names no {kind}s"
    return f"{name!r} is not a known {kind}; {hint}"


def _repeated_ids(problem: Problem) -> Iterator[str]:
    lists = {"parked, requests": problem.aircraft, "published": problem.published}
    for field, entries in lists.items():
        for name, count in Counter(entry.id for entry in entries).items():
            if count > 1:
                yield f"{field}: the id {name!r} is used {count} times"


def _faults_of_the_hangars(problem: Problem) -> Iterator[str]:
    if problem.hangar and problem.hangars:
        yield "give 'hangar' or 'hangars', not both"
    if not problem.hangar and not problem.hangars:
        yield "hangar: is required"
    if problem.hangar and problem.hangar.last_movement:
        yield "hangar.last_movement: with one 'hangar', this is a field of the problem"
    if problem.hangars and problem.last_movement:
        yield "last_movement: with 'hangars', each hangar has its own"
    yield from (f"hangars: {fault}" for fault in faults_of_hangars(problem.hangars))


def _unknown_hangars(problem: Problem) -> Iterator[str]:
    """A published slot may be in a hangar that has gone since: that is a change, not an error."""
    known = [hangar.name for hangar in problem.all_hangars if hangar.name]
    placed: list[tuple[str, Parked | KeepOut]] = [
        *(("parked", aircraft) for aircraft in problem.parked),
        *(("keep_outs", area) for area in problem.keep_outs),
    ]
    for field, entry in placed:
        if entry.hangar is None and len(known) > 1:
            yield f"{field} (id {entry.id!r}): hangar: is required, since the site has several"
    mentions = [
        *((field, entry.id, "hangar", entry.hangar) for field, entry in placed),
        *(("closures", entry.id, "hangar", entry.hangar) for entry in problem.closures),
        *(("requests", r.id, "hangars", name) for r in problem.requests for name in r.hangars),
        *(("requests", r.id, "pin.hangar", r.pin.hangar) for r in problem.requests if r.pin),
    ]
    for field, owner, key, name in mentions:
        if name is not None and name not in known:
            yield f"{field} (id {owner!r}): {key}: {unknown_name(name, 'hangar', known)}"


def _unknown_trades(problem: Problem) -> Iterator[str]:
    known = list(problem.trades or ())
    mentions = [
        *(("parked", a.id, "crew", trade) for a in problem.parked for trade in a.crew or ()),
        *(("requests", r.id, "crew", trade) for r in problem.requests for trade in r.crew or ()),
        *(("absences", absence.id, "trade", absence.trade) for absence in problem.absences),
    ]
    for field, owner, key, trade in mentions:
        if trade not in known:
            yield f"{field} (id {owner!r}): {key}: {unknown_name(trade, 'trade', known)}"
