"""Cuts for the tight MILP from what cannot share the floor."""

from collections.abc import Iterator
from itertools import combinations, islice
from typing import Any

import numpy as np

from hangard.planner.milp.model import Model, Rows
from hangard.planner.milp.packing import Box, footprints, may_fit, shares

LARGEST_CROWD = 5
CROWDS_TRIED = 150
"""For each craft. Small sets are tried first; on a large floor they all fit, and none is cut."""
ROWS_AN_INSTANT = 2


def crowds(m: Model) -> Rows:
    """Of a few that cannot stand on the floor together, one is rejected or two are apart in time."""
    apart, boxes = _apart(m), footprints(m.instance)
    sets = islice(_small_sets(m, boxes), CROWDS_TRIED * len(boxes))
    for crowd in (crowd for crowd, fits in sets if not fits):
        parted = sum(apart.get(pair, 0) for pair in combinations(crowd, 2))
        yield sum(m.accept[i] for i in crowd) - parted <= len(crowd) - 1


def floor_capacity(m: Model) -> Rows:
    """Those that want to be inside at one instant weigh at most 1, by any row of `shares`.

    Leave out the lighter of each two that are apart in time, and the rest stand clear of each other.
    """
    apart, boxes = _apart(m), footprints(m.instance)
    crafts = list(boxes)
    if not crafts:
        return
    weights = shares(m.instance, list(boxes.values()))
    for rush in _rushes(m, crafts):
        loads = weights[:, [crafts.index(i) for i in rush]]
        loads = np.unique(loads[loads.sum(axis=1) > 1 + 1e-6], axis=0)
        for row in loads[np.argsort(-loads.sum(axis=1))[:ROWS_AN_INSTANT]]:
            weight = {i: float(share) for i, share in zip(rush, row, strict=True) if share}
            pairs = combinations(weight, 2)
            parted = sum(min(weight[i], weight[j]) * apart.get((i, j), 0) for i, j in pairs)
            yield sum(share * m.accept[i] for i, share in weight.items()) - parted <= 1


def _apart(m: Model) -> dict[tuple[int, ...], Any]:
    """For each pair with a separation: whether it takes one of the two options `before`."""
    return {
        choice.crafts: sum(z for option, z in binaries.items() if option.kind == "before")
        for choice, binaries in m.take.items()
        if len(choice.crafts) == 2 and any(option.kind == "beside" for option in choice.options)
    }


def _rushes(m: Model, crafts: list[int]) -> Iterator[list[int]]:
    """The largest sets that would be inside together if each came on time."""
    stays = {i: (m.ranges["roll_in", i][0], m.ranges["roll_out", i][0]) for i in crafts}
    previous: set[int] = set()
    for end in sorted({end for _, end in stays.values()}):
        rush = [i for i in crafts if stays[i][0] < end <= stays[i][1]]
        if not previous.issuperset(rush):
            yield rush
        previous = set(rush)


def _small_sets(m: Model, boxes: dict[int, Box]) -> Iterator[tuple[tuple[int, ...], bool]]:
    """Sets whose stays overlap when on time and whose subsets all fit, and whether each fits too."""

    def meet(i: int, j: int) -> bool:
        first, last = m.ranges["roll_in", i][0], m.ranges["roll_out", i][0]
        return m.ranges["roll_in", j][0] < last and first < m.ranges["roll_out", j][0]

    later = {i: {j for j in boxes if j > i and meet(i, j)} for i in boxes}
    fitting: dict[tuple[int, ...], set[int]] = {(i,): later[i] for i in boxes}
    for size in range(2, LARGEST_CROWD + 1):
        smaller, fitting = fitting, {}
        for members, joiners in smaller.items():
            for j in sorted(joiners):
                crowd = (*members, j)
                if all(subset in smaller for subset in combinations(crowd, size - 1)):
                    fits = may_fit(tuple(sorted((boxes[i] for i in crowd), reverse=True)))
                    if fits:
                        fitting[crowd] = joiners & later[j]
                    if size > 2:  # the options of a pair already say as much
                        yield crowd, fits
