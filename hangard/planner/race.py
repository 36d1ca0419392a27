"""What the stages of one solve share: the best schedule, the best bound, and when to stop."""

import math
import threading
import time
from collections.abc import Callable

from hangard.model.cost import is_proven
from hangard.planner.instance import TIE_BREAK, Instance, Schedule
from hangard.planner.windows import least_cost


class Race:
    """Safe to use from several threads. `on_change` is called for each better schedule or bound."""

    def __init__(
        self,
        instance: Instance,
        start: Schedule,
        *,
        deadline: float = math.inf,
        gap: float = 0.0,
        stop: Callable[[], bool] = lambda: False,
        on_change: Callable[[], None] = lambda: None,
    ) -> None:
        self.instance = instance
        self.deadline = deadline  # on the clock of `time.monotonic`
        self.gap = gap
        self.best = self._without_losers(start)
        self.cost = instance.cost(self.best)
        self.bound = math.fsum(least_cost(instance, craft) for craft in instance.crafts)
        self._stop = stop
        self._on_change = on_change
        self._lock = threading.RLock()

    def offer(self, schedule: Schedule) -> bool:
        """Take a valid schedule if it is cheaper than the best; say whether it was."""
        schedule = self._without_losers(schedule)
        cost = self.instance.cost(schedule)
        with self._lock:
            if cost > self.cost - TIE_BREAK / 2:
                return False
            self.best, self.cost = schedule, cost
            self._on_change()
            return True

    def raise_bound(self, bound: float) -> None:
        """Take a proven lower bound on the instance's cost."""
        with self._lock:
            if bound > self.bound:
                self.bound = bound
                self._on_change()

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def settled(self) -> bool:
        """Whether the best schedule is proven, or within the gap that was asked for."""
        # Half the promised millionth, which leaves room for rounding the figures in the plan.
        near = is_proven(self.cost, 2 * self.bound - self.cost)
        return near or self.cost - self.bound <= self.gap * self.cost

    @property
    def over(self) -> bool:
        return self.settled or not self.seconds_left or self._stop()

    def _without_losers(self, schedule: Schedule) -> Schedule:
        """Reject each request that costs more than its rejection, which breaks no plan."""
        pairs = zip(self.instance.crafts, schedule, strict=True)
        return tuple(slot if craft.cost(slot) <= craft.reject else None for craft, slot in pairs)
