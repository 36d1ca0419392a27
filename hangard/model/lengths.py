"""Lengths as people are shown them. Problems, plans and the planner always hold metres."""

from typing import Literal

Units = Literal["metres", "feet"]
FOOT = 0.3048
INCH = 0.0254
SYMBOLS: dict[Units, str] = {"metres": "m", "feet": "ft"}


def in_units(metres: float, units: Units) -> float:
    """The bare figure, for a table's cell or an axis."""
    return round(metres / FOOT, 6) if units == "feet" else metres


def length_text(metres: float, units: Units) -> str:
    """To the centimetre or the inch: `35.79 m`, `117 ft 5 in`. Never 0 for what is not 0."""
    if units == "metres":
        return f"{round(metres, 2):g} m" if abs(metres) >= 0.01 else f"{metres + 0.0:.1g} m"
    feet, inches = divmod(round(abs(metres) / INCH), 12)
    if not feet and not inches:
        return f"{metres / INCH:.1g} in" if metres else "0 ft"
    parts = (f"{count} {unit}" for count, unit in ((feet, "ft"), (inches, "in")) if count)
    return "-" * (metres < 0) + " ".join(parts)


def size_text(width: float, length: float, units: Units) -> str:
    """`65 x 60 m`, `200 ft x 117 ft 5 in`."""
    return f"{length_text(width, units).removesuffix(' m')} x {length_text(length, units)}"


def place_text(x: float, y: float, units: Units) -> str:
    """`x 5, y 7.5`, in the figures that a message at this site would give."""
    across, along = (round(in_units(metres, units), 2) + 0.0 for metres in (x, y))
    return f"x {across:g}, y {along:g}" + " ft" * (units == "feet")
