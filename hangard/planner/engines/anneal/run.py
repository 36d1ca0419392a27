"""Anneal in rounds of growing length, so that there is a good plan early and a better one late.

A round first cools a population of chains over the whole horizon, in which the cheaper ones
multiply (population annealing). Then it reheats windows of the best plan, one after another, and
keeps each result that is no dearer. So what one part of the horizon gains is never lost to bad luck
in another, and a good plan that was given as a start is built on.
"""

import math
import random
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from copy import copy

from hangard.planner.core.schedules import broken_rule, cost_of
from hangard.planner.core.units import TIE_BREAK
from hangard.planner.core.windows import with_windows
from hangard.planner.engines.anneal.chain import ANNEALING, Chain, random_span
from hangard.planner.engines.anneal.stretch import Scratch, Timeline
from hangard.planner.incumbent import Incumbent
from hangard.planner.jit.cache import CHECKED
from hangard.planner.jit.checks import check_cost

FIRST_ROUND = 20
"""Steps for each job."""
GROWTH = 5
HOT, COLD = 0.75, 0.025
"""Temperatures, as shares of what a dear rejection or delay costs in the plan at hand."""
STAGES = 16
"""Temperatures on the way from hot to cold."""
POPULATION_SHARE = 0.75
CHAIN_STEPS, MOST_CHAINS = 700, 12
"""A population has a chain for each so many steps a job, but at least one for each core."""
WINDOW, WINDOW_STEPS = (24, 48), 12_000
"""The fewest and the most jobs in a window, and the most steps that it is worth."""
REHEAT = 0.15, 0.7


