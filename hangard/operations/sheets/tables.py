"""Finding the table on a worksheet: its header row, and which column is read for which field."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from hangard.model.wording import listed
from hangard.operations.ledger.messages import ENVELOPE
from hangard.operations.sheets.headers import DURATION, Headers, Match, Meaning, Unit
from hangard.operations.sheets.settings import FLAGS, KEYS, TERMS, TIMES
from hangard.reading.errors import InputError, quoted
from hangard.reading.limits import MAX_TITLE_ROWS
from hangard.reading.scalars import folded
from hangard.reading.sheets import checks
from hangard.reading.sheets.grid import Cell, Line, Worksheet, column_letters

STATUSES = {
    **dict.fromkeys(("confirmed", "firm"), "confirmed"),
    **dict.fromkeys(("cancelled", "canceled"), "cancelled"),
    **dict.fromkeys(
        ("unconfirmed", "notconfirmed", "tentative", "provisional", "option", "requested"), "open"
    ),
    **dict.fromkeys(("request", "enquiry", "inquiry", "quoted", "pending", "open", "new"), "open"),
}
"""What a column of statuses may say."""

_TYPES = {folded(kind) for kind in KEYS}
_OF_A_REQUEST = (*ENVELOPE, *TERMS, *FLAGS, DURATION)
_SAMPLE = 20  # cells that are tried as aircraft types
_LONGEST_LIST = 20


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    meaning: Meaning

    @property
    def label(self) -> str:
        return f"column {column_letters(self.index)} ({quoted(self.header)})"


@dataclass(frozen=True)
class Table:
    file: str
    worksheet: Worksheet
    header: Line
    lines: list[Line]  # those below the header
    columns: dict[str, list[Column]]  # by field: one, or one for each part
    passed_over: dict[int, str]  # the other columns that hold something, with their headers

    @cached_property
    def place(self) -> str:
        name = self.worksheet.name
        return self.file if name is None else f"{self.file}: worksheet {quoted(name)}"

    @property
    def is_a_plan(self) -> bool:
        """Whether it is one of the outbox's own."""
        return checks.HEADER in self.columns

    def cells_of(self, column: int) -> list[Cell]:
        return [line.cells[column] for line in self.lines if column in line.cells]

    def where(self, row: int, field: str | None = None, name: str | None = None) -> str:
        """`a.xlsx: worksheet 'Slots', row 5 (id '4711'), column F ('ETA')`."""
        place = f"{self.place}{':' if self.worksheet.name is None else ','} row {row}"
        place += f" (id {quoted(name)})" if name else ""
        if columns := self.columns.get(field or ""):
            return f"{place}, {listed([column.label for column in columns])}"
        return f"{place}: {field}" if field else place

    def unread_columns(self) -> Iterator[str]:
        if self.passed_over and not self.is_a_plan:
            names = [
                f"{column_letters(index)} ({quoted(header) if header else 'no header'})"
                for index, header in sorted(self.passed_over.items())
            ]
            if more := len(names[_LONGEST_LIST:]):
                names[_LONGEST_LIST:] = [f"{more:,} more"]
            yield (
                f"{self.place}: passed over column{'s' * (len(names) > 1)} {listed(names)}. "
                "[columns] in the config says which field a header means; "
                "ignore_columns in [input] ends this warning"
            )


def find_table(file: str, worksheet: Worksheet, headers: Headers) -> Table | None:
    """The header is the first of the rows near the top that name the most fields."""
    top = worksheet.lines[: MAX_TITLE_ROWS + 1]
    counts = [
        len({m.field for c in line.cells.values() for m in headers.meanings(c)}) for line in top
    ]
    if max(counts, default=0) < 2:
        return None
    start = counts.index(max(counts))
    header, lines = top[start], worksheet.lines[start + 1 :]
    names = {index: " ".join(str(cell).split()) for index, cell in header.cells.items()}
    # A long list repeats its header on each page.
    lines = [line for line in lines if line.cells != header.cells]
    if lines and (longer := _with_second_row(names, lines[0], headers)):
        names, lines = longer, [line for line in lines if line.cells != lines[0].cells]
    found = [Column(i, name, m) for i, name in names.items() for m in headers.meanings(name)]
    table = Table(file, worksheet, header, lines, {}, {})
    columns = _best(table, [*_of_a_plan(table, names)] or _in_context(table, found, headers))
    used = {column.index for parts in columns.values() for column in parts}
    filled = {index for line in lines for index in line.cells} - used
    others = {i: names.get(i, "") for i in filled if not headers.is_ignored(names.get(i, ""))}
    return replace(table, columns=columns, passed_over=others)


