"""Nogoods: sets of decisions that no better plan makes together."""

from collections import defaultdict
from collections.abc import Hashable

from hangard.planner.disjunctive.paths import Reason

BY_COST: Reason = 1
"""Marks a nogood that rules out only what is too dear, so it lapses when the jobs change."""
MOST_DECISIONS = 30
"""A larger nogood seldom applies a second time."""


class Nogoods:
    def __init__(self) -> None:
        self._bits: dict[Hashable, Reason] = {}
        self._containing: dict[Reason, list[Reason]] = defaultdict(list)

    def bit(self, decision: Hashable) -> Reason:
        """The same decision has the same bit, wherever in the tree it is made."""
        return self._bits.setdefault(decision, 2 << len(self._bits))

    def learn(self, nogood: Reason) -> Reason:
        """Keep a nogood, and return it."""
        rest = nogood & ~BY_COST if nogood.bit_count() <= MOST_DECISIONS else 0
        while lowest := rest & -rest:
            self._containing[lowest].append(nogood)
            rest ^= lowest
        return nogood

    def against(self, decision: Reason, made: Reason) -> Reason | None:
        """A nogood that this decision would complete, given those that are made."""
        missing = ~(made | decision | BY_COST)
        for nogood in reversed(self._containing[decision]):
            if not nogood & missing:
                return nogood
        return None

    def forget_costs(self) -> None:
        for nogoods in self._containing.values():
            nogoods[:] = (nogood for nogood in nogoods if not nogood & BY_COST)
