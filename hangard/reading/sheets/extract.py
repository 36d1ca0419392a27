"""The program that `workbooks` runs: a workbook on standard input, its pickled cells on output.

It imports nothing of hangard, so that it starts quickly and in little memory. A cell comes out as
its writer saw it: a formula as its value, an error as text such as #REF!, 42 shown as 0042 as that
text, and midnight as a bare date unless the cell shows a time. Merged rows share their value.
"""

import io
import os
import pickle
import re
import resource
import sys
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any
from xml.etree.ElementTree import Element, iterparse

NO_VALUE = "#UNCALCULATED!"  # a formula in a file that no spreadsheet has opened yet
LAST_ROW = 2**20
Rows = dict[int, dict[int, object]]  # both from 0


class Refused(Exception):
    """Carries one of the outcomes that `workbooks` has words for."""


class Book:
    def __init__(self, most_cells: int, most_characters: int) -> None:
        self.sheets: list[tuple[str, bool, Rows]] = []
        self.cells_left, self.characters_left = most_cells, most_characters

    def begin(self, name: str, hidden: bool) -> None:
        self.sheets.append((name, hidden, {}))

    def put(self, row: int, column: int, value: object) -> None:
        if isinstance(value, str):
            self.characters_left -= len(value)
            value = value.strip().strip("\u200b").strip() or None
        if value is not None:
            self.cells_left -= 1
            self.sheets[-1][2].setdefault(row, {})[column] = value
        if min(self.cells_left, self.characters_left) < 0:
            raise Refused("cells" if self.cells_left < 0 else "text")

    def merge(self, first_row: int, last_row: int, column: int) -> None:
        rows = self.sheets[-1][2]
        if (value := rows.get(first_row, {}).get(column)) is not None:
            for row in range(first_row + 1, min(last_row, LAST_ROW) + 1):
                if row in rows:
                    self.put(row, column, value)


def as_shown(value: object, number_format: str) -> object:
    if isinstance(value, timedelta):
        return timedelta(seconds=round(value.total_seconds()))
    if isinstance(value, time):
        return _to_the_second(datetime.combine(datetime.min, value)).time()  # noqa: DTZ901
    if isinstance(value, datetime):
        value = _to_the_second(value)
        shows_time = "h" in re.sub(r'"[^"]*"|\[[^]]*]|\\.', "", number_format).lower()
        return value if shows_time or value.time() != time() else value.date()
    if type(value) in (int, float) and re.fullmatch("00+", number_format):
        assert isinstance(value, int | float)
        return f"{value:0{len(number_format)}.0f}" if value >= 0 and value % 1 == 0 else value
    return value


def _to_the_second(moment: datetime) -> datetime:
    """A workbook counts in fractions of a day, so 08:00 may be a little before it."""
    return (moment + timedelta(seconds=0.5)).replace(microsecond=0)


_MERGE = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*+>'
    rb"<f(?:[^>]*/>|[^>]*+>[^<]*+</f>)(?:<v ?/>|<v></v>)?</c>"
)


def read_xlsx(data: bytes, book: Book) -> None:
    from openpyxl import load_workbook
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    archive = zipfile.ZipFile(io.BytesIO(data))
    workbook = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    if not workbook.worksheets:
        raise ValueError("it has no worksheet, or is in the Strict Open XML format")
    for sheet in workbook.worksheets:
        source = archive.read(sheet._worksheet_path)  # for what streaming leaves out
        if source.count(b"</v>") + source.count(b"</is>") > book.cells_left:
            raise Refused("cells")
        book.begin(sheet.title, sheet.sheet_state != "visible")
        sheet.reset_dimensions()  # some programs state them wrongly
        for row, cells in enumerate(sheet.rows):
            for column, cell in enumerate(cells):
                if isinstance(cell.value, str):  # where a line break may be _x000D_
                    book.put(row, column, cell.value.replace("_x000D_", ""))
                elif cell.value is not None:
                    book.put(row, column, as_shown(cell.value, cell.number_format or ""))
        for name in _UNCALCULATED.findall(source):
            row, column = coordinate_to_tuple(name.decode())
            book.put(row - 1, column - 1, NO_VALUE)
        for name in _MERGE.findall(source):
            column, first, _, last = range_boundaries(name.decode())
            book.merge(first - 1, last - 1, column - 1)


def read_xls(data: bytes, book: Book) -> None:
    import xlrd

    try:
        workbook = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        raise Refused("encrypted") if "encrypted" in str(error) else error from None
    for sheet in workbook.sheets():
        book.begin(sheet.name, bool(sheet.visibility))
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.value != "":
                    book.put(row, column, _xls_value(cell, workbook))
        for first, beyond, column, _ in sheet.merged_cells:
            book.merge(first, beyond - 1, column)


