"""Refusals, and the wording that they share."""

from collections.abc import Iterable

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
