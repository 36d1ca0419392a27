"""Absorb a roll-in that ends a little off its mark: the planned neighbours move over by as much.

As with a slip in time, this keeps a tightly packed floor from being reshuffled. Plans are packed
towards the origin, so there is room only to the right and towards the door.
"""

from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from hangard.model.floor import is_behind, share_lane, too_close_to_wall
from hangard.model.problem import Aircraft, Problem, Published

MAX_ABSORBED_OFFSET = 1.0
"""In metres. An aircraft further from its planned place is news."""


class _Stay(NamedTuple):
    id: str
    x: float
    y: float
    width: float
    length: float
    start: datetime
    end: datetime


def absorb_offsets(problem: Problem, slots: Mapping[str, Published]) -> dict[str, Published]:
    planned = {
        aircraft.id: stay
        for aircraft in problem.aircraft
        if aircraft.id in slots and (stay := _stay(aircraft, slots[aircraft.id], problem.now))
    }
    pushers = []
    for parked in problem.parked:
        old = planned.get(parked.id)
        if old and 0 < max(abs(parked.x - old.x), abs(parked.y - old.y)) <= MAX_ABSORBED_OFFSET:
            pushers.append(old._replace(x=parked.x, y=parked.y))
    stays = {
        request.id: planned[request.id] for request in problem.requests if request.id in planned
    }
    while pushers:
        pusher = pushers.pop()
        for name, stay in stays.items():
            if name != pusher.id and stay.start < pusher.end and pusher.start < stay.end:
                pushed = _pushed(stay, pusher, planned, problem.hangar.buffer)
                if pushed != stay and not too_close_to_wall(pushed, problem.hangar):
                    stays[name] = pushed
                    pushers.append(pushed)
    moved = (stay for name, stay in stays.items() if stay != planned[name])
    return dict(slots) | {s.id: slots[s.id].model_copy(update={"x": s.x, "y": s.y}) for s in moved}


def _stay(aircraft: Aircraft, slot: Published, now: datetime) -> _Stay | None:
    if slot.x is None or slot.y is None or slot.roll_out is None:
        return None
    size = aircraft.width, aircraft.length
    return _Stay(slot.id, slot.x, slot.y, *size, slot.roll_in or now, slot.roll_out)


def _pushed(stay: _Stay, pusher: _Stay, planned: Mapping[str, _Stay], buffer: float) -> _Stay:
    """The stay, moved just enough to be beside or in front of the pusher as it was planned."""
    own, theirs = planned[stay.id], planned[pusher.id]
    if not share_lane(stay, pusher, buffer):
        return stay
    if not share_lane(own, theirs, buffer):
        clear = round(pusher.x + pusher.width + buffer, 6)
        return stay._replace(x=clear) if own.x > theirs.x else stay
    if is_behind(theirs, own, buffer) and not is_behind(pusher, stay, buffer):
        return stay._replace(y=round(pusher.y + pusher.length + buffer, 6))
    return stay
