"""Anneal in rounds of growing length, so that there is a good plan early and a better one late."""

import math
import random
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor

from hangard.planner.core.features import BUILDING_AND_PROMISES, Engine, Feature
from hangard.planner.core.schedules import broken_rule, cost_of
from hangard.planner.core.units import TIE_BREAK
from hangard.planner.core.windows import with_windows
from hangard.planner.engines.anneal.stretch import Memory, Stretch, Timeline
from hangard.planner.incumbent import Incumbent
from hangard.planner.jit.cache import CHECKED
from hangard.planner.jit.checks import check_cost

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

BATCH, BATCH_SIZE = 160, 80
"""Steps in a stretch before the next is cut out; fewer if it has more aircraft than this."""
FIRST_ROUND = 15
"""Steps for each aircraft."""
GROWTH = 3
PATIENCE = 2
"""Rounds in a row without a better plan, after which the annealing counts as spent."""
HOT, COLD = 0.5, 0.03
"""Temperatures, as shares of what a dear rejection or delay costs in the plan at hand."""


class Annealer:
    """Improves `incumbent.best`. With `steps`, the result depends on the seed alone."""

    def __init__(self, incumbent: Incumbent, seed: int, steps: int | None = None) -> None:
        self.cores = 2
        """May be set to 1 while it runs, to leave a core to others."""
        self.spent = threading.Event()
        """Set once more annealing is unlikely to pay, or it has ended."""
        self.steps = 0
        self._incumbent = incumbent
        self._random = random.Random(seed)
        self._budget = math.inf if steps is None else steps
        self._timeline = Timeline(with_windows(incumbent.instance, incumbent.best))
        self._memories = Memory(), Memory()
        self._restart()

    def run(self, interlude: Callable[[], None] = lambda: None) -> None:
        """Until the solve is over. When it is first spent, it lends its time to the interlude."""
        try:
            with ThreadPoolExecutor(1) as second_core:
                self._rounds(second_core, interlude)
        finally:
            self.spent.set()

    def _rounds(self, second_core: Executor, interlude: Callable[[], None]) -> None:
        incumbent, length, pace, fruitless = self._incumbent, FIRST_ROUND * len(self._spots), 0.0, 0
        while length and self.steps < self._budget and not incumbent.over:
            began, steps, cost = time.monotonic(), self.steps, incumbent.cost
            self._restart()
            cooling, scale = self._cooling(length, pace), self._dear_cost()
            while (share := cooling()) < 1 and not incumbent.over:
                self._batch(second_core, scale * HOT * (COLD / HOT) ** share)
            fruitless = 0 if incumbent.cost < cost else fruitless + 1
            length, pace = length * GROWTH, (time.monotonic() - began) / max(1, self.steps - steps)
            if fruitless == PATIENCE and not self.spent.is_set():
                self.spent.set()
                interlude()

    def _restart(self) -> None:
        best = self._incumbent.best
        self._spots, self._cost = (
            self._timeline.spots(best),
            cost_of(self._incumbent.instance, best),
        )

    def _cooling(self, length: float, pace: float) -> Callable[[], float]:
        """How far along a round is, from 0 to 1. The last is stretched to use all that is left."""
        steps, began, seconds = self.steps, time.monotonic(), self._incumbent.seconds_left or 1
        if self._budget < math.inf:
            left = self._budget - steps
            length = left if left < length * (1 + GROWTH) else length
            return lambda: (self.steps - steps) / length
        length = math.inf if seconds < length * pace * (1 + GROWTH) else length
        return lambda: max((self.steps - steps) / length, (time.monotonic() - began) / seconds)

    def _dear_cost(self) -> float:
        """The upper quartile of the costs that a better plan might avoid."""
        instance = self._incumbent.instance
        pairs = zip(instance.jobs, self._incumbent.best, strict=True)
        excess = (job.cost(slot) - job.least_cost for job, slot in pairs)
        costs = sorted(cost for cost in excess if cost > 2 * TIE_BREAK)
        return costs[len(costs) * 3 // 4] if costs else 0.0

    def _batch(self, second_core: Executor, temperature: float) -> None:
        """Anneal a stretch on each core. Keep both results, or the better if they overlap."""
        stretches = self._stretches()
        # A step's work can grow with the square of the aircraft in the stretch.
        steps = math.ceil(BATCH * min(1, (BATCH_SIZE / max(s.size for s in stretches)) ** 2))
        others = [second_core.submit(s.anneal, steps, temperature) for s in stretches[1:]]
        stretches[0].anneal(steps, temperature)
        for other in others:
            other.result()
        self.steps += steps * len(stretches)
        apart = not stretches[0].overlaps(stretches[-1])
        stretches.sort(key=lambda stretch: stretch.current[0], reverse=True)
        for stretch in stretches:
            self._offer(stretch)
            if apart or stretch is stretches[-1]:
                change, self._spots[stretch.free] = stretch.current
                self._cost += change
        if CHECKED:
            instance, schedule = self._incumbent.instance, self._timeline.schedule(self._spots)
            check_cost(ANNEALING.name, self._cost, instance, schedule)
            assert not broken_rule(instance, schedule)

    def _stretches(self) -> list[Stretch]:
        """Stretches half the horizon apart. Those at the ends are cut short, so all get a turn."""
        count, length, stretches = len(self._spots), self._timeline.stretch_length, []
        margin = length // 2 if count > length else 0
        choices = max(1, count - length + 2 * margin + 1)
        start = self._random.randrange(choices)
        for core in range(self.cores):
            first = (start + core * choices // 2) % choices - margin
            free = slice(max(0, first), min(count, first + length))
            seed = self._random.getrandbits(63)
            stretches.append(Stretch(self._timeline, self._spots, free, self._memories[core], seed))
        return stretches

    def _offer(self, stretch: Stretch) -> None:
        change, best = stretch.best
        if change < 0 and self._cost + change < self._incumbent.cost - TIE_BREAK / 2:
            spots = self._spots.copy()
            spots[stretch.free] = best
            self._incumbent.offer(ANNEALING, self._timeline.schedule(spots))
