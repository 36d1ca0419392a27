"""Files of messages go into the ledger: each whole or not at all, in whatever order they come."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import chain
from typing import NamedTuple

from hangard.model.plan import Source
from hangard.model.problem import KeepOut
from hangard.model.values import FIRST_YEAR, to_the_second
from hangard.operations.ledger import booking_messages
from hangard.operations.ledger.context import CLOCK_SLACK, Context, Objection
from hangard.operations.ledger.entries import Booking, Entry, Notice, Stamp, State
from hangard.operations.ledger.floor_reports import report
from hangard.operations.ledger.ledger import Ledger
from hangard.operations.ledger.messages import Message
from hangard.operations.ledger.outcome import Applied, Result
from hangard.operations.ledger.promises import why_no_place
from hangard.operations.settings import Settings
from hangard.operations.versions.publication import PublicationState
from hangard.operations.wording import when
from hangard.reading.errors import InputError, quoted
from hangard.reading.limits import MAX_OPEN_REQUESTS

LIMITS: dict[State, tuple[int, str]] = {
    "waiting": (MAX_OPEN_REQUESTS, "open requests"),
    "parked": (500, "parked aircraft"),
    "closure": (5_000, "closures"),
    "keep_out": (200, "keep-outs"),
}
PASSES = 6
"""Enough for the longest chain of files that wait for each other, from request to correction."""
OPENERS = ("request", "closure", "keep_out")


@dataclass(frozen=True)
class Delivery:
    """The messages of one file, and when it was written."""

    name: str
    written: datetime
    messages: Sequence[Message]


class Refusal(InputError):
    """A file contradicts the facts. It is `premature` if it only lacks an earlier message."""

    premature = False


Outcome = Applied | Refusal


class _Numbered(NamedTuple):
    number: int
    message: Message


def apply_files(
    ledger: Ledger,
    files: Sequence[Delivery],
    standing: PublicationState,
    settings: Settings,
    now: datetime,
) -> list[Outcome]:
    """Apply files that arrived together, oldest first. One that is refused gets another try
    after the others, which may hold what it lacked. The outcomes are in the order of `files`."""
    outcomes: dict[int, Outcome] = {}
    waiting = sorted(range(len(files)), key=lambda index: files[index].written)
    for _ in range(PASSES):
        for index in waiting:
            try:
                outcomes[index] = apply_file(ledger, files[index], standing, settings, now)
            except Refusal as refusal:
                outcomes[index] = refusal.with_traceback(None)
        refused = [index for index in waiting if isinstance(outcomes[index], Refusal)]
        if len(refused) == len(waiting):
            break
        waiting = refused
    return [outcomes[index] for index in range(len(files))]


def apply_file(
    ledger: Ledger, file: Delivery, standing: PublicationState, settings: Settings, now: datetime
) -> Applied:
    """Apply all of a file, or raise `Refusal`."""
    trial = _Trial(ledger, file, standing, settings, now)
    for name, group in trial.unseen_by_id().items():
        trial.apply(name, group)
    trial.require_no(trial.objections)
    trial.require_no([*trial.excesses()] or [*trial.broken_promises()])
    return trial.commit()


class _Trial:
    """The effects of one file, kept apart from the ledger until all of it is known to be good."""

    def __init__(
        self,
        ledger: Ledger,
        file: Delivery,
        standing: PublicationState,
        settings: Settings,
        now: datetime,
    ) -> None:
        self.ledger, self.file, self.standing = ledger, file, standing
        self.settings, self.now = settings, now
        is_credible = file.written.year > FIRST_YEAR and file.written < now
        self.written = (file.written if is_credible else now).astimezone(UTC)
        self.message_ids: set[str] = set()
        self.steps: list[Entry] = []
        self.after: dict[str, Entry] = {}
        self.effective: list[_Numbered] = []
        self.last_word: dict[str, _Numbered] = {}
        self.objections: list[tuple[_Numbered, Objection]] = []

    def unseen_by_id(self) -> dict[str, list[_Numbered]]:
        groups = defaultdict(list)
        for number, message in enumerate(self.file.messages, start=1):
            if key := message.message_id:
                if key in self.message_ids or self.ledger.has_message(key):
                    continue
                self.message_ids.add(key)
            groups[message.id].append(_Numbered(number, message))
        return groups

    def apply(self, name: str, group: list[_Numbered]) -> None:
        entry = self.ledger.find(name)
        for item in _in_workable_order(entry, group):
            try:
                result = _effect(entry, item.message, self._context(item.message))
            except Objection as objection:
                self.objections.append((item, objection))
                return  # what follows about this id would only fail for the same cause
            if result == entry:
                continue
            if entry is None or result.changed(stamps=entry.stamps) != entry:
                self.effective.append(item)
            if entry and entry.turn != result.turn:
                self.steps.append(entry.changed(archived=True))
            entry = result.changed(archived=result.state in ("cancelled", "expired"))
            self.steps.append(entry)
            self.after[name], self.last_word[name] = entry, item

    def excesses(self) -> Iterator[tuple[_Numbered, Objection]]:
        states = Counter(entry.state for entry in self.after.values())
        for state in LIMITS.keys() & states:
            (limit, what), current = LIMITS[state], self.ledger.current(state)
            growth = states[state] - sum(name in current for name in self.after)
            if growth > 0 and len(current) + growth > limit:
                last = max(self.last_word[n] for n, e in self.after.items() if e.state == state)
                yield last, Objection("id", f"would pass the limit of {limit:,} {what}")

    def broken_promises(self) -> Iterator[tuple[_Numbered, Objection]]:
        """Confirmed visits that the file leaves without a place, unless they had none before."""
        promised = [entry for entry in self.after.values() if _is_promised(entry)]
        subjects = (
            e.subject for e in self.after.values() if isinstance(e, Notice) and not e.archived
        )
        lasting = [area for area in subjects if isinstance(area, KeepOut) and area.end is None]
        if not promised and not lasting:
            return
        before = self.ledger.keep_outs()
        keep_outs = [area for area in before if area.id not in self.after] + lasting
        others = self.ledger.current("waiting").values() if lasting else ()
        for entry in chain(promised, (other for other in others if other.id not in self.after)):
            cause = self._placeless(entry, keep_outs)
            if not cause or self._placeless(self.ledger.find(entry.id), before):
                continue
            if entry.id in self.after:
                yield (
                    self.last_word[entry.id],
                    Objection("id", f"cannot be promised a slot: {cause}"),
                )
            else:
                cause = f"{quoted(entry.id)} is confirmed, and {cause}"
                yield self.last_word[lasting[-1].id], Objection("to", cause)

    def require_no(self, objections: list[tuple[_Numbered, Objection]]) -> None:
        if objections:
            refusal = Refusal(
                f"{self.file.name}: message {number} ({message.type} {quoted(message.id)}): {why}"
                for (number, message), why in sorted(objections, key=lambda pair: pair[0].number)
            )
            refusal.premature = all(objection.premature for _, objection in objections)
            raise refusal

    def commit(self) -> Applied:
        for entry in self.steps:
            self.ledger.put(entry)
        self.ledger.unsaved_message_ids |= self.message_ids
        sources = tuple(
            Source(file=self.file.name, type=m.type, id=m.id, message_id=m.message_id)
            for _, m in sorted(self.effective)
        )
        changed = {number for number, _ in self.effective}
        results = tuple(
            Result(id=m.id, type=m.type, effect="changed" if number in changed else "unchanged")
            for number, m in enumerate(self.file.messages, start=1)
        )
        return Applied(results, (), sources)

    def _context(self, message: Message) -> Context:
        if message.at and message.at > self.now + CLOCK_SLACK:
            dated, now = (
                when(t, self.settings.hangar) for t in (message.at, to_the_second(self.now))
            )
            raise Objection("at", f"{dated} is in the future: it is now {now}")
        at = to_the_second(min(message.at or self.written, self.now))
        return Context(self.settings, self.now, Stamp(at, self.written), self.standing.place_of)

    def _placeless(self, entry: Entry | None, keep_outs: list[KeepOut]) -> str | None:
        if isinstance(entry, Booking) and _is_promised(entry):
            return why_no_place(entry.request(self.settings), self.settings.hangar, keep_outs)
        return None


def _is_promised(entry: Entry) -> bool:
    return isinstance(entry, Booking) and entry.confirmed and entry.state == "waiting"


def _in_workable_order(entry: Entry | None, group: list[_Numbered]) -> list[_Numbered]:
    """One id's messages as written, but with what the others build on brought forward."""
    state = entry.state if entry else None
    if state != "parked":
        group = _brought_forward(group, ("rolled_in",), before=("progress", "rolled_out"))
    if state in (None, "cancelled", "left"):
        group = _brought_forward(group, OPENERS, before=[item.message.type for item in group])
    return group