class Annealer:
    """Improves `incumbent.best`. With `steps`, the result depends on the seed alone."""

    def __init__(
        self, incumbent: Incumbent, seed: int, steps: int | None = None, cores: int = 2
    ) -> None:
        self.cores = cores
        """May be lowered while it runs, to leave a core to others."""
        self.steps = 0
        self._incumbent, self._random, self._budget = incumbent, random.Random(seed), steps
        self._timeline = Timeline(with_windows(incumbent.instance, incumbent.best))
        self._horizon = slice(0, len(self._timeline.jobs))
        self._scratch = [Scratch() for _ in range(cores)]
        self._pace = 0.0  # steps a second on one core

    def run(self) -> None:
        for _ in self.rounds():
            pass

    def rounds(self) -> Iterator[bool]:
        """Until the solve is over. After each round, it says whether that found a better plan."""
        incumbent, length = self._incumbent, FIRST_ROUND * self._horizon.stop
        with ThreadPoolExecutor(len(self._scratch)) as self._pool:
            while length and self._steps_left() >= 1 and not incumbent.over:
                if not incumbent.admits(ANNEALING):
                    return
                cost, is_last = incumbent.cost, self._steps_left() < length * (1 + GROWTH / 2)
                effort = _Effort(self._steps_left if is_last else length)
                scale = self._dear_cost()
                self._cool_population(effort, scale)
                self._reheat_windows(effort, scale)
                yield incumbent.cost < cost
                length *= GROWTH

    def _steps_left(self) -> float:
        if self._budget is not None:
            return self._budget - self.steps
        return self._incumbent.seconds_left * self._pace * self.cores if self._pace else math.inf

    @property
    def _width(self) -> int:
        """How many chains run at a time. A counted run must not depend on the machine."""
        return self.cores if self._budget is None else 2

    def _dear_cost(self) -> float:
        """The upper quartile of the costs that a better plan might avoid."""
        incumbent = self._incumbent
        pairs = list(zip(incumbent.instance.jobs, incumbent.best, strict=True))
        excess = [job.cost(slot) - job.least_cost for job, slot in pairs]
        towing = incumbent.cost - math.fsum(job.cost(slot) for job, slot in pairs)
        costs = sorted(cost for cost in (*excess, towing) if cost > 2 * TIE_BREAK)
        return costs[len(costs) * 3 // 4] if costs else 0.0

    def _from_the_best(self) -> Chain:
        best = self._incumbent.best
        cost = cost_of(self._incumbent.instance, best)
        return Chain(self._timeline, self._timeline.spots(best), cost, self._horizon)

    def _cool_population(self, effort: "_Effort", scale: float) -> None:
        worth = effort.left * POPULATION_SHARE / (CHAIN_STEPS * self._horizon.stop)
        size = self._width * max(1, int(min(worth, MOST_CHAINS) / self._width))
        start = self._from_the_best()
        chains = [copy(start) for _ in range(size)]
        for temperature in _cooling(scale * HOT, scale * COLD, STAGES):
            steps = effort.take(POPULATION_SHARE / STAGES)
            self._walk(chains, steps, [[temperature]] * size)
            self._offer(min(chains, key=lambda chain: chain.best_cost))
            chains = self._resampled(chains, temperature)

    def _resampled(self, chains: list[Chain], temperature: float) -> list[Chain]:
        """Systematic resampling, by Boltzmann weights for about the next fall in temperature."""
        least, spread = min(chain.cost for chain in chains), 2 * temperature + TIE_BREAK
        weights = [math.exp((least - chain.cost) / spread) for chain in chains]
        unit, position, drawn = sum(weights) / len(chains), self._random.random(), 0.0
        survivors: list[Chain] = []
        for chain, weight in zip(chains, weights, strict=True):
            drawn += weight / unit
            while len(survivors) < len(chains) and position + len(survivors) < drawn + 1e-9:
                survivors.append(copy(chain))
        return survivors

    def _reheat_windows(self, effort: "_Effort", scale: float) -> None:
        passes = max(self._horizon.stop / WINDOW[0], effort.left / WINDOW_STEPS)
        turns = math.ceil(passes / self._width)
        best = self._from_the_best()
        for _ in range(turns):
            if self._incumbent.over:
                return
            if self._incumbent.cost < best.cost - TIE_BREAK:  # another engine has done better
                best = self._from_the_best()
            lengths = (self._random.randint(*WINDOW) for _ in range(self._width))
            windows = (random_span(self._horizon, length, self._random) for length in lengths)
            chains = [Chain(self._timeline, best.spots, best.cost, window) for window in windows]
            heats = (scale * self._random.uniform(*REHEAT) for _ in chains)
            schedules = [_cooling(heat, scale * COLD, STAGES // 2) for heat in heats]
            self._walk(chains, effort.take((1 - POPULATION_SHARE) / turns), schedules)
            self._offer(best := self._combined(best, chains))

    def _combined(self, start: Chain, chains: list[Chain]) -> Chain:
        """The start with each window's result that is no dearer; of two that meet, the better."""
        spots, cost, taken = start.spots.copy(), start.cost, list[tuple[int, int]]()
        for chain in sorted(chains, key=lambda chain: chain.best_cost):
            # One that has only wandered among equally cheap plans still opens new ways.
            found = chain.spots if chain.cost <= chain.best_cost else chain.best
            first, last = self._timeline.time_span(chain.window, start.spots, found)
            if all(last < begins or ends < first for begins, ends in taken):
                spots[chain.window] = found[chain.window]
                cost += chain.best_cost - start.cost
                taken.append((first, last))
        return Chain(self._timeline, spots, cost, self._horizon)

    def _walk(self, chains: list[Chain], steps: float, schedules: Sequence[list[float]]) -> None:
        """Take each chain through its temperatures, with so many steps among them all."""
        each = math.ceil(steps / len(chains) / len(schedules[0]))
        seeds = [[self._random.getrandbits(63) for _ in schedule] for schedule in schedules]
        began, cores = time.monotonic(), min(self.cores, len(chains))

        def work(core: int) -> None:
            for number in range(core, len(chains), cores):
                for temperature, seed in zip(schedules[number], seeds[number], strict=True):
                    chains[number].walk(each, temperature, seed, self._scratch[core], self._over)

        list(self._pool.map(work, range(cores)))
        self.steps += (taken := each * len(chains) * len(schedules[0]))
        pace = taken / cores / (time.monotonic() - began)
        self._pace = (self._pace + pace) / 2 if self._pace else pace

    def _over(self) -> bool:
        return self._incumbent.over

    def _offer(self, chain: Chain) -> None:
        if CHECKED:
            instance, schedule = self._incumbent.instance, self._timeline.schedule(chain.spots)
            check_cost(ANNEALING.name, chain.cost, instance, schedule)
            assert not broken_rule(instance, schedule)
        if chain.best_cost < self._incumbent.cost - TIE_BREAK / 2:
            self._incumbent.offer(ANNEALING, self._timeline.schedule(chain.best))


class _Effort:
    """A round's steps, handed out by shares. The last round's are all that there is time for."""

    def __init__(self, steps: float | Callable[[], float]) -> None:
        self._steps, self._share_left = steps, 1.0

    @property
    def left(self) -> float:
        return self._steps() if callable(self._steps) else self._steps * self._share_left

    def take(self, share: float) -> float:
        steps = self.left * share / max(share, self._share_left)
        self._share_left -= share
        return max(0.0, steps)


def _cooling(hot: float, cold: float, stages: int) -> list[float]:
    ratio = cold / hot if hot else 0.0
    return [hot * ratio ** (stage / (stages - 1)) for stage in range(stages)]
