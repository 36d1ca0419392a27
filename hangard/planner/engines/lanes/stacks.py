"""The stacks that some jobs can form in one lane, as tables for the pricing kernel."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache

import numpy as np

from hangard.planner.engines.lanes.kernel import Integers, Pricing, Reals, price, trace
from hangard.planner.engines.lanes.stays import Cover, LaneJob

MOST_VALUES = 8_000_000
"""Of states times their covers, which is 64 MB."""


class TooManyStacks(Exception):
    """The lanes are so deep, and so many jobs can meet, that the tables would be too large."""


class Stacks:
    """The whole lane counts as one more job: it has no length, and covers every checkpoint."""

    def __init__(self, jobs: Sequence[LaneJob], room: int) -> None:
        self.jobs = jobs
        self.checkpoints = max(cover.end for job in jobs for cover in job.covers)
        covers = [*(job.covers for job in jobs), [Cover(0, self.checkpoints, 0.0)]]
        sizes = np.array([len(own) for own in covers])
        first_cover = np.append(0, sizes.cumsum())
        start, end, cost = map(np.array, zip(*(c for own in covers for c in own), strict=True))
        job = np.repeat(np.arange(len(covers)), sizes)
        self.job, self.start, self.end, self.cost = job[:-1], start[:-1], end[:-1], cost[:-1]

        by_end = np.argsort(self.end, kind="stable")
        inner = [
            by_end[(start[by_end] >= own[0].start) & (end[by_end] <= max(c.end for c in own))]
            for own in covers
        ]
        may_nest = [frozenset(job[within].tolist()) - {n} for n, within in enumerate(inner)]
        state_job, in_front = _states(jobs, room, may_nest, sizes)
        offset = sizes[state_job].cumsum() - sizes[state_job] - first_cover[state_job]
        self._deepest = in_front[-1]  # by job: its state with nobody behind it
        self._pricing = Pricing(
            *(job, start, end, np.ones(len(job)), first_cover),
            *(np.append(0, np.cumsum([len(within) for within in inner])), np.concatenate(inner)),
            *(state_job, in_front, offset, np.zeros(sizes[state_job].sum())),
            *(np.zeros_like(job), np.zeros(self.checkpoints + 1)),
            np.zeros(self.checkpoints + 1, np.int64),
        )
        self._traced = np.zeros((2, 4 * len(jobs)), np.int64)

    def best_lane(self, profit: Reals) -> float:
        """The most that one line can earn, at these profits for each cover."""
        self._pricing.profit[:-1] = profit
        price(self._pricing)
        return float(self._pricing.value[-1] - self._pricing.profit[-1])

    def better_than(self, rent: Reals) -> list[Integers]:
        """After `best_lane`, each job's stack that earns most above the rent for its cover, if any.

        A stack is given as its covers, the deepest first.
        """
        p, (states, covers), found = self._pricing, self._traced, []
        gain = p.value[p.offset[self._deepest[self.job]] + np.arange(len(self.job))] - rent
        for job in range(len(self.jobs)):
            first, stop = p.first_cover[job : job + 2]
            if gain[cover := first + gain[first:stop].argmax()] > 0:
                states[0], covers[0] = self._deepest[job], cover
                found.append(covers[: trace(p, states, covers)].copy())
        return found


def stacks_of(jobs: Sequence[LaneJob], room: int) -> Stacks | None:
    """If there are too many, forget the lengths: in so deep a lane they seldom bind anyway."""
    for relaxed in (jobs, [job._replace(length=0) for job in jobs]):
        with suppress(TooManyStacks):
            return Stacks(relaxed, room)
    return None


def load_kernels() -> None:
    """Run each kernel once, on a lane with one job."""
    stacks = Stacks([LaneJob(width=1, length=1, covers=[Cover(0, 1, 0.0)], price=1.0)], room=1)
    stacks.best_lane(np.ones(1))
    stacks.better_than(np.zeros(1))


def _states(
    jobs: Sequence[LaneJob], room: int, may_nest: list[frozenset[int]], sizes: Integers
) -> tuple[Integers, np.ndarray]:
    """The job of each state, and the states in front of it. The last is the whole lane's."""
    state_job: list[int] = []
    in_front, values = [], 0

    def state(job: int, candidates: frozenset[int], room: int) -> int:
        fitting = frozenset(n for n in candidates & may_nest[job] if jobs[n].length <= room)
        lengths = sorted(jobs[n].length for n in fitting)
        # Where no two more fit, the room that is left makes no difference.
        return distinct(job, fitting, room if sum(lengths[:2]) <= room and lengths[1:] else 0)

    @cache
    def distinct(job: int, fitting: frozenset[int], room: int) -> int:
        nonlocal values
        if (values := values + sizes[job] + len(sizes)) > MOST_VALUES:
            raise TooManyStacks
        row = np.full(len(sizes), -1, np.int32)
        for front in fitting:
            row[front] = state(front, fitting, room - jobs[front].length)
        state_job.append(job)
        in_front.append(row)
        return len(state_job) - 1

    state(len(jobs), may_nest[-1], room)
    return np.array(state_job), np.array(in_front)
