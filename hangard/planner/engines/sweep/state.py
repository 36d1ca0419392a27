"""A state of the hangar: all of its past that matters for its future."""

from typing import NamedTuple

from hangard.planner.jit.decorators import compiled, inlined
from hangard.planner.jit.tables import Clock, Integers, Row, Table, record

SEATS = 8
"""The most aircraft that a state can have inside. They sit in the order of their indices."""
CENTRE = SEATS
"""The hangar's centre line, as one more row and column of `apart`."""
LOOKAHEAD = 62
"""How many requests past the first undecided one the bits of `decided` can hold."""
NONE = -1


class Step(NamedTuple):
    """One movement in the trail, from which the best plan is read back."""

    parent: int
    mover: int
    moved_at: int
    centre: int
    y: int
    left: int  # a bit for each seat on the newcomer's left
    right: int


STATE = record(
    reals="cost",  # of all that is over: rejections, roll-ins and roll-outs
    integers=" ".join(
        [
            "key",  # a hash of who is inside and who is decided
            "chained",  # the next state in the same chain of the hash table
            "time",  # the earliest time for the next movement
            "count",  # of aircraft inside
            "first",  # the first request that has neither rolled in nor been rejected
            "decided",  # a bit for each request from `first` on that has
            "progress",  # two for each aircraft that is gone or rejected, one for each inside
            "dominated",
            "queued",  # the next state of the same progress
            # The movement that led here, if any, as a step of the trail:
            *Step._fields,
        ]
    ),
    job=SEATS,
    ready=SEATS,  # the earliest roll-out, with any wait for those in front
    due=SEATS,  # the last roll-out at which it was still worth accepting
    top=SEATS,  # the y of its edge towards the door
    fronts=SEATS,  # a bit for each seat that must leave before it
    barred=SEATS,  # a bit for each keep-out during which it cannot leave
    evicted=SEATS,  # a bit for each that it stands in, and that `due` therefore ends before
    # Places along the door stay open until the end. `apart[a, b]` is the least that b's centre
    # can be to the right of a's, given all that has stood beside them.
    apart=(SEATS + 1, SEATS + 1),
)
STEP = record(" ".join(Step._fields))
CURSOR = record(
    reals="cutoff bound final_cost",
    integers="epoch progress last_progress steps work most_work final_step status",
)
RUNNING, FINISHED, OVERFLOWED = range(3)


class Pool(NamedTuple):
    """The states of two epochs, which take turns: row 0 for the even ones, row 1 for the odd."""

    states: Table
    sizes: Integers
    chains: Integers  # the first state for each hash
    queues: Integers  # the first state for each progress


class Sweep(NamedTuple):
    jobs: Table  # the parked, then the requests by their earliest roll-in
    modes: Table  # one for each job, taken as a rectangle
    clock: Clock
    keep_outs: Table
    epochs: Table  # the stretches of time between the moments at which a roll-in becomes possible
    gap: int
    centre: int  # the hangar's centre line
    last_top: int  # nothing fits in front of an aircraft whose top is beyond this
    symmetric: bool  # the mirror image of a plan is as good
    pool: Pool
    trail: Table
    cursor: Table  # one row


EPOCH = record(
    reals="least_to_come",  # the least that the requests not yet released can cost
    integers="end released",  # released: how many jobs may have rolled in before the end
)


@inlined
def dominates(a: Row, b: Row, symmetric: bool) -> bool:
    """Whether every way to go on from `b` is open to `a` as well, at no greater total cost."""
    if a.cost > b.cost + 1e-9 or a.time > b.time:
        return False
    for seat in range(a.count):
        if a.ready[seat] > b.ready[seat] or a.top[seat] > b.top[seat]:
            return False
        if a.fronts[seat] & ~b.fronts[seat] or a.job[seat] != b.job[seat]:
            return False
        if a.barred[seat] & ~b.barred[seat] or a.evicted[seat] & ~b.evicted[seat]:
            return False
    if a.count != b.count or a.first != b.first or a.decided != b.decided:
        return False
    return _looser(a, b, False) or (symmetric and _looser(a, b, True))


@compiled
def _looser(a: Row, b: Row, mirrored: bool) -> bool:
    """Whether `a`, or its mirror image, allows every placement along the door that `b` allows."""
    for i in range(a.count):
        for k in range(i + 1, a.count + 1):
            j = CENTRE if k == a.count else k
            there, back = a.apart[i, j], a.apart[j, i]
            if mirrored:
                there, back = back, there
            if there > b.apart[i, j] or back > b.apart[j, i]:
                return False
    return True


@inlined
def copy_seat(source: Row, old: int, target: Row, new: int) -> None:
    target.job[new] = source.job[old]
    target.ready[new] = source.ready[old]
    target.due[new] = source.due[old]
    target.top[new] = source.top[old]
    target.barred[new] = source.barred[old]
    target.evicted[new] = source.evicted[old]
    target.apart[new, CENTRE] = source.apart[old, CENTRE]
    target.apart[CENTRE, new] = source.apart[CENTRE, old]


@inlined
def copy_header(source: Row, target: Row) -> None:
    target.cost, target.time, target.count = source.cost, source.time, source.count
    target.first, target.decided, target.progress = source.first, source.decided, source.progress
    target.parent, target.mover, target.dominated = source.parent, NONE, False
