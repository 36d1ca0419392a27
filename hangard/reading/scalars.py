"""Words as people write them. Each reader raises `ValueError` with the cause."""

import re
import unicodedata
from collections.abc import Sequence

from hangard.model.wording import advice
from hangard.reading.errors import quoted

_SEPARATORS = re.compile(r"[\s_\u200b-]+")
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")
_TRUTHS = {
    **dict.fromkeys(("true", "yes", "y", "1", "x", "\u2713", "\u2714", "\u2611"), True),
    **dict.fromkeys(("false", "no", "n", "0", "\u2610"), False),
    # A spreadsheet saves a tick box in its own language.
    **dict.fromkeys(("wahr", "ja", "vrai", "oui", "verdadero", "vero", "sí", "si", "waar"), True),
    **dict.fromkeys(("falsch", "nein", "faux", "non", "falso", "onwaar", "nee"), False),
}
_LONGEST_WORD = 1_000
_LARGEST_EXACT = 2**53


def folded(word: str) -> str:
    """What all spellings of a key or keyword share: `Rolled In`, `rolledIn`, `rolled_in`."""
    return _SEPARATORS.sub("", unicodedata.normalize("NFKC", word[:_LONGEST_WORD])).lower()


def trimmed(words: str) -> str:
    return words.strip().strip("\u200b").strip()


def text(value: object) -> str:
    if isinstance(value, str):
        if bad := _NOT_TEXT.search(value):
            raise ValueError(f"holds U+{ord(bad[0]):04X}, which is not a character of text")
        return trimmed(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"must be text, not {quoted(value)}")
    if isinstance(value, int) and abs(value) < 10**200:
        return str(value)
    if abs(value) < _LARGEST_EXACT and value == int(value):
        return str(int(value))
    # 1.10 and 1.1 are one number, but two names.
    raise ValueError(f"must be text or a whole number; put {quoted(value)} in quotes")


def truth(value: object) -> bool:
    if (meant := _truth(value)) is None:
        raise ValueError(f"must be true or false, yes or no, not {quoted(value)}")
    return meant


def is_true(value: object) -> bool:
    return _truth(value) is True


def is_false(value: object) -> bool:
    return _truth(value) is False


def _truth(value: object) -> bool | None:
    return _TRUTHS.get(folded(value).rstrip(".\ufe0f") if isinstance(value, str) else quoted(value))


def keyword(value: object, choices: Sequence[str]) -> str:
    word = text(value)
    if word in choices:
        return word
    for choice in choices:
        if folded(choice) == folded(word):
            return choice
    if len(choices) == 1:
        raise ValueError(f"must be {choices[0]!r}, not {quoted(word)}")
    raise ValueError(f"{quoted(word)} is unknown; {advice(word, choices)}")
