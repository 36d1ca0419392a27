"""Reading the rows of a list that people keep."""

import re

from hangard.model.wording import listed
from hangard.operations.ledger.messages import ENVELOPE, MODELS
from hangard.operations.settings import Settings
from hangard.operations.sheets.cells import RowValues
from hangard.operations.sheets.headers import Match
from hangard.operations.sheets.rows import Row, lacking, listed_visit
from hangard.operations.sheets.settings import FLAGS, KEYS, TERMS
from hangard.operations.sheets.tables import STATUSES, Table
from hangard.reading import scalars
from hangard.reading.errors import InputError, quoted

_TOTAL = re.compile(r"(grand |sub-?)?totals?|sum|summe|gesamt", re.IGNORECASE)
_LIKE_AN_ID = re.compile(r"\S*\d\S*")


class ListReader:
    """Reads the lines of one table, and gathers what there is to warn of."""

    def __init__(self, table: Table, settings: Settings) -> None:
        self._table, self._settings = table, settings
        self.warnings: dict[object, str] = {}  # one for each kind
        # A table with fewer columns can only change the requests that there are.
        self._is_whole = not any(lacking(table.columns, settings))
        self._fields = tuple(key for key in (*TERMS, *FLAGS) if key in table.columns)
        # A data frame writes the ids 4711 and 4712 as 4711.0 and 4712.0.
        names = (line.cells.get(table.columns["id"][0].index) for line in table.lines)
        self._has_float_ids = all(re.fullmatch(r"\d+\.0", str(name)) for name in names if name)

    def rows(self, entry: RowValues) -> list[Row]:
        """Raises `InputError`."""
        if self._is_no_entry(entry):
            return []
        if self._has_float_ids and "id" in entry.values:
            entry.values["id"] = entry.values["id"].removesuffix(".0")
        try:
            kind = scalars.keyword(entry.values.pop("type", "request"), tuple(MODELS))
        except ValueError as error:
            raise InputError(f"{entry.where('type')}: {error}") from None
        unsaid = self._read_statuses(entry)
        fields = tuple(key for key in self._fields if key not in unsaid)
        own = (*ENVELOPE, *fields) if kind == "request" else KEYS[kind]
        self._warn_of_other_fields(entry, kind, own)
        if kind != "request":
            return [Row(self._table, entry.line.number, entry.built(MODELS[kind], own))]
        if scalars.is_true(entry.values.get("cancelled")):  # the rest of it no longer matters
            fields = ("cancelled",)
        elif self._is_whole:
            entry.faults |= self._required(entry)
            fields = (*fields, *(entry.faults.keys() - {*fields} & {*TERMS}))
        visit = listed_visit(entry, fields, self._settings)
        return [Row(self._table, entry.line.number, visit, fields, self._is_whole)]

    def _required(self, entry: RowValues) -> dict[str, str]:
        faults = dict(lacking({*entry.values, *entry.faults}, self._settings))
        if "service_hours" in faults and "service_hours" not in self._table.columns:
            faults["service_days"] = faults.pop("service_hours")
        return faults

    def _is_no_entry(self, entry: RowValues) -> bool:
        """Whether it is blank but for formulas and tick boxes, or is a heading or a total."""
        given, cells = {*entry.values, *entry.faults}, entry.line.cells
        if (
            "id" not in given
            and not entry.faults
            and all(map(scalars.is_false, entry.values.values()))
        ):
            return True
        first = str(cells[min(cells)]).strip(" :")
        if _TOTAL.fullmatch(first) and "eta" not in entry.values:
            kind = "total"
        elif (
            len(cells) == 1
            and self._is_whole
            and not _LIKE_AN_ID.fullmatch(entry.values.get("id", ""))
        ):
            kind = "heading"
        else:
            return False
        place = self._table.where(entry.line.number)
        self.warnings[place] = f"{place}: passed over {quoted(first)} as a {kind}"
        return True

    def _read_statuses(self, entry: RowValues) -> list[str]:
        """Turn a status into the flags. Returns those that an unknown status leaves open."""
        unsaid = []
        for flag in (flag for flag in FLAGS if flag in entry.values):
            cell, match = entry.values[flag], self._table.columns[flag][0].meaning.match
            if status := STATUSES.get(scalars.folded(str(cell))):
                entry.values[flag] = status == flag
            elif match >= Match.VAGUE:
                del entry.values[flag]
                if match == Match.VAGUE:
                    unsaid.append(flag)
                    self.warnings.setdefault(
                        str(cell),
                        f"{entry.where(flag)}: {quoted(cell)} is not a known status, so a row that "
                        "has it is a request like any other, and neither confirms nor cancels it",
                    )
        return unsaid

    def _warn_of_other_fields(self, entry: RowValues, kind: str, own: tuple[str, ...]) -> None:
        columns = self._table.columns
        read = {columns[key][0].index for key in own if key in columns}
        unread = (key for key in entry.values if columns[key][0].index not in read)
        others = [f"'{key}'" for key in unread if not scalars.is_false(entry.values[key])]
        if others:
            self.warnings.setdefault(
                (kind, *others),
                f"{entry.where()}: passed over {listed(others)} in this row and those like it, "
                f"since '{kind}' has no such field",
            )
