"""From what people call an aircraft, such as "G650" or "737-800", to its ICAO type."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

from hangard.model.wording import listed, nearest
from hangard.reading.errors import quoted


class UnknownTypeError(ValueError):
    """The name is that of no known type, or of several."""


@dataclass(frozen=True)
class _NameIndex:
    """Type codes by the words of a name, run together."""

    whole: dict[str, set[str]]
    beginnings: dict[str, set[str]]  # a name's first words: "A350" of "A350-900"
    titles: dict[str, str]  # by code


def type_code(name: str, own: Collection[str] = ()) -> str:
    """The one type that has this name. A site's `own` codes come before the built-in names."""
    if name.upper() in own:
        return name.upper()
    index, key = _index(), _key(name)
    codes = {code for code in own if key and _key(code) == key} or index.whole.get(key, set())
    if len(codes) == 1:
        return next(iter(codes))
    if len(choice := codes or index.beginnings.get(key, set())) > 1:
        raise UnknownTypeError(f"{quoted(name)} fits several types; choose {_choice(choice)}")
    relatives = _relatives(name) or _misspelt(name, set(own) - set(index.titles))
    raise UnknownTypeError(
        f"{quoted(name)} is not a known aircraft type; "
        + (f"did you mean {_choice(relatives)}? Otherwise " if relatives else "")
        + "give 'width' and 'length', or add it to [aircraft_types] in the config"
    )


def _relatives(name: str) -> set[str]:
    """The types that share most of the name's first words.

    Likeness of spelling says nothing here: a B350 is a King Air, not an A350.
    """
    index, words = _index(), _words(name)
    for count in range(len(words), 0, -1):
        key = "".join(words[:count])
        if found := index.whole.get(key, set()) | index.beginnings.get(key, set()):
            return found
    return set()


def _misspelt(name: str, own: set[str]) -> set[str]:
    """One of the site's own words, such as GLIDER. Codes with digits are too much alike."""
    guess = nearest(name, [code for code in own if code.isalpha()]) if name.isalpha() else None
    return {guess} if guess else set()


def _choice(codes: set[str]) -> str:
    def titled(code: str) -> str:
        title = _index().titles.get(code, code)
        return code if _key(title) == code else f"{code} ({title})"

    return listed([titled(code) for code in sorted(codes)], "or")


@cache
def _index() -> _NameIndex:
    index = _NameIndex(defaultdict(set), defaultdict(set), {})
    for code, maker, name in _names():
        words = _words(name)
        index.whole[_key(maker + name)].add(code)
        index.titles.setdefault(code, name)
        for count in range(1, len(words)):
            if len(beginning := "".join(words[:count])) > 1:  # the G of "G-IV" tells nothing
                index.beginnings[_key(maker) + beginning].add(code)
    return index


def _names() -> Iterator[tuple[str, str, str]]:
    """Each name with each of its own makers, so that a Cessna 310 is no Airbus."""
    text = files("hangard.operations").joinpath("aircraft_names.toml").read_text("utf-8")
    for group in tomllib.loads(text)["groups"]:
        for code, names in group["names"].items():
            for maker in ("", *group["makers"]):
                yield from ((code, maker, name) for name in (*names, code))


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.upper())


@lru_cache(maxsize=1_024)
def _key(name: str) -> str:
    return "".join(_words(name))
