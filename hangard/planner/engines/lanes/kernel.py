"""Pricing: the most profitable stacks, by dynamic programming over the checkpoints.

A stack is one stay and the stacks in front of it, which come and go in turn within that stay.
A state is a job, with the jobs that may still stand in front of it given those behind it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hangard.planner.jit.decorators import compiled, kernel

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]


class Pricing(NamedTuple):
    # By cover, of all jobs in order.
    job: Integers
    start: Integers
    end: Integers
    profit: Reals
    # By job, with a last entry that closes the last range.
    first_cover: Integers
    first_inner: Integers
    inner: Integers  # for each job, the covers that can lie within its own, by their ends
    # By state. Each comes after the states in front of it.
    state_job: Integers
    in_front: NDArray[np.int32]  # by state and job: the state of that job in front of it, or -1
    offset: Integers  # `value[offset[state] + cover]` is the profit of the best such stack
    value: Reals
    # Scratch.
    useful: Integers  # covers that a stack in front can have
    best: Reals  # by checkpoint: the profit of stacks in turn that have ended by then
    last: Integers  # and the cover of the one that ends there, or -1


@kernel
def price(p: Pricing) -> None:
    """Fill `value`. It is 0 for a stack that a shorter one, or those in front alone, can match."""
    for state in range(len(p.state_job)):
        job, values = p.state_job[state], p.offset[state]
        count, cover, stop = -1, p.first_cover[job], p.first_cover[job + 1]
        while cover < stop:
            start, after, end = p.start[cover], cover, -1
            while after < stop and p.start[after] == start:
                p.value[values + after] = 0.0
                end = p.end[after] if p.profit[after] > 0 else end
                after += 1
            if end >= 0:
                count = _gather(p, state) if count < 0 else count
                _in_turn(p, state, count, start, end)
                most = 0.0
                for same_start in range(cover, after):
                    own = p.profit[same_start]
                    if own > 0 and own + p.best[p.end[same_start]] > most:
                        most = p.value[values + same_start] = own + p.best[p.end[same_start]]
            cover = after


@kernel
def trace(p: Pricing, states: Integers, covers: Integers) -> int:
    """Follow the stack of the first state and cover. Append all in it, and return their number."""
    done, size = 0, 1
    while done < size:
        state, start, time = states[done], p.start[covers[done]], p.end[covers[done]]
        _in_turn(p, state, _gather(p, state), start, time)
        while time > start and size < len(covers):
            cover = p.last[time]
            if cover >= 0:
                states[size], covers[size] = p.in_front[state, p.job[cover]], cover
                size += 1
            time = p.start[cover] if cover >= 0 else time - 1
        done += 1
    return size


@compiled
def _gather(p: Pricing, state: int) -> int:
    count, job = 0, p.state_job[state]
    for place in range(p.first_inner[job], p.first_inner[job + 1]):
        cover = p.inner[place]
        front = p.in_front[state, p.job[cover]]
        if front >= 0 and p.value[p.offset[front] + cover] > 0:
            p.useful[count] = cover
            count += 1
    return count


@compiled
def _in_turn(p: Pricing, state: int, count: int, start: int, end: int) -> None:
    """Weighted interval scheduling of the useful stacks, from one checkpoint up to each later."""
    p.best[start], place = 0.0, 0
    for time in range(start + 1, end + 1):
        best, last = p.best[time - 1], -1
        while place < count and p.end[p.useful[place]] <= time:
            cover = p.useful[place]
            place += 1
            if p.start[cover] >= start:
                own = p.value[p.offset[p.in_front[state, p.job[cover]]] + cover]
                if p.best[p.start[cover]] + own > best:
                    best, last = p.best[p.start[cover]] + own, cover
        p.best[time], p.last[time] = best, last
