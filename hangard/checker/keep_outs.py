"""Floor that may not be used: the rule `keep_out`."""

from collections import defaultdict
from math import inf

from hangard.checker.geometry import Rectangle, is_behind, share_lane
from hangard.checker.stays import Passage, StatedStay, seconds
from hangard.checker.violation import Violations, broken
from hangard.model.problem import Hangar, Problem


def keep_out_faults(
    stays: list[StatedStay], trips: list[Passage], hangar: Hangar, problem: Problem
) -> Violations:
    """A parked aircraft may stand in a keep-out and leave through it, but not be towed aside."""
    areas = [area for area in problem.keep_outs if area.hangar in (None, hangar.name)]
    towed_at: defaultdict[StatedStay, list[float]] = defaultdict(list)
    for trip in trips if areas else ():
        for stay in trip.towed:
            towed_at[stay].append(trip.at)
    for area in areas:
        zone = Rectangle(area.x, area.x + area.width, area.y, area.y + area.length)
        start, end, buffer = seconds(area.start, -inf), seconds(area.end), hangar.buffer
        for stay in (stay for stay in stays if stay.inside_since < end and start < stay.end):
            crossing = [
                box
                for box in stay.boxes
                if share_lane(box, zone, buffer) and not is_behind(zone, box, buffer)
            ]
            if not crossing:
                continue
            if not stay.parked and not all(is_behind(box, zone, buffer) for box in crossing):
                trespass = "stands in"
            elif not stay.parked and (start < stay.start or stay.end < end):
                trespass = "rolls through"
            elif any(start < at < end for at in towed_at[stay]):
                trespass = "is towed aside through"
            else:
                continue
            yield broken("keep_out", stay.id, f"{trespass} keep-out {area.id}", area.id)
