"""What one message is applied with, and how it is refused."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from hangard.model.values import to_the_second
from hangard.operations.ledger.entries import Entry, Stamp
from hangard.operations.settings import Settings
from hangard.operations.wording import when

CLOCK_SLACK = timedelta(minutes=15)
"""By how much a sender's clock may differ from ours."""


class Objection(Exception):
    """A message contradicts the facts. It is `premature` if an earlier one may be on its way."""

    def __init__(self, field: str, cause: str, *, premature: bool = False) -> None:
        super().__init__(f"{field}: {cause}")
        self.premature = premature


@dataclass(frozen=True)
class Context:
    settings: Settings
    now: datetime
    stamp: Stamp
    planned_place: Callable[[str], tuple[float, float] | None]

    @property
    def as_written(self) -> Stamp:
        """The stamp of a movement's report, whose `at` is the very thing that it may correct."""
        return Stamp(to_the_second(self.stamp.written), self.stamp.written)

    def is_outdated(self, entry: Entry, *topics: str, stamp: Stamp | None = None) -> bool:
        """Whether a newer message has spoken on one of the topics.

        A stamp from the future is the trace of a clock that was set back, and silences nothing.
        """
        known = (entry.stamps[topic] for topic in topics if topic in entry.stamps)
        return any(other > (stamp or self.stamp) and other.at <= self.now for other in known)

    def when(self, time: datetime | None) -> str:
        return when(time, self.settings.hangar)
