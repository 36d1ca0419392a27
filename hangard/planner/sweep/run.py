"""Set a sweep up, run it in instalments, and read the schedule off its trail."""

from bisect import bisect_left
from itertools import accumulate

import numpy as np

from hangard.planner.instance import FOREVER, TIE_BREAK, Instance, Schedule, Slot
from hangard.planner.jit.tables import Row, area_table, closure_table, craft_table
from hangard.planner.sweep import state as layout
from hangard.planner.sweep.kernel import advance
from hangard.planner.sweep.state import CENTRE, NONE, SEATS, Pool, Sweep
from hangard.planner.windows import least_cost

MOST_STATES = 150_000
"""In one epoch. Memory is only taken as it is used: at most about 1 kB a state, for two epochs."""
MOST_STEPS = 5_000_000
MOST_KEEP_OUTS = 20
"""The regions that a newcomer tries grow with their cube."""


def applies(instance: Instance) -> bool:
    """The sweep keeps a gap between all movements, also between an aircraft's own two."""
    parked = sum(craft.parked for craft in instance.crafts)
    if parked > SEATS or len(instance.keep_outs) > MOST_KEEP_OUTS:
        return False
    return all(craft.service >= instance.gap for craft in instance.crafts)


class Sweeper:
    """One sweep over an instance with windows."""

    def __init__(self, instance: Instance) -> None:
        crafts = instance.crafts
        hopeful = [index for index, craft in enumerate(crafts) if not craft.hopeless]
        self._order = sorted(hopeful, key=lambda index: crafts[index].earliest)
        self._whole, self._instance = instance, instance.subset(self._order)
        self._sweep = _sweep_of(self._instance)
        self._cursor: Row = self._sweep.cursor.view(np.recarray)[0]
        self._sweep.pool.states[0, 0]["cost"] = sum(c.reject for c in crafts if c.hopeless)

    def advance(self, work: int, cutoff: float) -> None:
        """Do this much more work, looking only for schedules that cost less than the cutoff."""
        self._cursor.cutoff = cutoff - TIE_BREAK / 2
        advance(self._sweep, int(self._cursor.work) + work)

    @property
    def running(self) -> bool:
        return bool(self._cursor.status == layout.RUNNING)

    @property
    def finished(self) -> bool:
        return bool(self._cursor.status == layout.FINISHED)

    @property
    def share_done(self) -> float:
        return int(self._cursor.epoch) / len(self._sweep.epochs)

    @property
    def bound(self) -> float:
        """No schedule costs less. Once the sweep has finished, this is the optimum."""
        return float(self._cursor.bound)

    def schedule(self) -> Schedule | None:
        """The optimum, if the sweep has finished and found one below the cutoff."""
        if self._cursor.final_cost == np.inf:
            return None
        trail, steps, number = self._sweep.trail.view(np.recarray), [], self._cursor.final_step
        while number != NONE:
            steps.append(trail[number])
            number = steps[-1].parent
        slots = _replayed(self._instance, steps[::-1])
        found = {self._order[index]: slot for index, slot in slots.items()}
        return tuple(found.get(index) for index in range(len(self._whole.crafts)))


def _sweep_of(instance: Instance) -> Sweep:
    requests = [craft for craft in instance.crafts if not craft.parked]
    pool = Pool(
        states=np.zeros((2, MOST_STATES), layout.STATE),
        sizes=np.zeros(2, np.int64),
        chains=np.full((2, 65_521), NONE),
        queues=np.full((2, 2 * len(instance.crafts) + 1), NONE),
    )
    sweep = Sweep(
        crafts=craft_table(instance.crafts),
        closures=closure_table(instance),
        keep_outs=area_table(instance),
        epochs=np.array(_epochs(instance), layout.EPOCH),
        gap=instance.gap,
        centre=instance.left + instance.right,
        last_top=max((craft.y_max for craft in requests), default=0),
        symmetric=not instance.keep_outs
        and all(
            not craft.home
            and craft.x_min + craft.x_max + craft.width == instance.left + instance.right
            for craft in requests
        ),
        pool=pool,
        trail=np.zeros(MOST_STEPS, layout.STEP),
        cursor=np.zeros(1, layout.CURSOR),
    )
    sweep.cursor["final_cost"] = np.inf
    _seat_the_parked(instance, pool.states.view(np.recarray)[0, 0])
    pool.sizes[0], pool.queues[0, 0] = 1, 0
    return sweep


def _epochs(instance: Instance) -> list[tuple[float, int, int]]:
    """A roll-in waits only for a movement, a closure, or one of the times that end an epoch."""
    releases = [craft.earliest for craft in instance.crafts]
    homes = [craft.home.roll_in for craft in instance.crafts if craft.home]
    floors = [least_cost(instance, craft) for craft in reversed(instance.crafts)]
    to_come = [*reversed([0.0, *accumulate(floors)])]
    cleared = [area.end for area in instance.keep_outs]
    ends = sorted({time for time in (*releases, *homes, *cleared, FOREVER) if time > 0})
    return [(to_come[released := bisect_left(releases, end)], end, released) for end in ends]


def _seat_the_parked(instance: Instance, state: Row) -> None:
    parked = [craft for craft in instance.crafts if craft.parked]
    state.count = state.first = len(parked)
    state.parent = state.mover = state.queued = NONE
    centres = [2 * craft.x_min + craft.width - instance.left - instance.right for craft in parked]
    for seat, craft in enumerate(parked):
        state.craft[seat], state.top[seat] = seat, craft.y_min + craft.length
        state.ready[seat], state.due[seat] = craft.earliest + craft.service, craft.latest_out
        state.apart[CENTRE, seat], state.apart[seat, CENTRE] = centres[seat], -centres[seat]
        state.apart[seat, : len(parked)] = [centre - centres[seat] for centre in centres]
    for deep, front in instance.waits:
        state.fronts[deep] |= 1 << front


def _replayed(instance: Instance, steps: list[Row]) -> dict[int, Slot]:
    """The slots that these movements give, each as far left as its neighbours allow."""
    crafts = instance.crafts
    slots = {i: Slot(c.x_min, c.y_min, c.earliest, 0) for i, c in enumerate(crafts) if c.parked}
    inside, abreast = sorted(slots), []
    for step in steps:
        index, time = int(step.mover), int(step.moved_at)
        if index in inside:
            inside.remove(index)
            slots[index] = slots[index]._replace(roll_out=time)
            continue
        abreast += [(other, index) for seat, other in enumerate(inside) if step.left >> seat & 1]
        abreast += [(index, other) for seat, other in enumerate(inside) if step.right >> seat & 1]
        slots[index] = Slot(int(step.x), int(step.y), time, 0)
        inside = sorted([*inside, index])
    settled = False
    while not settled:
        settled = True
        for left, right in abreast:
            if slots[right].x < (edge := slots[left].x + crafts[left].width):
                slots[right], settled = slots[right]._replace(x=edge), False
    return slots
