"""From a file to its text, in whichever encoding it was saved."""

import json
import re
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from hangard.reading.errors import InputError, MalformedError, quoted
from hangard.reading.limits import MEGABYTE

Warn = Callable[[str], None]
"""Takes a sentence about something that was read, but perhaps not as it was meant."""

_WESTERN = "windows-1252"
_LATIN = (_WESTERN, "cp1250", "cp1254", "cp1257")
_OTHER_SCRIPTS = (
    "cp1251",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp874",
    "cp932",
    "gb18030",
    "cp949",
    "big5",
)
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]++")
_ACCENT_IN_UTF_8 = re.compile(rb".?\xc3[\x80-\xbf].?")
_WORD = re.compile(rb"[A-Za-z]{0,20}+[\x80-\xff][\x40-\xff]{0,100}+")
_OTHER_SCRIPT = re.compile(rb"[\x80-\x9f\xa1-\xff]{3}|(?:[\x81-\x9f][\x40-\xfc]){3}")
_SAMPLE_WORDS = 1_000


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's content, of which no more than the limit is ever held in memory."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    require_size(str(path), len(data), limit)
    return data


def require_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"{name}: is larger than the limit of {limit // MEGABYTE} MB")


def decode(name: str, data: bytes, code_page: str | None = None, warn: Warn | None = None) -> str:
    """The text, with plain line endings.

    Unicode shows itself. Anything else is in `code_page`, or is guessed at, with a warning.
    """
    encoding = json.detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        legacy = _legacy(name, data, code_page, warn) if encoding == "utf-8" else None
        if legacy is None:
            kind = f"Unicode or {code_page}" if code_page else "one encoding"
            raise MalformedError(
                f"{name}: byte {error.start + 1}: is not text in {kind}; "
                "save it as UTF-8, or name its encoding in [input]"
            ) from None
        text = legacy
    if "\0" in text:
        raise MalformedError(f"{name}: holds NUL bytes, so it is damaged or is not a text file")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Files that were joined keep their byte-order marks, and `copy` on Windows appends Ctrl-Z.
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    if not text.strip():
        raise MalformedError(f"{name}: is empty")
    return text


def _legacy(name: str, data: bytes, code_page: str | None, warn: Warn | None) -> str | None:
    if code_page:
        return _decoded(data, code_page)
    runs = (run[0] for run in _BEYOND_ASCII.finditer(data))
    if any(_decoded(run, "utf-8") or _ACCENT_IN_UTF_8.fullmatch(run) for run in runs):
        return None  # part of it is UTF-8, which any code page would garble
    words = [word[0] for word in islice(_WORD.finditer(data), _SAMPLE_WORDS)]
    for guess in _guesses(b" ".join(words)):
        if (text := _decoded(data, guess)) is not None:
            if warn:
                sample = max(words, key=len).decode(guess, errors="ignore")
                warn(
                    f"{name}: is not Unicode, and was read as {guess}, which gives "
                    f"{quoted(sample)}. To be sure of it, save it as UTF-8, or name the encoding "
                    f'in the config: [input] encoding = "{guess}"'
                )
            return text
    return None


def _guesses(sample: bytes) -> list[str]:
    """A few accented letters do not tell the Latin code pages apart, so Western comes first."""
    if not _OTHER_SCRIPT.search(sample) and _decoded(sample, _WESTERN):
        return [_WESTERN]
    import chardet  # on use: most sites never need it

    found = chardet.detect(sample, include_encodings=_LATIN + _OTHER_SCRIPTS, compat_names=False)
    guess = (found["encoding"] or _WESTERN).replace("cp125", "windows-125")
    return [guess, _WESTERN] if found["encoding"] not in _LATIN else [_WESTERN, guess]


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None