def _brought_forward(
    group: list[_Numbered], kinds: Sequence[str], before: Sequence[str]
) -> list[_Numbered]:
    """The first message of one of `kinds` goes ahead of all that are of a kind in `before`."""
    types = [item.message.type for item in group]
    source = next((index for index, kind in enumerate(types) if kind in kinds), 0)
    target = next((index for index, kind in enumerate(types[:source]) if kind in before), source)
    return [*group[:target], group[source], *group[target:source], *group[source + 1 :]]


def _effect(entry: Entry | None, message: Message, context: Context) -> Entry:
    if message.type == "request":
        return booking_messages.request(entry, message, context)
    if message.type == "closure":
        return booking_messages.announce(entry, message.closure(), message.at is not None, context)
    if message.type == "keep_out":
        return booking_messages.announce(entry, message.keep_out(), message.at is not None, context)
    if entry is None:
        what = "request, closure or keep-out" if message.type == "cancel" else "request"
        raise Objection("id", f"no {what} with this id is known", premature=True)
    if message.type == "cancel":
        return booking_messages.cancel(entry, context)
    if not isinstance(entry, Booking):
        raise Objection("id", "names a closure or keep-out; to change one, send it again")
    if message.type == "update":
        return booking_messages.update(entry, message, context)
    if message.type == "confirm":
        return booking_messages.confirm(entry, context)
    return report(entry, message, context)
