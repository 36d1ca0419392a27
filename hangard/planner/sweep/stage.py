"""The sweep's part in a race: how long it may try, and what it hands in."""

import time

from hangard.planner.race import Race
from hangard.planner.sweep.run import Sweeper, applies
from hangard.planner.windows import with_windows

INSTALMENT = 250_000
"""Work between two looks at the clock: a few milliseconds."""
OPENING, OPENING_PER_CRAFT = 5_000_000, 10_000
"""Work that the sweep does before anything else starts. Counted, so that it is repeatable."""
SHARE = 0.5
"""The sweep goes on while it is on course to finish in this share of the time."""


class Sweep:
    def __init__(self, race: Race) -> None:
        self._race = race
        instance = with_windows(race.instance, race.best)
        self._sweeper = Sweeper(instance) if applies(instance) else None

    def open(self) -> None:
        work = OPENING + OPENING_PER_CRAFT * len(self._race.instance.crafts)
        for _ in range(work // INSTALMENT):
            self._advance()

    def go_on(self) -> None:
        """Carry on for as long as that promises a proof, then free the memory."""
        began, seconds = time.monotonic(), SHARE * self._race.seconds_left
        while self._sweeper and time.monotonic() - began < seconds * self._sweeper.share_done:
            self._advance()
        self._sweeper = None

    def _advance(self) -> None:
        race, sweeper = self._race, self._sweeper
        if not sweeper or race.over:
            self._sweeper = None
            return
        sweeper.advance(INSTALMENT, cutoff=race.cost)
        if schedule := sweeper.schedule():
            race.offer(schedule)
        race.raise_bound(sweeper.bound)
        if not sweeper.running:
            self._sweeper = None
