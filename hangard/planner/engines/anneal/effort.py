"""The cores that anneal, and how many steps they have left."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from random import Random

from hangard.planner.engines.anneal.chain import Chain
from hangard.planner.engines.anneal.stretch import Scratch
from hangard.planner.incumbent import Incumbent

Task = Callable[[Random, Scratch], Chain]


class Effort:
    """Until the solve's deadline, or for a `budget` of steps: then only the seed decides."""

    def __init__(self, incumbent: Incumbent, seed: int, budget: int | None, cores: int) -> None:
        self.cores = cores
        """May be lowered while it runs, to leave a core to others."""
        self.steps = 0
        self._incumbent, self._random, self._budget = incumbent, Random(seed), budget
        self._scratch = [Scratch() for _ in range(cores)]
        self._pace = 0.0  # steps a second on one core

    @property
    def width(self) -> int:
        """How many tasks to give at a time. A counted run must not depend on the machine."""
        return len(self._scratch) if self._budget is None else 2

    @property
    def steps_left(self) -> float:
        if self._incumbent.over:
            return 0
        if self._budget is not None:
            return self._budget - self.steps
        return self._incumbent.seconds_left * self._pace * self.cores if self._pace else math.inf

    def run(self, tasks: Sequence[Task], steps_each: int) -> list[Chain]:
        """Each core takes the next task when it is free."""
        turns = enumerate([(task, Random(self._random.getrandbits(63))) for task in tasks])
        began, cores = time.monotonic(), min(self.cores, len(tasks))
        chains: dict[int, Chain] = {}

        def work(scratch: Scratch) -> None:
            try:
                for number, (task, rng) in turns:
                    chains[number] = task(rng, scratch)
            except BaseException:  # such as Ctrl-C, which must not wait for the other cores' tasks
                self._incumbent.abandon()
                raise

        with ThreadPoolExecutor(cores) as pool:
            others = pool.map(work, self._scratch[1:cores])
            work(self._scratch[0])
            list(others)
        self.steps += (taken := steps_each * len(tasks))
        pace = taken / cores / (time.monotonic() - began)
        self._pace = (self._pace + pace) / 2 if self._pace else pace
        return [chains[number] for number in range(len(tasks))]
