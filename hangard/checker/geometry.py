"""Rectangles on the floor. The door is towards larger y."""

from typing import NamedTuple

from hangard.model.problem import Aircraft

SLACK_METRES = 1e-4
"""By this much two lengths may differ and still count as equal."""


class Rectangle(NamedTuple):
    left: float
    right: float
    back: float
    front: float


def footprint(
    aircraft: Aircraft, x: float, y: float, tail_in: bool
) -> tuple[list[Rectangle], Rectangle]:
    """The boxes that an aircraft covers, from the back wall on, and the widest: its wing."""
    if not aircraft.outline:
        whole = Rectangle(x, x + aircraft.width, y, y + aircraft.length)
        return [whole], whole
    bands = aircraft.outline[::-1] if tail_in else aircraft.outline
    boxes = []
    for length, width in bands:
        left = x + (aircraft.width - width) / 2
        boxes.append(Rectangle(left, left + width, y, y + length))
        y += length
    widths = [width for _, width in bands]
    return boxes, boxes[widths.index(max(widths))]


def share_lane(a: Rectangle, b: Rectangle, buffer: float) -> bool:
    """Whether the two are less than a buffer apart along the door."""
    reach = buffer - SLACK_METRES
    return b.left - a.right < reach and a.left - b.right < reach


def is_behind(deep: Rectangle, front: Rectangle, buffer: float) -> bool:
    """Whether `deep` ends at least a buffer before `front` begins, seen from the back wall."""
    return front.back - deep.front >= buffer - SLACK_METRES


def same_length(one: float | None, other: float | None) -> bool:
    return one is not None and other is not None and abs(one - other) <= SLACK_METRES
