"""Cuts for the tight MILP from what cannot share the floor, or stand abreast on it.

Both kinds rest on one argument. Of a set of accepted crafts, leave out one of each two that take
an option which excuses them (apart in time; for a row, also in one lane). The rest must fit.
"""

from collections.abc import Callable, Iterator, Mapping
from itertools import combinations, islice
from typing import Any

import numpy as np

from hangard.planner.milp.model import Model, Rows
from hangard.planner.milp.packing import (
    Box,
    Floats,
    fit_abreast,
    footprints,
    in_one_lane,
    may_fit,
    shares,
    width_shares,
)

LARGEST_CROWD = 5
CROWDS_TRIED = 150
"""For each craft. Small sets are tried first; on a large floor they all fit, and none is cut."""
ROWS_A_RUSH = 2

Excuses = Mapping[tuple[int, ...], Any]
"""For each pair of crafts, the sum of the binaries that excuse it."""


def crowds(m: Model) -> Rows:
    """Of a few that cannot share the floor, one is rejected or two are apart in time."""
    return _covers(m, may_fit, _excuses(m, "before"))


def wide_rows(m: Model) -> Rows:
    """Of a few that cannot stand abreast, one is rejected, or two are apart or in one lane."""
    return _covers(m, fit_abreast, _excuses(m, "before", "behind"))


def floor_capacity(m: Model) -> Rows:
    """Those that share the floor weigh at most 1, by each row of `shares`."""
    return _knapsacks(m, shares, _excuses(m, "before"))


def width_capacity(m: Model) -> Rows:
    """Those that stand abreast weigh at most 1, by each row of `width_shares`."""
    return _knapsacks(m, width_shares, _excuses(m, "before", "behind"))


CUTS = (crowds, wide_rows, floor_capacity, width_capacity)


def _excuses(m: Model, *kinds: str) -> Excuses:
    """A pair that is not listed has no choice to make, and counts as excused."""
    standing = {i: box for i, box in footprints(m.instance).items() if m.instance.crafts[i].parked}
    parked: dict[tuple[int, ...], Any] = {
        (i, j): 0
        for (i, a), (j, b) in combinations(standing.items(), 2)
        if "behind" not in kinds or not in_one_lane(a, b)
    }
    return parked | {
        choice.crafts: sum(binary for option, binary in binaries.items() if option.kind in kinds)
        for choice, binaries in m.take.items()
        if len(choice.crafts) == 2 and any(option.kind == "beside" for option in choice.options)
    }


def _covers(m: Model, fit: Callable[[tuple[Box, ...]], bool], excuses: Excuses) -> Rows:
    boxes = footprints(m.instance)
    for crowd, fits in islice(_small_sets(m, boxes, fit, excuses), CROWDS_TRIED * len(boxes)):
        if not fits:
            excused = sum(excuses[pair] for pair in combinations(crowd, 2))
            yield sum(m.accept[i] for i in crowd) - excused <= len(crowd) - 1


def _small_sets(
    m: Model, boxes: dict[int, Box], fit: Callable[[tuple[Box, ...]], bool], excuses: Excuses
) -> Iterator[tuple[tuple[int, ...], bool]]:
    """Sets whose likely stays overlap and whose subsets all fit, and whether each fits too."""
    stays = {i: _likely_stay(m, i) for i in boxes}
    later: dict[int, set[int]] = {i: set() for i in boxes}
    for i, j in excuses:
        if i in boxes and j in boxes and stays[i][0] < stays[j][1] and stays[j][0] < stays[i][1]:
            later[i].add(j)
    fitting: dict[tuple[int, ...], set[int]] = {(i,): later[i] for i in boxes}
    for size in range(2, LARGEST_CROWD + 1):
        smaller, fitting = fitting, {}
        for members, joiners in smaller.items():
            for j in sorted(joiners):
                crowd = (*members, j)
                if all(subset in smaller for subset in combinations(crowd, size - 1)):
                    if fits := fit(tuple(sorted((boxes[i] for i in crowd), reverse=True))):
                        fitting[crowd] = joiners & later[j]
                    if size > 2:  # the options of a pair already say as much
                        yield crowd, fits


def _knapsacks(m: Model, weigh: Callable[..., Floats], excuses: Excuses) -> Rows:
    """For each rush, the rows that it overloads most. Of two excused, the lighter is left out."""
    boxes = footprints(m.instance)
    column = {i: number for number, i in enumerate(boxes)}
    weights = weigh(m.instance, list(boxes.values()))
    for rush in _rushes(m, list(boxes)):
        loads = weights[:, [column[i] for i in rush]]
        loads = np.unique(loads[loads.sum(axis=1) > 1 + 1e-6], axis=0)
        for row in loads[np.argsort(-loads.sum(axis=1))[:ROWS_A_RUSH]].tolist():
            weight = {i: share for i, share in zip(rush, row, strict=True) if share}
            pairs = combinations(weight, 2)
            excused = sum(min(weight[i], weight[j]) * excuses.get((i, j), 1) for i, j in pairs)
            yield sum(share * m.accept[i] for i, share in weight.items()) - excused <= 1


def _rushes(m: Model, crafts: list[int]) -> Iterator[list[int]]:
    """The largest sets that would be inside together if each came on time."""
    stays = {i: _on_time(m, i) for i in crafts}
    previous: set[int] = set()
    for end in sorted({end for _, end in stays.values()}):
        rush = [i for i in crafts if stays[i][0] < end <= stays[i][1]]
        if not previous.issuperset(rush):
            yield rush
        previous = set(rush)


def _likely_stay(m: Model, i: int) -> tuple[int, int]:
    """On time, or late by up to half its window or its stay. This only picks the sets to try."""
    (first, last), latest_in = _on_time(m, i), m.ranges["roll_in", i][1]
    return first, last + min(latest_in - first, last - first) // 2


def _on_time(m: Model, i: int) -> tuple[int, int]:
    return m.ranges["roll_in", i][0], m.ranges["roll_out", i][0]
