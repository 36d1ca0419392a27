"""A stretch of time, cut out of a long schedule so that it can be searched on its own.

A step then costs the same however long the horizon is.
"""

from functools import cached_property
from math import inf

import numpy as np

from hangard.model.values import MAX_BOXES
from hangard.planner.core.instance import Instance, Schedule
from hangard.planner.core.job import Slot
from hangard.planner.engines.anneal import workspace
from hangard.planner.engines.anneal.stairs import BOX, CACHED, STAIRCASE
from hangard.planner.engines.anneal.step import anneal
from hangard.planner.engines.anneal.workspace import Axis, Crews, Outlines, Workspace
from hangard.planner.jit.tables import (
    Integers,
    Shapes,
    Table,
    area_table,
    clock_of,
    integers,
    job_table,
    mode_table,
)

STAYS_A_STRETCH = 5
"""A stretch lasts several stays, since those held still at its ends hem the others in."""
SHORTEST, LONGEST = 48, 160
MOST_CENTRES = 1024
"""The places along the door that a newcomer tries at one time."""


class Timeline:
    """An instance with windows as tables, its jobs in the order of their earliest roll-in."""

    def __init__(self, instance: Instance) -> None:
        acceptable = [number for number, job in enumerate(instance.jobs) if job.acceptable]
        self._count = len(instance.jobs)
        self._order = sorted(acceptable, key=lambda number: instance.jobs[number].earliest)
        self.instance = instance.subset(self._order)
        jobs, self._shapes = self.instance.jobs, Shapes()
        self.jobs, self.modes = job_table(self.instance), mode_table(jobs, self._shapes)
        self.keep_outs, self.clock = area_table(instance, self._shapes), clock_of(self.instance)
        nobody = [0] * len(instance.staff.strength)
        self.needs = integers([job.crew or nobody for job in jobs]).reshape(len(jobs), len(nobody))
        self._footprints = list(self._shapes)
        self.box_counts = integers([len(footprint.boxes) for footprint in self._footprints])
        self.boxes = np.zeros((len(self._footprints), MAX_BOXES), BOX)
        for boxes, footprint in zip(self.boxes, self._footprints, strict=True):
            boxes[: len(footprint.boxes)] = [tuple(box) for box in footprint.boxes]

    @cached_property
    def stretch_length(self) -> int:
        """How many consecutive jobs may change at a time."""
        starts, work = self.jobs["earliest"], self.jobs["stay"]
        at_once = work.sum() / (np.ptp(starts) + work.max())
        return int(np.clip(STAYS_A_STRETCH * at_once, SHORTEST, LONGEST))

    def time_span(self, window: slice, *schedules: Table) -> tuple[int, int]:
        """The time in which these jobs could meet another, in any of these schedules."""
        gap, parts = int(self.clock.gaps.max()), [spots[window] for spots in schedules]
        last = max(int((part["roll_out"] * part["placed"]).max()) for part in parts)
        return int(self.jobs["earliest"][window.start]) - gap, last + gap

    def spots(self, schedule: Schedule) -> Table:
        spots = np.zeros(len(self._order), workspace.SPOT)
        for index, (number, job) in enumerate(zip(self._order, self.instance.jobs, strict=True)):
            if slot := schedule[number]:
                mode = [mode.footprint for mode in job.modes].index(slot.footprint)
                mode += self.jobs["first_mode"][index]
                times = slot.roll_in, self.instance.done(job, slot.roll_in), slot.roll_out
                footprint = self._shapes.fields(slot.footprint)
                spots[index] = True, False, mode, *footprint, slot.centre, slot.y, *times
        return spots

    def schedule(self, spots: Table) -> Schedule:
        rows = spots[["placed", "shape", "centre", "y", "roll_in", "roll_out"]].tolist()
        slots = {
            number: Slot(self._footprints[shape], *rest)
            for number, (placed, shape, *rest) in zip(self._order, rows, strict=True)
            if placed
        }
        return tuple(slots.get(number) for number in range(self._count))


class Scratch:
    """The large arrays of one core, which one stretch after another uses."""

    def __init__(self) -> None:
        self.stairs = np.zeros(CACHED, STAIRCASE)
        self._pairs = np.empty(0, np.int64)

    def pairs(self, count: int) -> tuple[Table, Table, Table]:
        """Room for every two of so many spots: four tables of links, the queues and the lanes."""
        square = count * count
        if len(self._pairs) < 14 * square:
            self._pairs = np.empty(20 * square, np.int64)
        links, queues, lanes, _ = np.split(self._pairs, [8 * square, 11 * square, 14 * square])
        links = links.view(workspace.LINK).reshape(4, count, count)
        return links, queues.view(workspace.QUEUE), lanes.view(workspace.LANE)


