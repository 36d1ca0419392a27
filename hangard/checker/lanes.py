"""Aircraft that are in one hangar together: the rules `buffer` and `blocking`."""

from typing import NamedTuple

from hangard.checker.geometry import is_behind, share_lane
from hangard.checker.stays import Passage, StatedStay
from hangard.checker.violation import Violation, Violations


class SharedLane(NamedTuple):
    """Two aircraft of which one cannot roll past the other."""

    deep: StatedStay
    front: StatedStay
    too_close: bool


def lane_of(a: StatedStay, b: StatedStay, buffer: float) -> SharedLane | None:
    """How the two would stand if they were inside together; None if side by side."""
    if not share_lane(a.wing, b.wing, buffer):
        return None
    deep, front = (a, b) if a.depth < b.depth else (b, a)
    for p in deep.boxes:
        for q in front.boxes:
            if not is_behind(p, q, buffer) and share_lane(p, q, buffer):
                if not (a.parked and b.parked):
                    return SharedLane(deep, front, too_close=True)
                # Parked aircraft are facts. Abreast inside the buffer, they can pass each other.
                return SharedLane(deep, front, False) if share_lane(a.wing, b.wing, 0) else None
    return SharedLane(deep, front, too_close=False)


def link_lanes(stays: list[StatedStay], buffer: float) -> list[Violation]:
    """Fill each stay's `fronts`, and return the pairs that are too close to have an order."""
    found = []
    inside: list[StatedStay] = []
    for stay in sorted(stays, key=lambda stay: stay.inside_since):
        since = stay.inside_since
        inside = [other for other in inside if other.end > since]
        for other in inside:
            if not (lane := lane_of(other, stay, buffer)) or stay.end <= other.inside_since:
                continue
            if lane.too_close:
                text = f"{other.id} and {stay.id} are closer than the buffer"
                found.append(Violation("buffer", (lane.deep.id, lane.front.id), text))
            else:
                lane.deep.fronts.append(lane.front)
        inside.append(stay)
    return found


def trips_of(stays: list[StatedStay]) -> list[Passage]:
    """The movements of one hangar's linked stays, by time."""
    trips = [Passage(s.start, "roll_in", s, _in_the_way(s, s.start)) for s in stays if not s.parked]
    trips += [Passage(s.end, "roll_out", s, _in_the_way(s, s.end)) for s in stays]
    return sorted(trips, key=lambda trip: (trip.at, trip.mover.id))


def _in_the_way(mover: StatedStay, at: float) -> list[StatedStay]:
    """Those in front of the mover, and in front of any of them that is to be towed aside.

    One that itself moves in that second is not: it leaves just before, or comes just after.
    """
    found: dict[StatedStay, None] = {}
    rolling = [mover]
    while rolling:
        for front in rolling.pop().fronts:
            if front.inside_since < at < front.end and front not in found:
                found[front] = None
                if front.aircraft.tow_aside_penalty is not None:
                    rolling.append(front)
    return list(found)


def blocking_faults(trips: list[Passage]) -> Violations:
    for trip in trips:
        for other in trip.in_the_way:
            if other.aircraft.tow_aside_penalty is None:
                text = f"{other.id} blocks {trip.words}"
                yield Violation("blocking", (trip.mover.id, other.id), text)