def _with_second_row(names: dict[int, str], line: Line, headers: Headers) -> dict[int, str] | None:
    """The headers, if the line goes on with them: with units, or `date` and `time` under `ETA`."""
    longer = {}
    for index, cell in line.cells.items():
        # A header that is merged across columns is in the first of them.
        above = names.get(max((i for i in names if i <= index), default=index), "")
        if cell != above and headers.meanings(above):
            forms = (f"{above} {cell}", f"{above} ({cell})")
            if not (known := next((form for form in forms if headers.meanings(form)), None)):
                return None
            longer[index] = known
    return names | longer if longer else None


def _in_context(table: Table, columns: list[Column], headers: Headers) -> Iterator[Column]:
    """Some headers are only told by the cells below them, or by the other headers."""

    def words(column: Column) -> set[str]:
        return {folded(str(cell)) for cell in table.cells_of(column.index)}

    def as_field(column: Column, field: str, match: Match) -> Column:
        return replace(column, meaning=Meaning(field, match))

    types = [column for column in columns if column.meaning.field == "type"]
    typed = [c for c in types if c.meaning.match == Match.CONFIGURED or words(c) & _TYPES]
    for column in columns:
        field, match = column.meaning.field, column.meaning.match
        is_just_type = field == "type" and match == Match.EXACT and column not in typed
        if is_just_type or (field, match) == ("aircraft_type", Match.VAGUE):
            # "Type" may be that of the check, and "Aircraft" may be its registration.
            if any(map(headers.is_aircraft_type, table.cells_of(column.index)[:_SAMPLE])):
                yield as_field(column, "aircraft_type", Match.LIKELY)
            else:
                yield as_field(
                    column, "aircraft_type" if is_just_type else "registration", Match.VAGUE
                )
        elif field == "confirmed":
            if match != Match.VAGUE or words(column) & STATUSES.keys():
                yield column
                rank = Match.VAGUE if match == Match.VAGUE else Match.LAST
                yield as_field(column, "cancelled", rank)  # as one of the statuses says
        elif field == "hangar":
            yield from [column] * bool(typed)
            yield as_field(column, "hangars", max(match, Match.SYNONYM))
        elif column in typed or (field != "type" and (typed or field in _OF_A_REQUEST)):
            yield column


def _of_a_plan(table: Table, names: dict[int, str]) -> Iterator[Column]:
    """The columns of a plan's table, whatever the site's lists mean by their headers."""
    spelt = {folded(name): index for index, name in names.items()}
    if not spelt.keys() >= {"id", "rollinutc", "version"} and not (
        checks.HEADER in spelt and any(map(checks.is_check, table.cells_of(spelt[checks.HEADER])))
    ):
        return
    if checks.HEADER not in spelt:
        raise InputError(
            f"{table.place}: is a plan's table without its column '{checks.HEADER}', so what was "
            "edited cannot be told from what is out of date; start again from the latest table"
        )
    yield Column(spelt[checks.HEADER], checks.HEADER, Meaning(checks.HEADER, Match.EXACT))
    for index, name in names.items():
        if key := checks.key_of(name):
            field = "service_hours" if key == "work_hours" else key
            unit: Unit = "metres" if folded(name) == folded(key) else "feet"
            yield Column(index, name, Meaning(field, Match.EXACT, unit=unit))
        elif folded(name) == "cancelled":  # which its reader may add
            yield Column(index, name, Meaning("cancelled", Match.EXACT))


def _best(table: Table, columns: Iterable[Column]) -> dict[str, list[Column]]:
    rivals: defaultdict[tuple[str, str | None], list[Column]] = defaultdict(list)
    for column in columns:
        field, part = column.meaning.field, column.meaning.part
        # A column of dates is the whole time, unless another adds the time of day.
        rivals[field, None if field in TIMES and part == "date" else part].append(column)
    chosen: dict[str, list[Column]] = {}
    for (field, _), group in rivals.items():
        best, *others = sorted(group, key=lambda column: column.meaning.match)
        if others and others[0].meaning.match == best.meaning.match:
            if field in TIMES and [c.meaning.part for c in (best, others[0])].count("date") == 1:
                dates, clocks = sorted((best, others[0]), key=lambda c: not c.meaning.part)
                chosen[field] = [
                    dates,
                    replace(clocks, meaning=replace(clocks.meaning, part="time")),
                ]
                continue
            if field not in ("note", "customer"):
                raise InputError(
                    f"{table.where(table.header.number)}: {best.label} and {others[0].label} "
                    f"could both be '{field}'; rename one, or choose in the config's [columns]"
                )
        chosen.setdefault(field, []).append(best)
    duration = chosen.pop(DURATION, None)
    if duration and not chosen.keys() & {"service_hours", "service_days"}:
        chosen["service_hours"] = duration
    return chosen
