"""The geometry of the floor: who stands in whose way, and what fits."""

from collections.abc import Iterable
from typing import Literal, Protocol

from hangard.model.problem import Aircraft, Hangar, KeepOut

TOLERANCE = 1e-4
"""Metres by which two lengths may differ and still count as equal."""


class Box(Protocol):
    """A rectangle on the floor; `(x, y)` is its corner nearest the origin."""

    @property
    def x(self) -> float: ...
    @property
    def y(self) -> float: ...
    @property
    def width(self) -> float: ...
    @property
    def length(self) -> float: ...


def share_lane(a: Box, b: Box, buffer: float) -> bool:
    """Whether the two are less than a buffer apart along the door."""
    return min(a.x + a.width - b.x, b.x + b.width - a.x) + buffer > TOLERANCE


def is_behind(deep: Box, front: Box, buffer: float) -> bool:
    """Whether `deep` ends at least a buffer before `front` begins, seen from the back wall."""
    return deep.y + deep.length + buffer <= front.y + TOLERANCE


def too_close(a: Box, b: Box, buffer: float) -> bool:
    return share_lane(a, b, buffer) and not (is_behind(a, b, buffer) or is_behind(b, a, buffer))


def too_close_to_wall(box: Box, hangar: Hangar) -> bool:
    right, front = hangar.width - box.x - box.width, hangar.length - box.y - box.length
    return min(box.x, box.y, right, front) < hangar.buffer - TOLERANCE


def parked_in_one_lane(a: Box, b: Box, buffer: float) -> bool:
    """Whether, of two parked aircraft, the one nearer the door must leave first.

    Two that were parked abreast inside each other's buffer can still roll past each other.
    """
    return share_lane(a, b, 0 if too_close(a, b, buffer) else buffer)


def misfit(aircraft: Aircraft, hangar: Hangar) -> tuple[Literal["hangar", "door"], str] | None:
    """Why the aircraft cannot enter even the empty hangar: the kind of cause, and in words."""
    width, length = hangar.width - 2 * hangar.buffer, hangar.length - 2 * hangar.buffer
    if aircraft.width > width + 1e-7 or aircraft.length > length + 1e-7:
        return "hangar", (
            f"it measures {aircraft.width:g} x {aircraft.length:g} m, and the floor inside "
            f"the buffer is {max(width, 0):g} x {max(length, 0):g} m"
        )
    if cause := door_misfit(aircraft, hangar):
        return "door", cause
    return None


def door_misfit(aircraft: Aircraft, hangar: Hangar) -> str | None:
    if hangar.door_width and aircraft.width > hangar.door_width:
        return f"its span is {aircraft.width:g} m, and the door is {hangar.door_width:g} m wide"
    if hangar.door_height and aircraft.height and aircraft.height > hangar.door_height:
        return f"its tail is {aircraft.height:g} m high, and the door {hangar.door_height:g} m"
    return None


def shut_out_by(aircraft: Aircraft, hangar: Hangar, keep_outs: Iterable[KeepOut]) -> list[str]:
    """The keep-outs without an end, if in time they leave no place for an aircraft that fits."""
    lasting = [area for area in keep_outs if area.end is None]
    buffer, slack = hangar.buffer, 1e-7
    for x in (buffer, *(area.x + area.width + buffer for area in lasting)):
        # Nothing rolls through a keep-out, so the aircraft stands in front of all in its lane.
        fronts = [
            area.y + area.length
            for area in lasting
            if min(x + aircraft.width - area.x, area.x + area.width - x) + buffer > slack
        ]
        right, front = x + aircraft.width, max([0, *fronts]) + buffer + aircraft.length
        if x >= buffer and max(right - hangar.width, front - hangar.length) + buffer <= slack:
            return []
    return [area.id for area in lasting]
