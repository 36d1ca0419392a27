"""The floor to scale, seen from above with the door at the top, as in the paper.

The page and the SVG picture share this drawing. The page holds every aircraft of the plan, and
its script shows those that are inside.
"""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from unicodedata import east_asian_width
from zoneinfo import ZoneInfo

from hangard.model.plan import Plan
from hangard.model.problem import Aircraft, Hangar, KeepOut
from hangard.model.rules import Stay, Violation
from hangard.views.phrases import moment
from hangard.views.shown_visits import ShownVisit, shown_visits
from hangard.views.templating import TEMPLATES, sources

NOTICE = timedelta(hours=2)
"""For how long an aircraft is shown as arriving after its roll-in, and leaving before roll-out."""

CANVAS_WIDTH, FLOOR_WIDTH, FLOOR_LENGTH = 660, 600, 600
APRON, FOOT = 46, 34
"""Pixels above the door, and below the back wall."""

SILHOUETTES = {
    "single": re.compile(
        r"PC12|PC6|C1[578]\d|C20[68]|C210|P28|P46T|PA[234][468]$|SR2|TBM|DA[24]0|M20"
    ),
    "propeller": re.compile(r"AT[47]|DH[8C]|SF34|SB20|F50|JS[34]|D328|C130|C30J|A400|BE[259]|B350"),
    "airliner": re.compile(r"E(170|75|19|29)|B73|BCS"),
}
"""ICAO types whose size alone would give them the wrong outline."""


@dataclass(frozen=True)
class Rect:
    """In pixels, from the top left."""

    x: float
    y: float
    width: float
    height: float


@dataclass(frozen=True)
class Label:
    text: str
    font_size: float
    width: float


@dataclass(frozen=True)
class Canvas:
    """Turns the hangar's metres into the drawing's pixels."""

    hangar: Hangar
    width = CANVAS_WIDTH

    @property
    def scale(self) -> float:
        return min(FLOOR_WIDTH / self.hangar.width, FLOOR_LENGTH / self.hangar.length)

    @property
    def height(self) -> int:
        return round(APRON + self.hangar.length * self.scale + FOOT)

    def rect(self, x: float, y: float, width: float, length: float) -> Rect:
        left = (CANVAS_WIDTH - self.hangar.width * self.scale) / 2 + 10  # The ruler is on the left.
        top = APRON + (self.hangar.length - y - length) * self.scale
        pixels = (left + x * self.scale, top, width * self.scale, length * self.scale)
        return Rect(*(round(value, 2) for value in pixels))

    def ticks(self, metres: float) -> range:
        """Round distances for a ruler, far enough apart to be read."""
        step = next(step for step in (1, 2, 5, 10, 20, 50, 100) if step * self.scale >= 45)
        return range(0, int(metres) + 1, step)


def label(text: str, room: float, largest: float, smallest: float) -> Label:
    """Text that fits a width: made smaller first, then cut short in the middle."""
    text = " ".join(text.split())
    keep = min(len(text), 40)
    shown = text
    while keep > 2 and _ems(shown) * smallest > room:
        keep -= 1
        shown = f"{text[: keep // 2]}…{text[len(text) - (keep + 1) // 2 :]}"
    font_size = min(largest, room / _ems(shown))
    return Label(shown, round(font_size, 1), round(font_size * _ems(shown), 1))


def _ems(text: str) -> float:
    """A generous guess at the width of bold text, with its padding."""
    return 0.7 + sum(
        1 if east_asian_width(char) in "WF" or char in "MWmw…" else 0.7 if char.isupper() else 0.6
        for char in text
    )


def silhouette(aircraft: Aircraft) -> str:
    """Which outline of `silhouettes.svg` looks most like it, by its type or else its size."""
    for outline, types in SILHOUETTES.items():
        if types.match((aircraft.aircraft_type or "").upper()):
            return outline
    if aircraft.width >= 32:
        return "airliner"
    return "propeller" if aircraft.width > 1.2 * aircraft.length else "jet"


def state_at(stay: Stay, time: datetime) -> str | None:
    """'arriving', 'standing' or 'leaving'; None if it is not inside. As in `state.js`."""
    if not stay.start <= time <= stay.end:
        return None
    since_in, until_out = timedelta.max if stay.parked else time - stay.start, stay.end - time
    if min(since_in, until_out) > NOTICE:
        return "standing"
    return "arriving" if since_in < until_out else "leaving"


def is_in_force(area: KeepOut, time: datetime) -> bool:
    return (area.start or time) <= time and (area.end is None or time < area.end)


def drawing(plan: Plan, entries: list[ShownVisit], time: datetime) -> dict[str, object]:
    """What the template `floor.svg` needs."""
    return {
        "hangar": plan.problem.hangar,
        "canvas": Canvas(plan.problem.hangar),
        "entries": entries,
        "states": [state_at(entry.stay, time) if entry.stay else None for entry in entries],
        "keep_outs": [(area, is_in_force(area, time)) for area in plan.problem.keep_outs],
        "label": label,
        "silhouette": silhouette,
    }


def picture(plan: Plan, violations: list[Violation], time: datetime) -> str:
    """An SVG file of the floor at one time."""
    zone = ZoneInfo(plan.problem.hangar.timezone)
    return TEMPLATES.get_template("picture.svg").render(
        drawing(plan, shown_visits(plan), time),
        plan=plan,
        violations=violations,
        when=f"{moment(time, zone)} {time.astimezone(zone):%Z}",
        styles=sources("styles", ["floor.css"]),
    )
