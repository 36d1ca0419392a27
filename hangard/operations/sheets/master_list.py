"""A list that is dropped again and again: each row sends only what has changed in it.

A row is held against the same row as it was last dropped, not against the facts. These move on,
by reports and other messages, while the planner's list stays as it was.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from hangard.operations.ledger.entries import Booking, Entry
from hangard.operations.ledger.messages import (
    CancelMessage,
    ConfirmMessage,
    EditMessage,
    Message,
    RequestMessage,
)
from hangard.operations.settings import Settings
from hangard.operations.sheets.memory import Cells, LastRow, RowMemory
from hangard.operations.sheets.rows import ListedVisit, Row, with_defaults
from hangard.operations.sheets.settings import FLAGS, TERMS

_SHAPE = ("width", "length", "height", "outline")
_NEVER_EMPTIED = ("eta", "service_hours", "service_days")


@dataclass
class RowChange:
    """The messages for one row, and what to remember of it once they are applied."""

    messages: list[Message] = field(default_factory=list)
    warning: str | None = None
    last_row: LastRow | None = None


class NoSuchRequest(Exception):
    """The row cannot open a request, and there is none for it to change."""


def columns_of(row: Row) -> str:
    """What tells this row's list from others. A file's name changes from day to day."""
    return "plan" if row.table.is_a_plan else " ".join(sorted(row.table.columns))


def change_of(
    row: Row, visit: ListedVisit, memory: RowMemory, entry: Entry | None, settings: Settings
) -> RowChange:
    """Raises `NoSuchRequest`."""
    written = visit.model_dump(mode="json", include=set(row.fields))
    cells: Cells = {key: written[key] for key in row.fields}
    columns = columns_of(row)
    if row.check:
        cells["check"] = row.check
    same_list = memory.row_in(columns)
    before = same_list.cells if same_list else memory.as_last_listed() if row.is_whole else {}
    if row.check and before.get("check") != row.check:
        before = {}
    changed = {key for key in row.fields if _differs(key, cells[key], before, bool(row.check))}
    last_row = LastRow(columns=columns, is_whole=row.is_whole, cells=before | cells)
    change = RowChange(last_row=last_row if row.fields and last_row != same_list else None)
    if row.check and not entry:
        return RowChange(
            warning="changes nothing: no visit has this id. To add it, empty its cell 'check'"
        )
    if not changed and (entry or before):
        return change
    sender = _Sender(row, visit, settings)
    booking = entry if isinstance(entry, Booking) else None
    if visit.cancelled:
        if entry and entry.state == "left":
            change.warning = "changes nothing: this visit is over, and cannot be cancelled"
        elif entry:
            change.messages = [CancelMessage(**sender.envelope())]
        elif not row.is_whole:
            change.warning = "changes nothing: no request has this id"
    elif not booking or _opens_anew(booking, visit, changed, is_new=not before and not row.check):
        change.messages = [*sender.request()]
    elif booking.state == "cancelled":
        change.warning = (
            "changes nothing: this request was cancelled by another message. To bring it back, "
            "drop the list with this row marked as cancelled, and then without the mark"
        )
    else:
        change.messages = [*sender.edits(booking, changed)]
    return change


def _differs(key: str, cell: object, before: Cells, is_an_edit: bool) -> bool:
    if key not in before:  # a blank or a no takes nothing back that this list has not said
        return is_an_edit or (cell is not None and cell is not False)
    return bool(cell) != bool(before[key]) if key in FLAGS else cell != before[key]


def _opens_anew(booking: Booking, visit: ListedVisit, changed: set[str], is_new: bool) -> bool:
    if booking.state == "cancelled":
        return is_new or "cancelled" in changed
    if booking.state == "left" and "eta" in changed and visit.eta and booking.rolled_out:
        return visit.eta >= booking.rolled_out
    return False


class _Sender:
    """Makes the messages of one row. Its `message_id` goes to the first."""

    def __init__(self, row: Row, visit: ListedVisit, settings: Settings) -> None:
        self._row, self._visit, self._settings = row, visit, settings
        self._message_id = visit.message_id
        default = settings.defaults.confirmed
        self._is_confirmed = bool(default if visit.confirmed is None else visit.confirmed)

    def envelope(self) -> dict[str, Any]:
        message_id, self._message_id = self._message_id, None
        return {"id": self._visit.id, "at": self._visit.at, "message_id": message_id}

    def request(self) -> Iterator[Message]:
        if not self._row.is_whole:
            raise NoSuchRequest
        yield RequestMessage(
            **self.envelope(), **with_defaults(self._visit.terms(), self._settings)
        )
        if self._is_confirmed:
            yield ConfirmMessage(**self.envelope())

    def edits(self, booking: Booking, changed: set[str]) -> Iterator[Message]:
        terms = with_defaults(self._visit.terms(), self._settings)
        if "aircraft_type" in changed:  # or the ledger would drop them with the old type
            changed = changed | (terms.keys() & _SHAPE)
        for pair in ({"service_hours", "service_days"}, {"crew", "labour_hours"}):
            changed = changed | (pair & terms.keys() if changed & pair else set())
        given = {key: value for key, value in terms.items() if key in changed}
        emptied = changed.intersection(TERMS).difference(given, _NEVER_EMPTIED)
        if not self._row.is_whole:  # nothing else might say how large the aircraft is
            emptied -= {"aircraft_type", *(() if booking.terms.aircraft_type else _SHAPE)}
        withdraws = "confirmed" in changed and booking.confirmed and not self._is_confirmed
        if given or emptied or withdraws:
            yield EditMessage(
                **self.envelope(), **given, emptied=tuple(sorted(emptied)), unconfirms=withdraws
            )
        if "confirmed" in changed and self._is_confirmed:
            yield ConfirmMessage(**self.envelope())
