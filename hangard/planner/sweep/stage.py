"""The sweep's part in a race: how long it may try, and what it hands in."""

import math
import threading
import time

from hangard.planner.race import Race
from hangard.planner.sweep.ransom import Ransoms
from hangard.planner.sweep.run import Sweeper, applies
from hangard.planner.windows import with_windows

INSTALMENT = 250_000
"""Work between two looks at the clock: a few milliseconds."""
OPENING, OPENING_PER_CRAFT = 5_000_000, 10_000
"""Work that the sweep does before anything else starts. Counted, so that it is repeatable."""
SHARE = 0.5
"""The sweep goes on while it is on course to finish in this share of the time."""
PATIENCE = 600.0
"""The seconds that count as left where there are more, or no limit."""


class Sweep:
    def __init__(self, race: Race) -> None:
        self._race = race
        self._turn = threading.Lock()  # either core may carry the sweep on, but only one at a time
        self._ransoms = Ransoms(race.instance)
        self._sweeper = self._afresh() if applies(race.instance) else None
        self._furthest = 0.0  # the greatest share of the horizon that any sweep has covered

    def open(self) -> None:
        work = OPENING + OPENING_PER_CRAFT * len(self._race.instance.crafts)
        for _ in range(work // INSTALMENT):
            self._advance()

    def go_on(self, at_most: float = math.inf) -> None:
        """Carry on for as long as that promises a proof, but no more than these seconds."""
        with self._turn:
            began, seconds = time.monotonic(), SHARE * min(self._race.seconds_left, PATIENCE)
            while self._sweeper:
                if time.monotonic() - began >= min(at_most, seconds * self._furthest):
                    return
                self._advance()

    def _advance(self) -> None:
        race, sweeper = self._race, self._sweeper
        if not sweeper or race.over:
            self._sweeper = None
            return
        sweeper.advance(INSTALMENT, cutoff=race.cost)
        self._furthest = max(self._furthest, sweeper.share_done)
        schedule = sweeper.schedule()
        if schedule and self._ransoms.raise_those_paid(schedule):
            self._sweeper = self._afresh()
        elif not sweeper.running:
            self._sweeper = None
            if schedule:
                race.offer(schedule)
        race.raise_bound(sweeper.bound)

    def _afresh(self) -> Sweeper:
        return Sweeper(with_windows(self._ransoms.relaxed(), self._race.best))
