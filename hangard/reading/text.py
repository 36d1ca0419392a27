"""From a file to its text, in whichever encoding it was saved."""

import json
from pathlib import Path

from hangard.reading.errors import InputError, MalformedError
from hangard.reading.limits import MEGABYTE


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


def decode(name: str, data: bytes) -> str:
    """UTF-8, UTF-16, UTF-32 or Windows-1252, as text with plain line endings."""
    encoding = json.detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if (legacy := _as_windows_1252(data) if encoding == "utf-8" else None) is None:
            raise MalformedError(
                f"{name}: byte {error.start + 1}: is not text in one encoding; save it as UTF-8"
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


def _as_windows_1252(data: bytes) -> str | None:
    if not data.decode(errors="ignore").isascii():
        return None  # part of it is UTF-8, which this would garble
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        return None
