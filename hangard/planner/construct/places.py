"""The places in one hangar where a newcomer can stand, among neighbours that stay as they are.

A place can slide to the left and to the back until it meets a wall or a step of some neighbour's
staircase. So those are the only places to try.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hangard.planner.core.geometry import Placed, least_y, most_y, steps
from hangard.planner.core.job import Mode

Place = tuple[int, int]
"""A centre line and a y."""


class Neighbours(NamedTuple):
    behind: Sequence[Placed]  # in their lanes, the newcomer must stand in front of these
    in_front: Sequence[Placed] = ()  # and behind these
    abreast: Sequence[Placed] = ()  # it may share no lane with these
    optional: Sequence[Placed] = ()  # it may be best beside or in front of these


def places(mode: Mode, around: Neighbours, near: Place | None = None) -> Iterator[Place]:
    """With `near`, also that place and those that it can slide to from either side."""
    footprint = mode.footprint
    for centre in _centres(mode, around, near):
        least = max([mode.y_min, *(least_y(other, footprint, centre) for other in around.behind)])
        most = min([mode.y_max, *(most_y(other, footprint, centre) for other in around.in_front)])
        if least <= most:
            fronts = {least, *(least_y(other, footprint, centre) for other in around.optional)}
            if near:
                fronts.add(min(near[1], most))
            yield from ((centre, y) for y in fronts if least <= y <= most)


def _centres(mode: Mode, around: Neighbours, near: Place | None) -> list[int]:
    footprint, centres = mode.footprint, {mode.centre_min}
    barred = [(o.centre, o.footprint.half_width + footprint.half_width) for o in around.abreast]
    edges = barred.copy()

    def climb(other: Placed, stairs: list[tuple[int, int]], room: int) -> None:
        """Each step is an edge, up to the first that needs more depth than the hangar has."""
        for reach, depth in stairs:
            edges.append((other.centre, reach))
            if depth > room:
                barred.append((other.centre, reach))
                return

    for other in around.behind:
        climb(other, steps(other.footprint, footprint), mode.y_max - other.y)
    for other in around.in_front:
        climb(other, steps(footprint, other.footprint), other.y - mode.y_min)
    for other in around.optional:
        stairs = (*steps(other.footprint, footprint), *steps(footprint, other.footprint))
        edges += ((other.centre, reach) for reach, _ in stairs)
    centres.update(centre + reach for centre, reach in edges)
    if near:
        centres.update((near[0], mode.centre_max, *(centre - reach for centre, reach in edges)))
    free = [centre for centre in centres if mode.centre_min <= centre <= mode.centre_max]
    for other_centre, reach in barred:
        free = [centre for centre in free if abs(centre - other_centre) >= reach]
    return free