def _xls_value(cell: Any, workbook: Any) -> object:
    import xlrd

    known = workbook.format_map.get(workbook.xf_list[cell.xf_index].format_key)
    number_format = (known and known.format_str) or ""
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_TEXT or not 0 <= cell.value < 2_000_000:
        return cell.value
    if re.search(r"\[(h+|m+|s+)]", number_format, re.IGNORECASE):
        return as_shown(timedelta(days=cell.value), number_format)
    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(cell.value, workbook.datemode)
        return as_shown(moment.time() if cell.value < 1 else moment, number_format)
    return as_shown(cell.value, number_format)


def read_ods(data: bytes, book: Book) -> None:
    hidden_styles, row = set(), 0
    merges: list[tuple[int, int, int]] = []
    with zipfile.ZipFile(io.BytesIO(data)).open("content.xml") as source:
        for event, element in iterparse(source, ("start", "end")):
            match event, _local(element.tag):
                case "end", "style" if any(_fields(e).get("display") == "false" for e in element):
                    hidden_styles.add(_fields(element).get("name"))
                case "start", "table":
                    fields, row, merges = _fields(element), 0, []
                    book.begin(fields.get("name", ""), fields.get("style-name") in hidden_styles)
                case "end", "table-row":
                    repeats = int(_fields(element).get("number-rows-repeated", 1))
                    for column, value, rows in _ods_cells(element):
                        for number in range(row, row + repeats):
                            book.put(number, column, value)
                        merges += [(row, row + rows - 1, column)] * (rows > 1)
                    row += repeats
                    element.clear()
                case "end", "table":
                    for merge in merges:
                        book.merge(*merge)


def _ods_cells(row: Element) -> Iterator[tuple[int, object, int]]:
    """The column and value of each filled cell, and how many rows it spans."""
    column = 0
    for cell in row:
        fields = _fields(cell)
        repeats = int(fields.get("number-columns-repeated", 1))
        if _local(cell.tag) == "table-cell" and (value := _ods_value(cell, fields)) != "":
            rows = int(fields.get("number-rows-spanned", 1))
            yield from ((number, value, rows) for number in range(column, column + repeats))
        column += repeats


def _ods_value(cell: Element, fields: dict[str, str]) -> object:
    shown = "\n".join(_ods_text(part) for part in cell if _local(part.tag) == "p").strip()
    if "date-value" in fields:
        return as_shown(datetime.fromisoformat(fields["date-value"]), "h" * (":" in shown))
    if "time-value" in fields:
        amounts = re.findall(r"([\d.]+)([DHMS])", fields["time-value"])
        seconds = sum(float(n) * {"D": 86_400, "H": 3_600, "M": 60, "S": 1}[u] for n, u in amounts)
        return timedelta(seconds=round(-seconds if fields["time-value"][0] == "-" else seconds))
    if "boolean-value" in fields:
        return fields["boolean-value"] == "true"
    if "value" in fields:
        return as_shown(
            float(fields["value"]), "0" * len(shown) if re.fullmatch(r"0\d+", shown) else ""
        )
    return shown


def _ods_text(element: Element) -> str:
    name = _local(element.tag)
    if name == "s":
        return " " * int(_fields(element).get("c", 1))
    own = {"tab": "\t", "line-break": "\n"}.get(name, element.text or "")
    return own + "".join(_ods_text(part) + (part.tail or "") for part in element)


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _fields(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _cap(kind: int, most: int) -> None:
    ceiling = resource.getrlimit(kind)[1]
    limit = most if ceiling == resource.RLIM_INFINITY else min(most, ceiling)
    resource.setrlimit(kind, (limit, ceiling))


def _outcome(kind: str, book: Book) -> bytes:
    read = {"xlsx": read_xlsx, "xls": read_xls, "ods": read_ods}[kind]
    try:
        read(sys.stdin.buffer.read(), book)
        return pickle.dumps(("read", book.sheets))
    except Refused as refusal:
        return pickle.dumps((str(refusal), None))
    except ImportError:
        raise  # the installation's fault, not the file's
    except MemoryError:
        return _OUT_OF_MEMORY
    except Exception as error:  # the libraries raise whatever a damaged file leads them to
        cause = " ".join(str(error.__cause__ or error).split())[:100] or type(error).__name__
        return _OUT_OF_MEMORY if "out of memory" in cause else pickle.dumps(("damaged", cause))


_OUT_OF_MEMORY = pickle.dumps(("memory", None))


def main() -> None:
    memory, seconds, cells, characters = map(int, sys.argv[2:])
    _cap(resource.RLIMIT_CORE, 0)
    _cap(resource.RLIMIT_CPU, seconds)
    if sys.platform == "linux":
        _cap(resource.RLIMIT_AS, memory)
    warnings.simplefilter("ignore")
    # openpyxl would load these if it found them, and they would take most of the time and memory.
    sys.modules.update(dict.fromkeys(("numpy", "PIL", "lxml")))  # type: ignore[arg-type]
    sys.stdout.buffer.write(_outcome(sys.argv[1], Book(cells, characters)))
    sys.stdout.flush()
    os._exit(0)  # without freeing every cell first


if __name__ == "__main__":
    main()
