"""The least whole numbers that keep a set of lags, by incremental longest paths.

No cost falls as a time grows, so the least values are the cheapest, and the tidiest as well.
"""

from collections import deque
from collections.abc import Iterable
from typing import Self

from hangard.planner.disjunctive.lags import Lag, Quantity, Ranges

Reason = int
"""A set of decisions, one bit each. Whoever adds lags says what the bits stand for."""


class LongestPaths:
    """`reasons[q]` holds the decisions that alone force quantity q up to `values[q]`."""

    def __init__(self, ranges: Ranges) -> None:
        self.values = ranges.least.copy()
        self.reasons: list[Reason] = [0] * len(self.values)
        self.conflict: Reason = 0  # after `keep` has failed: decisions that cannot all stand
        self.raised: set[Quantity] = set()  # since it was forked
        self._most = ranges.most
        self._onward: list[tuple[tuple[Lag, Reason], ...]] = [()] * len(self.values)

    def fork(self) -> Self:
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__)
        twin.values, twin.reasons = self.values.copy(), self.reasons.copy()
        twin._onward, twin.raised = self._onward.copy(), set()
        return twin

    def keep(self, lags: Iterable[Lag], reason: Reason = 0) -> bool:
        """Add the lags; false if they form a cycle or push a quantity out of its range."""
        return all(self._keep(lag, reason) for lag in lags)

    def forced(self, lag: Lag) -> tuple[int, Reason]:
        """The value that the lag forces on its second quantity, and any further reason for it."""
        return self.values[lag.first] + lag.amount, 0

    def _keep(self, new: Lag, reason: Reason) -> bool:
        values, reasons, onward = self.values, self.reasons, self._onward
        onward[new.first] += ((new, reason),)
        # Each entry ends a path that began with the new lag, and has that path's length and reason.
        queue = deque([(new, reason, new.amount, reason)])
        while queue:
            lag, own, length, path = queue.popleft()
            (value, further), second = self.forced(lag), lag.second
            if value <= values[second]:
                continue
            values[second], reasons[second] = value, reasons[lag.first] | own | further
            self.raised.add(second)
            is_cycle = second == new.first and length > 0
            if is_cycle or value > self._most[second]:
                self.conflict = path if is_cycle else reasons[second]
                return False
            if second == new.first:  # a new round starts here, by the new lag alone
                length, path = 0, 0
            for after, why in onward[second]:
                queue.append((after, why, length + after.amount, path | why))
        return True
