"""All that commands print goes through here, so that users' text stays text.

An id or a note can hold rich's markup, an escape sequence or a line break. None takes effect.
"""

import json
import re
import shlex
import shutil
import sys
from collections.abc import Iterable, Sequence
from datetime import datetime, tzinfo
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

# Control characters, line separators, overrides of the writing direction, and lone surrogates.
_UNSAFE = r"\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff"
_UNSAFE_IN_TEXT = re.compile(rf"[\x00-\x1f{_UNSAFE}]")
_UNSAFE_IN_JSON = re.compile(f"[{_UNSAFE}]")
_UNLIMITED_WIDTH = 10_000


def console(*, err: bool = False) -> Console:
    """Standard output or standard error. In a pipe or a file, lines are never wrapped."""
    width = None if (sys.stderr if err else sys.stdout).isatty() else _UNLIMITED_WIDTH
    return Console(stderr=err, width=width, markup=False, emoji=False, highlight=False)


def plain(value: object, style: str = "") -> Text:
    """The value as one line of text, with each control character spelt out as its escape."""
    text = _UNSAFE_IN_TEXT.sub(lambda found: ascii(found[0])[1:-1], str(value))
    encoding = sys.stdout.encoding or "utf-8"
    return Text(text.encode(encoding, "backslashreplace").decode(encoding), style)


def say(line: object = "", *, style: str = "", err: bool = False) -> None:
    console(err=err).print(plain(line, style), soft_wrap=True)


def complain(line: object) -> None:
    console(err=True).print(Text("error:", "bold red"), plain(line), soft_wrap=True)


def show_table(
    headings: Sequence[str], rows: Iterable[Sequence[object]], *, err: bool = False
) -> None:
    """Print a table. A cell is any value, None for a blank, or `plain(value, style)`."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in headings:
        table.add_column(heading, overflow="fold")
    for row in rows:
        table.add_row(
            *(cell if cell is None or isinstance(cell, Text) else plain(cell) for cell in row)
        )
    output = console(err=err)
    with output.capture() as drawn:
        output.print(table)
    output.file.writelines(line.rstrip() + "\n" for line in drawn.get().splitlines())


def show_filled_columns(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print a table without the columns that no row has a value for."""
    filled = [i for i in range(len(headings)) if any(row[i] for row in rows)]
    show_table([headings[i] for i in filled], ([row[i] for i in filled] for row in rows))


def show_json(document: object) -> None:
    """Print plain data as JSON, or a string that already is JSON, in UTF-8."""
    text = (
        document
        if isinstance(document, str)
        else json.dumps(document, indent=1, ensure_ascii=False)
    )
    text = _UNSAFE_IN_JSON.sub(lambda found: f"\\u{ord(found[0]):04x}", text)
    sys.stdout.flush()
    sys.stdout.buffer.write(text.rstrip("\n").encode() + b"\n")
    sys.stdout.buffer.flush()


def local_time(time: datetime | None, zone: tzinfo) -> str:
    return f"{time.astimezone(zone):%a %Y-%m-%d %H:%M}" if time else ""


def money(amount: float) -> str:
    return f"{amount:,.2f}".removesuffix(".00")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def command_line(*arguments: object) -> str:
    """A `hangard` command to copy into the shell, which may not have the program on its PATH."""
    if shutil.which("hangard"):
        program = ["hangard"]
    elif Path(sys.argv[0]).stem == "hangard":
        program = [sys.argv[0]]
    else:
        program = [sys.executable, "-m", "hangard"]
    return shlex.join([*program, *map(str, arguments)])
