"""After the ACH: who gets the two cores, and for how long.

The sweep opens alone, and proves most problems there and then. Otherwise both cores anneal, after
one of them has found a bound. Once the annealing is spent, one core tries the MILP and the other
the rest of the sweep, and each returns to the annealing if that brings no proof.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from hangard.planner.engines.anneal.run import Annealer
from hangard.planner.engines.sweep.stage import SweepStage
from hangard.planner.incumbent import Incumbent

SECOND_WIND = 1.0
"""Seconds that the sweep may take after its opening, before the bound has its turn."""


def improve(
    incumbent: Incumbent, enter: Callable[[str], None], *, milp: bool, seed: int, steps: int | None
) -> None:
    """Search, and with `milp` go on to HiGHS, until the solve is over. `enter` names each stage."""
    enter("search")
    sweep = SweepStage(incumbent)
    sweep.open()
    if incumbent.over:
        return
    annealer = Annealer(incumbent, seed, steps)
    if steps is None:
        _side_by_side(incumbent, enter, sweep, annealer, milp)
        return
    # What the MILP finds depends on the clock, so a counted search leaves HiGHS only the bound.
    annealer.run()
    if milp:
        from hangard.planner.engines.capacity.bound import capacity_bound

        capacity_bound(incumbent)


def _side_by_side(
    incumbent: Incumbent,
    enter: Callable[[str], None],
    sweep: SweepStage,
    annealer: Annealer,
    milp: bool,
) -> None:
    annealer.cores = 1
    with ThreadPoolExecutor(1) as background:
        annealing = background.submit(annealer.run, sweep.go_on)
        annealing.add_done_callback(lambda _: incumbent.abandon())  # also if it fails
        try:
            sweep.go_on(at_most=SECOND_WIND)
            if milp:
                _bound_then_prove(incumbent, enter, annealer)
            annealer.cores = 2
            annealing.result()
        finally:
            incumbent.abandon()


def _bound_then_prove(
    incumbent: Incumbent, enter: Callable[[str], None], annealer: Annealer
) -> None:
    """On a crowded floor the MILP is of no use until the annealing has nothing more to find."""
    from hangard.planner.engines.capacity.bound import capacity_bound
    from hangard.planner.engines.milp.stage import solve_milp

    capacity_bound(incumbent)
    annealer.cores = 2
    annealer.spent.wait()
    if not incumbent.over:
        annealer.cores = 1
        enter("milp")
        solve_milp(incumbent)
        if not incumbent.over:  # HiGHS could do no more
            enter("search")
