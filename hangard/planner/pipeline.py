"""After the ACH: who gets the two cores, and for how long.

The sweep opens alone, and proves most problems there and then. Otherwise both cores anneal, after
one of them has found a bound. Once the annealing is spent, one core tries the MILP and the other
the rest of the sweep, and each returns to the annealing if that brings no proof.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from hangard.planner.race import Race
from hangard.planner.search.run import Annealer
from hangard.planner.sweep.stage import Sweep

SECOND_WIND = 1.0
"""Seconds that the sweep may take after its opening, before the bound has its turn."""


def improve(
    race: Race, enter: Callable[[str], None], *, milp: bool, seed: int, steps: int | None
) -> None:
    """Search, and with `milp` go on to HiGHS, until the race is over. `enter` names each stage."""
    enter("search")
    sweep = Sweep(race)
    sweep.open()
    if race.over:
        return
    annealer = Annealer(race, seed, steps)
    if steps is None:
        _side_by_side(race, enter, sweep, annealer, milp)
        return
    # What the MILP finds depends on the clock, so a counted search leaves HiGHS only the bound.
    annealer.run()
    if milp:
        from hangard.planner.milp.capacity import capacity_bound

        capacity_bound(race)


def _side_by_side(
    race: Race, enter: Callable[[str], None], sweep: Sweep, annealer: Annealer, milp: bool
) -> None:
    annealer.cores = 1
    with ThreadPoolExecutor(1) as background:
        annealing = background.submit(annealer.run, sweep.go_on)
        annealing.add_done_callback(lambda _: race.abandon())  # also if it fails
        try:
            sweep.go_on(at_most=SECOND_WIND)
            if milp:
                _bound_then_prove(race, enter, annealer)
            annealer.cores = 2
            annealing.result()
        finally:
            race.abandon()


def _bound_then_prove(race: Race, enter: Callable[[str], None], annealer: Annealer) -> None:
    """On a crowded floor the MILP is of no use until the annealing has nothing more to find."""
    from hangard.planner.milp.capacity import capacity_bound
    from hangard.planner.milp.stage import solve_milp

    capacity_bound(race)
    annealer.cores = 2
    annealer.spent.wait()
    if not race.over:
        annealer.cores = 1
        enter("milp")
        solve_milp(race)
        if not race.over:  # HiGHS could do no more
            enter("search")
