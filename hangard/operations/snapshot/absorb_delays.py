"""Absorb a slip of minutes: those behind it keep their places and their order, and wait.

Real tows are minutes late all the time. If that counted as a change, it would make the visits
behind it free to move anywhere, and a tightly packed floor would be reshuffled at every report.
So the standing slots are shifted before the planner sees them.
"""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Container, Mapping
from datetime import datetime, timedelta
from itertools import accumulate
from typing import NamedTuple

from hangard.model.floor import share_lane
from hangard.model.problem import Parked, Problem, Published, Request
from hangard.operations.ledger.entries import after

MAX_ABSORBED_DELAY = timedelta(minutes=30)
"""A longer delay is news, which the planner answers as best it can."""


class _Move(NamedTuple):
    """A standing roll-in or roll-out. Moves sort as they are towed."""

    at: datetime
    enters: bool
    rank: float
    id: str
    x: float
    y: float
    width: float
    length: float


def absorb_delays(
    problem: Problem, slots: Mapping[str, Published], stuck: Container[str]
) -> dict[str, Published]:
    """The slots, with small delays passed on. `stuck` visits have used up their slip."""
    moves = sorted(
        move
        for aircraft in problem.aircraft
        if aircraft.id in slots and aircraft.id not in stuck
        for move in _moves_of(aircraft, slots[aircraft.id])
    )
    # Moves that can keep their time do, and the delayed ones fit in between. Which can is found
    # first, with no times taken.
    delayed = _Pass(problem, taken=[]).delays(moves)
    if delayed:
        delayed = _Pass(problem, [move.at for move in moves if move not in delayed]).delays(moves)
    shifted = dict(slots)
    for move, time in delayed.items():
        if time - move.at <= MAX_ABSORBED_DELAY:
            field = "roll_in" if move.enters else "roll_out"
            shifted[move.id] = shifted[move.id].model_copy(update={field: time})
    return shifted


def _moves_of(aircraft: Parked | Request, slot: Published) -> list[_Move]:
    is_parked = isinstance(aircraft, Parked)
    x, y = (aircraft.x, aircraft.y) if isinstance(aircraft, Parked) else (slot.x or 0, slot.y or 0)
    times = ((None if is_parked else slot.roll_in, True), (slot.roll_out, False))
    return [
        _Move(at, enters, y if enters else -y, aircraft.id, x, y, aircraft.width, aircraft.length)
        for at, enters in times
        if at
    ]


class _Pass:
    """One run through the moves, in their standing order."""

    def __init__(self, problem: Problem, taken: list[datetime]) -> None:
        self._problem = problem
        self._aircraft = {aircraft.id: aircraft for aircraft in problem.aircraft}
        self._gap = after(problem.now, problem.hangar.movement_gap_hours) - problem.now
        self._taken = taken
        closures = sorted(problem.closures, key=lambda closure: closure.start)
        self._closes = [closure.start for closure in closures]
        # By n: when the first n closures are all over.
        self._reopens = [*accumulate((c.end for c in closures), max, initial=problem.now)]
        self._roll_ins: dict[str, datetime] = {}
        self._ahead: list[tuple[_Move, datetime]] = []  # delayed, and perhaps still in the way

    def delays(self, moves: list[_Move]) -> dict[_Move, datetime]:
        delayed, left_out = {}, set()
        for move in (move for move in moves if move.id not in left_out):
            time = self._open(max(move.at, self._ready(move), *self._turns(move)))
            if time > move.at:
                time = self._free(time)
                if move.enters and time - move.at > MAX_ABSORBED_DELAY:
                    left_out.add(move.id)  # it needs a new slot, and so holds up nobody
                    continue
                insort(self._taken, time)
                self._ahead.append((move, time))
                delayed[move] = time
            if move.enters:
                self._roll_ins[move.id] = time
        return delayed

    def _ready(self, move: _Move) -> datetime:
        aircraft, now = self._aircraft[move.id], self._problem.now
        if isinstance(aircraft, Parked):
            return after(now, aircraft.remaining_hours)
        if move.enters:
            return max(now, aircraft.eta)
        return after(self._roll_ins[move.id], aircraft.service_hours)

    def _turns(self, move: _Move) -> list[datetime]:
        """When each delayed move that came before it in its lane is out of the way."""
        self._ahead = [(other, time) for other, time in self._ahead if time + self._gap > move.at]
        return [
            time + self._gap
            for other, time in self._ahead
            if other.id != move.id and share_lane(other, move, self._problem.hangar.buffer)
        ]

    def _open(self, time: datetime) -> datetime:
        last = self._problem.last_movement
        time = max(time, last + self._gap) if last else time
        while self._reopens[index := bisect_left(self._closes, time)] > time:
            time = self._reopens[index]
        return time

    def _free(self, time: datetime) -> datetime:
        while True:
            index = bisect_right(self._taken, time - self._gap)
            if index == len(self._taken) or self._taken[index] >= time + self._gap:
                return time
            time = self._open(self._taken[index] + self._gap)
