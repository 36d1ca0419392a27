"""The size of an aircraft by its ICAO type: a built-in table that a site extends and overrides."""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Annotated

from pydantic import AfterValidator, Field

from hangard.model.values import Record, Size
from hangard.model.wording import nearest
from hangard.reading.errors import quoted

TypeCode = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(str.upper)]


class Dimensions(Record):
    """Wing span, length and tail height, in metres."""

    width: Size
    length: Size
    height: Size | None = None


class Override(Record):
    """A site's own figures for a type. Those that it leaves out stay as they are built in."""

    width: Size | None = None
    length: Size | None = None
    height: Size | None = None


class UnknownTypeError(ValueError):
    """Neither the built-in table nor the site knows the type."""


@cache
def built_in() -> Mapping[str, Dimensions]:
    table = files("hangard.operations").joinpath("aircraft_types.toml").read_text("utf-8")
    return {code: Dimensions(**figures) for code, figures in tomllib.loads(table).items()}


def look_up(code: str, overrides: Mapping[str, Override]) -> Dimensions:
    """The type's dimensions, with the site's figures in place of the built-in ones."""
    sources = (table[code] for table in (built_in(), overrides) if code in table)
    figures = {name: size for source in sources for name, size in source if size is not None}
    if figures:
        return Dimensions(**figures)
    guess = nearest(code, [*built_in(), *overrides])
    raise UnknownTypeError(
        f"{quoted(code)} is not a known aircraft type; "
        + (f"did you mean {guess!r}? Otherwise " if guess else "")
        + "give 'width' and 'length', or add it to [aircraft_types] in the config"
    )