class Stretch:
    """Some consecutive jobs that may change, and those around them held as they are."""

    def __init__(
        self, timeline: Timeline, spots: Table, free: slice, scratch: Scratch, seed: int
    ) -> None:
        gap, jobs = int(timeline.clock.gaps.max()), timeline.jobs
        self._start_cost = 0.0
        own, own_spots = jobs[free], spots[free]
        # Twice the longest work leaves room to queue, but keeps free waiting from reaching far.
        longest = own["stay"].max()
        last = max(own["earliest"].max(), (own_spots["roll_out"] * own_spots["placed"]).max())
        reach = last + 2 * longest if free.stop < len(jobs) else inf
        start = int(own["earliest"].min()) - gap
        end = int(min(own["latest_out"].max(), reach)) + gap
        chosen = (spots["placed"] > 0) & (spots["roll_out"] > start) & (spots["roll_in"] < end)
        chosen[free] = True
        indices = np.flatnonzero(chosen)
        self._own = slice(*np.searchsorted(indices, (free.start, free.stop)))
        table = _held(jobs[indices], spots[indices])
        table[self._own] = own
        table[self._own]["latest_out"] = np.minimum(own["latest_out"], end - gap)
        self._space = _workspace(timeline, indices, table, spots[indices], scratch)
        counters = self._space.counters
        counters[["random", "first_free", "last_free"]] = seed, self._own.start, self._own.stop
        self.size = len(indices)

    def anneal(self, steps: int, temperature: float) -> None:
        self._start_cost = anneal(self._space, steps, temperature)

    @property
    def current(self) -> tuple[float, Table]:
        """Where the annealing ended: the change in cost, and the spots of the free jobs."""
        return self._change("cost"), self._space.current[self._own]

    @property
    def best(self) -> tuple[float, Table]:
        return self._change("best_cost"), self._space.best[self._own]

    def _change(self, field: str) -> float:
        cost = float(self._space.counters[field][0])
        return 0.0 if cost == self._start_cost else cost - self._start_cost


def _held(jobs: Table, spots: Table) -> Table:
    """The jobs with no choice but to stay as they are."""
    jobs["earliest"] = jobs["latest_in"] = spots["roll_in"]
    jobs["earliest_out"] = jobs["latest_out"] = spots["roll_out"]
    jobs["reject"], jobs["fixed"] = np.inf, True
    return jobs


def _workspace(
    timeline: Timeline, indices: Integers, jobs: Table, spots: Table, scratch: Scratch
) -> Workspace:
    instance, count = timeline.instance, len(indices)
    new = {old: index for index, old in enumerate(indices.tolist())}
    parked = [
        (new[a], new[b], 0) for a, b in sorted(instance.parked_lanes) if a in new and b in new
    ]
    links, queues, lanes = scratch.pairs(count)
    across, along = (
        Axis(np.zeros(count, workspace.RANGE), after, before, np.arange(count))
        for after, before in (links[:2], links[2:])
    )
    facts, periods = instance.staff, len(instance.staff.times) + 4 * count + 2
    return Workspace(
        jobs=jobs,
        modes=timeline.modes,
        keep_outs=timeline.keep_outs,
        parked_lanes=np.array(parked, workspace.LANE),
        clock=timeline.clock,
        outlines=Outlines(timeline.boxes, timeline.box_counts, scratch.stairs),
        crews=Crews(
            needs=timeline.needs[indices],
            fact_times=integers(facts.times),
            fact_free=integers(facts.free).reshape(len(facts.free), len(facts.strength)),
            times=np.empty(periods, np.int64),
            free=np.empty((periods, len(facts.strength)), np.int64),
        ),
        has_outlines=bool(timeline.box_counts.max() > 1),
        has_crews=bool(jobs["has_crew"].any()),
        has_towing_aside=instance.allows_towing_aside,
        spots=spots.copy(),
        current=spots.copy(),
        best=spots.copy(),
        counters=np.zeros(1, workspace.COUNTERS),
        order=np.empty(count, np.int64),
        across=across,
        along=along,
        queues=queues,
        lanes=lanes,
        tows=np.empty(count, workspace.TOW),
        near=np.empty(count, np.int64),
        centres=np.empty(MOST_CENTRES, np.int64),
        candidate=np.zeros(1, workspace.CANDIDATE),
        picks=np.empty(count, np.int64),
        pick_keys=np.empty(count),
        items=np.empty(2 * count + 1, np.int64),
        item_keys=np.empty(2 * count + 1, np.int64),
        marks=np.zeros(count, np.bool_),
    )
