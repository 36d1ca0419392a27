"""The wall clock, which dates facts and plans. Waits are measured by `time.monotonic`."""

import time
from datetime import UTC, datetime

STEP_SECONDS = 5


def now() -> datetime:
    return datetime.fromtimestamp(int(time.time()), UTC)


class StepDetector:
    """Notices when the wall clock is set, or the machine wakes from sleep."""

    def __init__(self) -> None:
        self._offset = self._first_offset = time.time() - time.monotonic()

    def cautious_time(self) -> float:
        """The time in seconds, leaving out any step forward since the start."""
        return min(time.time(), self._first_offset + time.monotonic())

    def stepped(self) -> bool:
        before, self._offset = self._offset, time.time() - time.monotonic()
        return abs(self._offset - before) > STEP_SECONDS
