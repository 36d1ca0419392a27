"""Refusals, and the wording that they share."""

from collections.abc import Iterable
from difflib import get_close_matches

from hangard.reading.limits import MAX_ERRORS

LONGEST_QUOTE = 60


class InputError(ValueError):
    """A file cannot be used. Each of `errors` names the file, the place in it and the cause."""

    def __init__(self, errors: str | Iterable[str]) -> None:
        found = [errors] if isinstance(errors, str) else list(errors)
        if len(found) > MAX_ERRORS:
            found[MAX_ERRORS:] = [f"there are more errors than these {MAX_ERRORS}"]
        # A file's name need not be valid Unicode, but a receipt must be.
        self.errors = [error.encode(errors="backslashreplace").decode() for error in found]
        super().__init__(self.errors)

    def __str__(self) -> str:
        return "\n".join(self.errors)


class MalformedError(InputError):
    """A file is empty, or is not well-formed text or JSON: it may be only half written."""


def quoted(value: object) -> str:
    """Somebody's value for use in an error: short, on one line, and in JSON's words."""
    match value:
        case str():
            return repr(value[:LONGEST_QUOTE] + ("..." if len(value) > LONGEST_QUOTE else ""))
        case bool():
            return str(value).lower()
        case int() if abs(value) >= 10**LONGEST_QUOTE:
            return "a huge number"
        case float():
            return f"{value:.15g}"
        case dict():
            return "an object"
        case list():
            return "a list"
        case None:
            return "null"
    return str(value)


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that was probably meant."""
    spellings = {name.lower(): name for name in known}
    close = get_close_matches(word[:LONGEST_QUOTE].strip().lower(), spellings, n=1)
    return spellings[close[0]] if close else None


def advice(word: str, known: Iterable[str]) -> str:
    """What to write in place of an unknown word: the nearest known one, or else all of them."""
    names = list(known)
    guess = nearest(word, names)
    return f"did you mean {guess!r}?" if guess else f"use one of {', '.join(names)}"
