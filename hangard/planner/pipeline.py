"""After the first plan: which engine gets the cores, and for how long.

The sweep opens alone, and proves most problems there and then. Otherwise the cores anneal, but for
one that is lent to the exact engines twice: at the start for the bounds, and for a proof once the
annealing is spent.
"""

import os
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

from hangard.planner.engines.anneal.run import Annealer
from hangard.planner.engines.branch_and_bound import branch_and_bound
from hangard.planner.engines.sweep.stage import SweepStage
from hangard.planner.incumbent import Incumbent

OPENING_NODES = 500
"""For the branch and bound, where the sweep is not exact. They settle a tiny site."""
SWEEP_SECONDS = 1.0
"""What the sweep may take after its opening, before the bounds have their turn."""
LANE_SHARE, LANE_SECONDS = 0.25, 60.0
"""The most that the lane bound may take: of the time that is left, and in all."""
BRANCHING_SHARE = 0.5
"""The most of the time left that the branch and bound may take from the annealing's only core."""
PATIENCE = 2
"""Rounds in a row without a better plan, after which the annealing counts as spent."""


def improve(
    incumbent: Incumbent,
    enter: Callable[[str], None],
    *,
    milp: bool,
    seed: int,
    steps: int | None,
    cores: int | None,
) -> None:
    """Search, and with `milp` go on to HiGHS, until the solve is over. `enter` names each stage."""
    enter("search")
    sweep = SweepStage(incumbent)
    sweep.open()
    if not sweep.is_exact:
        branch_and_bound(incumbent, OPENING_NODES)
    if incumbent.over:
        return
    annealer = Annealer(incumbent, seed, steps, min(cores or usable_cores(), usable_cores()))
    if steps is None:
        _side_by_side(incumbent, annealer, _ExactEngines(incumbent, sweep, enter, milp))
        return
    # What the others find depends on the clock, so a counted search leaves HiGHS only one bound.
    annealer.run()
    if milp:
        from hangard.planner.engines.capacity.bound import capacity_bound

        capacity_bound(incumbent)


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


class _ExactEngines:
    """Those that need HiGHS are imported only when they are used, since Pyomo takes a second."""

    def __init__(
        self, incumbent: Incumbent, sweep: SweepStage, enter: Callable[[str], None], milp: bool
    ) -> None:
        self._incumbent, self._sweep, self._enter, self._milp = incumbent, sweep, enter, milp

    def bound(self, branching_share: float = 1.0) -> None:
        incumbent = self._incumbent
        self._sweep.go_on(at_most=SWEEP_SECONDS)
        if self._milp:
            from hangard.planner.engines.capacity.bound import capacity_bound
            from hangard.planner.engines.lanes.stage import lane_bound

            capacity_bound(incumbent)
            lane_bound(incumbent, min(LANE_SECONDS, LANE_SHARE * incumbent.seconds_left))
        branch_and_bound(incumbent, seconds=branching_share * incumbent.seconds_left)

    def prove(self) -> None:
        """On a crowded floor these are of no use until the annealing has nothing more to find."""
        self._sweep.go_on()
        if self._milp and not self._incumbent.over:
            from hangard.planner.engines.milp.stage import solve_milp

            self._enter("milp")
            solve_milp(self._incumbent)
            if not self._incumbent.over:  # HiGHS could do no more
                self._enter("search")


def _side_by_side(incumbent: Incumbent, annealer: Annealer, exact: _ExactEngines) -> None:
    """With one core they take turns: the bounds come after the annealing's first round."""
    cores, lent = annealer.effort.cores, list[Future[None]]()

    def on_a_core_of_its_own(work: Callable[[], None]) -> None:
        annealer.effort.cores = cores - 1
        try:
            work()
        except BaseException:
            incumbent.abandon()
            raise
        annealer.effort.cores = cores

    with ThreadPoolExecutor(1) as background:

        def start(work: Callable[[], None]) -> None:
            if cores == 1:
                work()
            else:
                lent.append(background.submit(on_a_core_of_its_own, work))

        try:
            if cores > 1:
                start(exact.bound)
            fruitless, is_spent = 0, False
            for number, has_improved in enumerate(annealer.rounds()):
                fruitless = 0 if has_improved else fruitless + 1
                if cores == 1 and number == 0:
                    exact.bound(BRANCHING_SHARE)
                if fruitless == PATIENCE and not is_spent:
                    is_spent = True
                    start(exact.prove)
        finally:
            incumbent.abandon()
    for future in lent:
        future.result()
