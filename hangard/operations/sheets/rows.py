"""A row that has been read: a request as the planner lists it, or a message of another type."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from hangard.operations.aircraft_types import UnknownTypeError, type_code
from hangard.operations.ledger.messages import ENVELOPE, Message, UpdateMessage
from hangard.operations.settings import Settings
from hangard.operations.sheets.cells import RowValues
from hangard.operations.sheets.settings import TERMS
from hangard.operations.sheets.tables import Table

_ALTERNATIVES = {
    "service_hours": "service_days",
    "service_days": "service_hours",
    "crew": "labour_hours",
    "labour_hours": "crew",
}


class ListedVisit(UpdateMessage):
    """What a row says of a request."""

    confirmed: bool | None = None
    cancelled: bool | None = None

    def terms(self) -> dict[str, Any]:
        return {key: value for key, value in self.given().items() if key in TERMS}


@dataclass(frozen=True)
class Row:
    table: Table
    number: int
    content: ListedVisit | Message
    fields: tuple[str, ...] = ()  # of a visit: those that the row speaks of, if only by a blank
    is_whole: bool = False  # it has all that a request needs
    check: str | None = None  # of a row of a plan's table, whose `fields` are the edited ones

    @property
    def id(self) -> str:
        return self.content.id

    def about(self, text: str, field: str | None = None) -> str:
        """An error or a warning, with the cell that it concerns."""
        return f"{self.table.where(self.number, None if field == 'id' else field, self.id)}: {text}"


def listed_visit(entry: RowValues, fields: Collection[str], settings: Settings) -> ListedVisit:
    """With the aircraft's type as its code. Whether an unknown one matters, the ledger says."""
    if name := entry.values.get("aircraft_type"):
        with suppress(UnknownTypeError):
            entry.values["aircraft_type"] = type_code(name, settings.aircraft_types)
    return entry.built(ListedVisit, (*ENVELOPE, *fields))


def with_defaults(terms: dict[str, Any], settings: Settings) -> dict[str, Any]:
    defaults = settings.defaults.terms()
    return {k: v for k, v in defaults.items() if _ALTERNATIVES.get(k) not in terms} | terms


def lacking(fields: Collection[str], settings: Settings) -> Iterator[tuple[str, str]]:
    """What a request needs besides these fields and the defaults."""
    given = {*fields, *settings.defaults.terms()}
    if "eta" not in given:
        yield "eta", "is required"
    if not given & {"service_hours", "service_days"}:
        yield "service_hours", "is required"
    if "aircraft_type" not in given and not {"width", "length"} <= given:
        yield "aircraft_type", "is required, unless 'width' and 'length' are given"
