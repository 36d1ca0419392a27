"""Workbooks of each kind give the same cells, and a bad one is refused within the limits.

The three `slots` files are one workbook as LibreOffice saved it.
"""

import io
import struct
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest

from hangard.reading.errors import InputError, MalformedError
from hangard.reading.sheets import workbooks
from hangard.reading.sheets.workbooks import read_workbook

SAVED = Path(__file__).with_name("workbooks")
XLSX, XLS, ODS = ((SAVED / f"slots.{kind}").read_bytes() for kind in ("xlsx", "xls", "ods"))
SHEET = "xl/worksheets/sheet1.xml"


def with_part(archive, name, change):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(archive)) as old, zipfile.ZipFile(output, "w", 8) as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == name else old.read(part))
    return output.getvalue()


def with_rows(rows):
    return with_part(XLSX, SHEET, lambda xml: xml.replace(b"</sheetData>", rows + b"</sheetData>"))


def stating(archive, name, size):
    """With another size for one part in the archive's directory."""
    place = archive.rindex(name.encode()) - 22
    return archive[:place] + struct.pack("<I", size) + archive[place + 4 :]


@pytest.mark.parametrize("content", [XLSX, XLS, ODS], ids=["xlsx", "xls", "ods"])
def test_cells_come_out_as_they_are_shown(content):
    slots, old = read_workbook("a", content)
    assert [(slots.name, slots.hidden), (old.name, old.hidden)] == [("Slots", False), ("Old", True)]
    rows = {line.number: [*line.cells.values()] for line in slots.lines}
    midnight, later = map(datetime.fromisoformat, ("2028-03-07 00:00", "2028-03-08 14:30"))
    assert rows[4].pop(3) in (time(8), timedelta(hours=8))
    assert rows[4][:4] == ["0042", "G650", date(2028, 3, 6), timedelta(hours=72.5)]
    assert rows[5][:5] == [4712, "CL35", midnight, "#N/A", 30]
    assert rows[6] == ["A  B", "two\nlines", later]
    assert [(line.cells[5], line.cells[6]) for line in slots.lines[2:4]] == [
        ("Müller & Söhne", True),
        ("Müller & Söhne", False),
    ]


def test_a_stray_cell_in_the_far_corner_costs_little():
    content = with_rows(b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>')
    assert read_workbook("a", content)[0].lines[-1][:2] == (1_048_576, {16_383: 1})


FILEPASS = b"\x2f\x00\x02\x00"  # the record that begins an encrypted .xls, over a harmless one
REFUSED = {
    "encrypted xlsx": (lambda: (SAVED / "encrypted.xlsx").read_bytes(), "is encrypted"),
    "encrypted xls": (lambda: XLS.replace(b"\xe1\x00\x02\x00", FILEPASS, 1), "is encrypted"),
    "encrypted ods": (
        lambda: with_part(ODS, "META-INF/manifest.xml", b"<manifest:encryption-data/>".__add__),
        "is encrypted",
    ),
    "gigabytes": (lambda: stating(XLSX, SHEET, 4 * 10**9), "unpacks to 4,000 MB"),
    "many cells": (
        lambda: with_rows((b"<row>" + b"<c><v>1</v></c>" * 1_000 + b"</row>") * 501),
        "limit of 500,000 filled cells",
    ),
    "repeated cells": (
        lambda: with_part(
            ODS,
            "content.xml",
            lambda xml: xml.replace(
                b"<table:table-row ", b'<table:table-row table:number-rows-repeated="9999999" ', 1
            ),
        ),
        "limit of 500,000 filled cells",
    ),
    "another archive": (lambda: XLSX.replace(b"workbook.xml", b"document.xml"), "is not an .xlsx"),
}
DAMAGED = {
    "cut short": lambda: XLSX[:-100],
    "cut xls": lambda: XLS[:2_000],
    "broken xml": lambda: with_part(XLSX, SHEET, lambda xml: xml[:-500]),
    "larger than it says": lambda: stating(XLSX, SHEET, 10),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_workbook_that_is_encrypted_or_too_large_is_refused_with_the_cause(case):
    make, cause = REFUSED[case]
    with pytest.raises(InputError, match=cause) as caught:
        read_workbook("a.xlsx", make())
    assert not isinstance(caught.value, MalformedError)


@pytest.mark.parametrize("case", DAMAGED)
def test_a_damaged_workbook_is_told_so(case):
    with pytest.raises(InputError, match=r"a\.xlsx: is damaged") as caught:
        read_workbook("a.xlsx", DAMAGED[case]())
    assert isinstance(caught.value, MalformedError) == (case == "cut short")


def test_one_that_is_within_the_sizes_but_needs_too_much_memory_is_refused(monkeypatch):
    monkeypatch.setattr(workbooks, "WORKBOOK_MEMORY_BYTES", 100_000_000)
    content = with_part(XLSX, "xl/styles.xml", lambda _: b"<a>" + b"<b/>" * 3_000_000 + b"</a>")
    with pytest.raises(InputError, match="limit of 100 MB of memory"):
        read_workbook("a.xlsx", content)
