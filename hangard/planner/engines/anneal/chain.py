"""One Markov chain of the annealing: a whole schedule, changed a stretch at a time."""

import math
import random
from collections.abc import Callable

from hangard.planner.core.features import BUILDING_AND_PROMISES, Engine, Feature
from hangard.planner.engines.anneal.stretch import Scratch, Stretch, Timeline
from hangard.planner.jit.tables import Table

ANNEALING = Engine(
    "the annealing",
    exact=BUILDING_AND_PROMISES
    | Feature.PINS
    | Feature.HOURS
    | Feature.CREWS
    | Feature.HANGARS
    | Feature.OUTLINES
    | Feature.TOWING_ASIDE,
)
BATCH, BATCH_SIZE = 200, 80
"""Steps in a stretch before the next is cut out; fewer if it has more aircraft than this."""


class Chain:
    """Only the jobs in `window` change. `spots` and `best` are never written to, only replaced."""

    def __init__(self, timeline: Timeline, spots: Table, cost: float, window: slice) -> None:
        self._timeline, self.window = timeline, window
        self.spots, self.cost = spots, cost
        self.best, self.best_cost = spots, cost

    def walk(
        self, steps: int, temperature: float, seed: int, scratch: Scratch, over: Callable[[], bool]
    ) -> None:
        rng = random.Random(seed)
        # Few steps on a long horizon are spread over it, a short batch for each stretch.
        stretches = (self.window.stop - self.window.start) / self._timeline.stretch_length
        longest = min(BATCH, math.ceil(steps / stretches))
        while steps > 0 and not over():
            free = random_span(self.window, self._timeline.stretch_length, rng)
            stretch = Stretch(self._timeline, self.spots, free, scratch, rng.getrandbits(63))
            # A step's work can grow with the square of the aircraft in the stretch.
            batch = min(steps, math.ceil(longest * min(1, (BATCH_SIZE / stretch.size) ** 2)))
            stretch.anneal(batch, temperature)
            steps -= batch
            if self.cost + stretch.best[0] < self.best_cost:
                self.best_cost, self.best = self._after(free, *stretch.best)
            self.cost, self.spots = self._after(free, *stretch.current)

    def _after(self, free: slice, change: float, changed: Table) -> tuple[float, Table]:
        spots = self.spots.copy()
        spots[free] = changed
        return self.cost + change, spots


def random_span(within: slice, length: int, rng: random.Random) -> slice:
    """Those at the ends are cut short, so that the first and last jobs get as many turns."""
    if within.stop - within.start <= length:
        return within
    first = rng.randint(within.start - length // 2, within.stop - length + length // 2)
    return slice(max(within.start, first), min(within.stop, first + length))
