"""The ledger of facts: the entries that plans depend on, in front of a history of the rest."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from copy import copy
from typing import Protocol, Self

from hangard.model.problem import Closure, KeepOut
from hangard.operations.ledger.entries import Booking, Entry, Notice, State


class History(Protocol):
    """All that was ever saved. It is only asked about single ids, so its size does not matter."""

    def entry(self, name: str) -> Entry | None:
        """The saved entry with this id that has the highest `turn`."""

    def has_message(self, message_id: str) -> bool: ...


class Ledger:
    """Holds the entries that are not archived, and what has changed since it was last saved."""

    def __init__(self, entries: Iterable[Entry] = (), history: History | None = None) -> None:
        self._history = history
        self._by_state: defaultdict[State, dict[str, Entry]] = defaultdict(dict)
        self._newest: dict[str, Entry] = {}
        self.unsaved: dict[tuple[str, int], Entry] = {}
        self.unsaved_message_ids: set[str] = set()
        for entry in entries:
            self._index(entry)

    def find(self, name: str) -> Entry | None:
        return self._newest.get(name) or (self._history.entry(name) if self._history else None)

    def has_message(self, message_id: str) -> bool:
        if message_id in self.unsaved_message_ids:
            return True
        return self._history is not None and self._history.has_message(message_id)

    def current(self, state: State) -> Mapping[str, Entry]:
        """By id, the entries in this state that are not archived."""
        return self._by_state[state]

    def bookings(self, state: State) -> list[Booking]:
        return [entry for entry in self.current(state).values() if isinstance(entry, Booking)]

    def closures(self) -> list[Closure]:
        return [subject for subject in self._subjects("closure") if isinstance(subject, Closure)]

    def keep_outs(self) -> list[KeepOut]:
        return [subject for subject in self._subjects("keep_out") if isinstance(subject, KeepOut)]

    def put(self, entry: Entry) -> None:
        self._index(entry)
        self.unsaved[entry.id, entry.turn] = entry

    def mark_saved(self) -> None:
        """The history now holds all that was unsaved, so archived entries can leave memory."""
        for name, _ in self.unsaved:
            if name in self._newest and self._newest[name].archived:
                del self._newest[name]
        self.unsaved, self.unsaved_message_ids = {}, set()

    def copy(self) -> Self:
        """A ledger to try things on. It shares the history, which it only reads."""
        twin = copy(self)
        twin._by_state = defaultdict(dict, {key: {**by} for key, by in self._by_state.items()})
        twin._newest, twin.unsaved = {**self._newest}, {**self.unsaved}
        twin.unsaved_message_ids = {*self.unsaved_message_ids}
        return twin

    def _index(self, entry: Entry) -> None:
        if old := self._newest.get(entry.id):
            self._by_state[old.state].pop(entry.id, None)
        self._newest[entry.id] = entry
        if not entry.archived:
            self._by_state[entry.state][entry.id] = entry

    def _subjects(self, state: State) -> list[Closure | KeepOut]:
        entries = (entry for _, entry in sorted(self.current(state).items()))
        return [entry.subject for entry in entries if isinstance(entry, Notice)]
