"""From finished files to facts. One commit holds the facts and the files that they came from."""

import secrets
import sqlite3
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime

import structlog

from hangard.operations.ledger.intake import Delivery, Outcome, Refusal, apply_files
from hangard.operations.ledger.ledger import Ledger
from hangard.operations.settings import Settings
from hangard.operations.snapshot.snapshot import take_snapshot
from hangard.service import clock
from hangard.service.arrivals import UNREADABLE_SECONDS, Arrival, Arrivals, our_fault
from hangard.service.files import readable_name
from hangard.service.outbox import Receipt
from hangard.service.store import Store, Taken

log = structlog.get_logger(__name__)

READING_SECONDS = 2.0  # of one turn of the loop; what is left waits for the next
CALM_SECONDS = 1.0
COMPANION_SECONDS = 10.0  # the longest wait for a file that this one builds on


class Intake:
    def __init__(self, arrivals: Arrivals, store: Store) -> None:
        self._arrivals = arrivals
        self._store = store
        self.counts: Counter[str] = Counter()
        self.behind = False  # more files are ready than one turn could take

    @property
    def waiting(self) -> list[Arrival]:
        """Files that are still to be applied or refused."""
        taken = self._store.taken
        return [
            arrival
            for name, arrival in self._arrivals.files.items()
            if not arrival.obstacle and (name not in taken or taken[name].stage == "continued")
        ]

    @property
    def drained(self) -> bool:
        """Whether all that is left are files that their writers keep open."""
        waiting = self.waiting
        return not self.behind and all(a.is_open and a.age > UNREADABLE_SECONDS for a in waiting)

    def step(self, settings: Settings) -> bool:
        """Apply or refuse what is ready. Returns whether there is news."""
        self._read(settings)
        waiting = self.waiting
        ready = [arrival for arrival in waiting if arrival.finished]
        if not ready:
            return False
        now = clock.now()
        ledger, outcomes = self._apply(ready, settings, now)
        is_calm = time.monotonic() - self._arrivals.changed_at >= CALM_SECONDS
        more_may_come = not is_calm or len(ready) < len(waiting)
        decided = [
            (arrival, outcome)
            for arrival, outcome in zip(ready, outcomes, strict=True)
            if not (more_may_come and self._awaits_companion(arrival, outcome))
        ]
        if not decided:
            return False
        news = [s for _, done in decided if not isinstance(done, Refusal) for s in done.sources]
        files = [_taken(arrival, outcome, now) for arrival, outcome in decided]
        self._store.record(ledger, self._store.standing.hearing(news), files)
        for file in files:
            del self._arrivals.files[file.name]
            self.note(file.receipt)
        return bool(news)

    def note(self, receipt: Receipt) -> None:
        self.counts[receipt.status] += 1
        if receipt.errors:
            log.warning("refused", file=receipt.file, errors=list(receipt.errors))
        else:
            log.info("applied", file=receipt.file, messages=receipt.messages)

    def _read(self, settings: Settings) -> None:
        began = time.monotonic()
        blocked = [arrival for arrival in self._arrivals.files.values() if arrival.obstacle]
        self.behind = False
        for arrival in (*self.waiting, *blocked):
            if time.monotonic() - began > READING_SECONDS:
                self.behind = True
                return
            if arrival.draft is None and arrival.retry_at <= began:
                taken = self._store.taken.get(arrival.name)
                earlier = taken.fingerprint if taken else None
                self._arrivals.read(arrival, settings.zone, earlier)

    def _apply(
        self, ready: list[Arrival], settings: Settings, now: datetime
    ) -> tuple[Ledger, list[Outcome]]:
        refusals = {a.name: Refusal(a.draft.errors) for a in ready if a.draft and a.draft.errors}
        files = {a.name: self._delivery(a, now) for a in ready if a.name not in refusals}
        try:
            ledger, outcomes = self._try(self._store.ledger, [*files.values()], settings, now)
        except sqlite3.Error:
            raise
        except Exception:
            ledger, outcomes = self._try_singly([*files.values()], settings, now)
        by_name = refusals | dict(zip(files, outcomes, strict=True))
        return ledger, [by_name[arrival.name] for arrival in ready]

    def _try(
        self, before: Ledger, files: Sequence[Delivery], settings: Settings, now: datetime
    ) -> tuple[Ledger, list[Outcome]]:
        ledger, standing = before.copy(), self._store.standing
        outcomes = apply_files(ledger, files, standing, settings, now)
        if any(not isinstance(outcome, Refusal) for outcome in outcomes):
            take_snapshot(ledger.copy(), standing, settings, now)  # can it still be planned?
        return ledger, outcomes

    def _try_singly(
        self, files: Sequence[Delivery], settings: Settings, now: datetime
    ) -> tuple[Ledger, list[Outcome]]:
        """Find the file that trips us up, and take the others."""
        ledger = self._store.ledger.copy()
        outcomes: list[Outcome] = []
        for file in files:
            try:
                ledger, outcome = self._try(ledger, [file], settings, now)
            except sqlite3.Error:
                raise
            except Exception as error:
                outcome = [Refusal(our_fault(file.name, error))]
            outcomes += outcome
        return ledger, outcomes

    def _delivery(self, arrival: Arrival, now: datetime) -> Delivery:
        assert arrival.draft
        written = now
        with suppress(ValueError, OverflowError, OSError):  # a file can bear any date at all
            written = datetime.fromtimestamp(arrival.stamp.written_ns / 1e9, UTC)
        known = self._store.taken[arrival.name].receipt.messages if arrival.draft.continues else 0
        return Delivery(readable_name(arrival.name), written, arrival.draft.messages[known:])

    def _awaits_companion(self, arrival: Arrival, outcome: Outcome) -> bool:
        """Files that are dropped together are not always seen, or finished, together."""
        is_premature = isinstance(outcome, Refusal) and outcome.premature
        return is_premature and (self.behind or arrival.age < COMPANION_SECONDS)


def _taken(arrival: Arrival, outcome: Outcome, now: datetime) -> Taken:
    assert arrival.draft
    errors = outcome.errors if isinstance(outcome, Refusal) else []
    receipt = Receipt(
        file=readable_name(arrival.name),
        status="refused" if errors else "applied",
        errors=tuple(errors),
        received_at=now,
        messages=0 if errors else len(arrival.draft.messages),
        sha256=arrival.draft.fingerprint.sha256,
    )
    return Taken(arrival.name, secrets.token_hex(8), arrival.draft.fingerprint, receipt)
