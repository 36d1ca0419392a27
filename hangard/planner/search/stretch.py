"""A stretch of time, cut out of a long schedule so that it can be searched on its own.

A step then costs the same however long the horizon is, and two cores can each take a stretch.
"""

import numpy as np

from hangard.planner.instance import Instance, Schedule, Slot
from hangard.planner.jit.tables import Integers, Table, area_table, closure_table, craft_table
from hangard.planner.search import layout
from hangard.planner.search.anneal import anneal
from hangard.planner.search.layout import Search

STAYS_A_STRETCH = 5
"""A stretch lasts several stays, since those held still at its ends hem the others in."""
SHORTEST, LONGEST = 48, 160


class Timeline:
    """An instance with windows as tables, its crafts in the order of their earliest roll-in."""

    def __init__(self, instance: Instance) -> None:
        crafts = instance.crafts
        hopeful = [index for index, craft in enumerate(crafts) if not craft.hopeless]
        self._count = len(crafts)
        self._order = sorted(hopeful, key=lambda index: crafts[index].earliest)
        self.instance = instance.subset(self._order)
        self.crafts = craft_table(self.instance.crafts)
        self.closures, self.keep_outs = closure_table(instance), area_table(instance)

    @property
    def stretch_length(self) -> int:
        """How many consecutive crafts may change at a time."""
        starts, services = self.crafts["earliest"], self.crafts["service"]
        at_once = services.sum() / (np.ptp(starts) + services.max())
        return int(np.clip(STAYS_A_STRETCH * at_once, SHORTEST, LONGEST))

    def spots(self, schedule: Schedule) -> Table:
        rows = []
        for index, craft in zip(self._order, self.instance.crafts, strict=True):
            slot = schedule[index]
            rows.append((slot is not None, craft.width, craft.length, *(slot or [0] * 4), *[0] * 5))
        return np.array(rows, layout.SPOT)

    def schedule(self, spots: Table) -> Schedule:
        rows = spots[["placed", *Slot._fields]].tolist()
        slots = {i: Slot(*row[1:]) for i, row in zip(self._order, rows, strict=True) if row[0]}
        return tuple(slots.get(index) for index in range(self._count))


class Stretch:
    """Some consecutive crafts that may change, and those around them held as they are."""

    def __init__(self, timeline: Timeline, spots: Table, free: slice, seed: int) -> None:
        gap, crafts = timeline.instance.gap, timeline.crafts
        self.free, self._start_cost = free, 0.0
        own, own_spots = crafts[self.free], spots[self.free]
        # Twice the longest service leaves room to queue, but keeps free waiting from reaching far.
        reach = max(own["earliest"].max(), own_spots["roll_out"].max()) + 2 * own["service"].max()
        self.start = int(own["earliest"].min()) - gap
        self.end = int(min(own["latest_out"].max(), reach)) + gap
        chosen = (
            (spots["placed"] > 0) & (spots["roll_out"] > self.start) & (spots["roll_in"] < self.end)
        )
        chosen[self.free] = True
        indices = np.flatnonzero(chosen)
        self._own = slice(*np.searchsorted(indices, (free.start, free.stop)))
        table = _held(crafts[indices], spots[indices])
        table[self._own] = own
        table[self._own]["latest_out"] = np.minimum(own["latest_out"], self.end - gap)
        self._search = _search(timeline, indices, table, spots[indices], seed)
        self._search.tally[["first_free", "last_free"]] = self._own.start, self._own.stop
        self.size = len(indices)

    def anneal(self, steps: int, temperature: float) -> None:
        self._start_cost = anneal(self._search, steps, temperature)

    def overlaps(self, other: "Stretch") -> bool:
        return self.start < other.end and other.start < self.end

    @property
    def current(self) -> tuple[float, Table]:
        """Where the annealing ended: the change in cost, and the spots of the free crafts."""
        return self._search.tally["cost"][0] - self._start_cost, self._search.current[self._own]

    @property
    def best(self) -> tuple[float, Table]:
        return self._search.tally["best_cost"][0] - self._start_cost, self._search.best[self._own]


def _held(crafts: Table, spots: Table) -> Table:
    """The crafts with no choice but to stay as they are."""
    crafts["x_min"] = crafts["x_max"] = spots["x"]
    crafts["y_min"] = crafts["y_max"] = spots["y"]
    crafts["earliest"] = crafts["latest_in"] = spots["roll_in"]
    crafts["service"], crafts["latest_out"] = (
        spots["roll_out"] - spots["roll_in"],
        spots["roll_out"],
    )
    crafts["reject"], crafts["pinned"] = np.inf, True
    return crafts


def _search(
    timeline: Timeline, indices: Integers, crafts: Table, spots: Table, seed: int
) -> Search:
    count, new = len(indices), {old: index for index, old in enumerate(indices.tolist())}
    waits = [(new[a], new[b]) for a, b in timeline.instance.waits if a in new and b in new]
    links = np.empty((5, count * count // 2 + 1), layout.LINK)
    lists = np.empty((5, 2 * count + len(timeline.keep_outs) + layout.STRIPS + 2), np.int64)
    tally = np.zeros(1, layout.TALLY)
    tally["random"] = seed
    return Search(
        crafts=crafts,
        closures=timeline.closures,
        keep_outs=timeline.keep_outs,
        waits=np.array(waits, layout.LINK),
        gap=timeline.instance.gap,
        spots=spots.copy(),
        current=spots.copy(),
        best=spots.copy(),
        tally=tally,
        strip=timeline.instance.right / layout.STRIPS,
        unsorted=links[4],
        abreast=links[0],
        stacked=links[1],
        nested=links[2],
        queued=links[3],
        choice=np.zeros(1, layout.CHOICE),
        order=lists[0],
        near=lists[1],
        picks=lists[2],
        moves=lists[3],
        times=lists[4],
        keys=np.empty(count),
    )
