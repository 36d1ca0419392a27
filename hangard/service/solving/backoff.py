"""How long the search pauses once solving the same facts again has stopped paying."""

import time
from datetime import datetime, timedelta

from hangard.model.plan import Plan
from hangard.operations.settings import MAX_SEED
from hangard.operations.versions.same_facts import have_same_facts
from hangard.service import clock

LONGEST_PAUSE_SECONDS = 6 * 3_600.0
LEAST_GAIN = 1e-4  # of the cost: less is no reason to go on searching


class Backoff:
    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """There is news, so the search starts over."""
        self._repeats = 0
        self._pause = self._until = 0.0
        self._ends_at: datetime | None = None

    @property
    def is_paused(self) -> bool:
        return time.monotonic() < self._until

    @property
    def paused_until(self) -> datetime | None:
        return self._ends_at if self.is_paused else None

    def seed(self, first: int) -> int:
        """Another one for each repeat, or the search would only retrace its steps."""
        return (first + self._repeats) % (MAX_SEED + 1)

    def note(self, before: Plan | None, after: Plan, interval_seconds: float) -> None:
        """A search has ended. If it was in vain, the pause doubles."""
        self._repeats += 1
        if _was_in_vain(before, after):
            self._pause = min(2 * (self._pause or interval_seconds), LONGEST_PAUSE_SECONDS)
        else:
            self._pause = 0.0
        self._until = time.monotonic() + self._pause
        self._ends_at = clock.now() + timedelta(seconds=self._pause)


def _was_in_vain(before: Plan | None, after: Plan) -> bool:
    """Keeping the plan that stands costs its total, while a new one also pays for its changes."""
    if before is None or after.status == "optimal":
        return False
    is_cheaper = after.cost.objective < (1 - LEAST_GAIN) * before.cost.total
    return not is_cheaper and have_same_facts(before.problem, after.problem)
