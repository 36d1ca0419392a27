"""Anneal in rounds of growing length, so that there is a good plan early and a better one late."""

import math
import random
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor

from hangard.planner.race import Race
from hangard.planner.search.stretch import Stretch, Timeline
from hangard.planner.windows import with_windows

STRETCH = 36
"""How many consecutive aircraft may change at a time."""
LEG = 120
"""Steps in one stretch before the next is cut out."""
FIRST_ROUND = 20
"""Steps for each aircraft."""
GROWTH = 3
PATIENCE = 2
"""Rounds in a row without a better plan, after which the annealing counts as spent."""
HOT, COLD = 0.4, 0.04
"""Temperatures, as shares of what a typical late or rejected aircraft costs."""


class Annealer:
    """Improves `race.best`. With `steps`, the result depends on the seed and on nothing else."""

    def __init__(self, race: Race, seed: int, steps: int | None = None) -> None:
        self.cores = 2
        """May be set to 1 while it runs, to leave a core to others."""
        self.spent = threading.Event()
        """Set once more annealing is unlikely to pay, or it has ended."""
        self._race = race
        self._random = random.Random(seed)
        self._budget = math.inf if steps is None else steps
        self._timeline = Timeline(with_windows(race.instance, race.best))
        self._size = len(self._timeline.crafts)
        self.steps = 0

    def run(self) -> None:
        try:
            with ThreadPoolExecutor(1) as second_core:
                self._rounds(second_core)
        finally:
            self.spent.set()

    def _rounds(self, second_core: Executor) -> None:
        length, pace, fruitless = FIRST_ROUND * self._size, 0.0, 0
        while self._size and self.steps < self._budget and not self._race.over:
            began, steps, cost = time.monotonic(), self.steps, self._race.cost
            self._round(second_core, self._cooling(length, pace))
            fruitless = 0 if self._race.cost < cost else fruitless + 1
            if fruitless == PATIENCE:
                self.spent.set()
            length, pace = length * GROWTH, (time.monotonic() - began) / max(1, self.steps - steps)

    def _cooling(self, length: float, pace: float) -> Callable[[], float]:
        """How far along a round is, from 0 to 1. The last is stretched to use all that is left."""
        steps, began, seconds = self.steps, time.monotonic(), self._race.seconds_left
        if self._budget < math.inf:
            left = self._budget - steps
            length = left if left < length * GROWTH else length
            return lambda: (self.steps - steps) / length
        length = math.inf if seconds < length * pace * GROWTH else length
        return lambda: max(
            (self.steps - steps) / length, (time.monotonic() - began) / (seconds or 1)
        )

    def _round(self, second_core: Executor, cooling: Callable[[], float]) -> None:
        race, timeline, schedule = self._race, self._timeline, self._race.best
        self._spots, self._cost = timeline.spots(schedule), race.instance.cost(schedule)
        costs = [
            craft.cost(slot) for craft, slot in zip(race.instance.crafts, schedule, strict=True)
        ]
        typical = self._typical(costs)
        while (share := cooling()) < 1 and not race.over:
            self._leg(second_core, typical * HOT * (COLD / HOT) ** share)

    def _typical(self, costs):
        return sum(costs) / max(1, sum(c > 0 for c in costs))

    def _leg(self, second_core: Executor, temperature: float) -> None:
        """Anneal a stretch on each core. Keep both results, or the better if they overlap."""
        stretches = self._stretches()
        # A step's work grows with the square of the aircraft in the stretch.
        steps = math.ceil(LEG * min(1, (2 * STRETCH / max(s.size for s in stretches)) ** 2))
        others = [second_core.submit(s.anneal, steps, temperature) for s in stretches[1:]]
        stretches[0].anneal(steps, temperature)
        for other in others:
            other.result()
        self.steps += steps * len(stretches)
        apart = not stretches[0].overlaps(stretches[-1])
        stretches.sort(key=lambda stretch: stretch.current[0])
        for stretch in stretches:
            self._offer(stretch)
            if apart:
                self._adopt(stretch)
        if not apart:
            self._adopt(stretches[0])

    def _stretches(self) -> list[Stretch]:
        """Stretches half the horizon apart. Those at the ends are cut short, so all get a turn."""
        size, stretches = self._size, []
        margin = STRETCH * 2 // 3 if size > STRETCH else 0
        choices = max(1, size - STRETCH + 2 * margin + 1)
        start = self._random.randrange(choices)
        for core in range(self.cores):
            first = (start + core * choices // 2) % choices - margin
            free = max(0, first), min(size, first + STRETCH)
            stretches.append(
                Stretch(self._timeline, self._spots, *free, self._random.getrandbits(63))
            )
        return stretches

    def _offer(self, stretch: Stretch) -> None:
        change, best = stretch.best
        if change < 0 and self._cost + change < self._race.cost - 1e-8:
            spots = self._spots.copy()
            spots[stretch.free] = best
            self._race.offer(self._timeline.schedule(spots))

    def _adopt(self, stretch: Stretch) -> None:
        change, self._spots[stretch.free] = stretch.current
        self._cost += change
