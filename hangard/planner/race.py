"""What the stages of one solve share: the best schedule, the best bound, and when to stop."""

import math
import threading
import time
from collections.abc import Callable

from hangard.planner.instance import TIE_BREAK, Instance, Schedule
from hangard.planner.windows import least_cost

PROOF = 5e-7
"""Half the millionth that `optimal` promises, which leaves room for rounding a plan's figures."""
TIE_SECONDS = 0.5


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
        self._ties = TIE_BREAK * sum(craft.change == TIE_BREAK for craft in instance.crafts)
        self._settled_at = math.inf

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

    def abandon(self) -> None:
        """Make every stage return."""
        self.deadline = -math.inf

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def settled(self) -> bool:
        """Whether the best schedule is proven, or within the gap that was asked for."""
        return self.cost - self.bound <= max(self.gap, PROOF) * self.cost + self._ties

    @property
    def over(self) -> bool:
        if not self.seconds_left or self._stop():
            return True
        if not self.settled:
            return False
        # Of equal plans the published one wins, so look a little longer if one may be nearer to it.
        self._settled_at = min(self._settled_at, time.monotonic())
        untied = not self._ties or self.cost - self.bound < TIE_BREAK
        return untied or time.monotonic() > self._settled_at + TIE_SECONDS

    def _without_losers(self, schedule: Schedule) -> Schedule:
        """Reject each request that costs more than its rejection, which breaks no plan."""
        pairs = zip(self.instance.crafts, schedule, strict=True)
        return tuple(slot if craft.cost(slot) <= craft.reject else None for craft, slot in pairs)
