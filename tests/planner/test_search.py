"""The annealing alone, without the sweep that would otherwise do small problems for it."""

import pytest

from benchmarks.generator import generate
from hangard import solve
from hangard.model.plan import Solver
from hangard.planner.assemble import plan_of
from hangard.planner.holds import with_possible_holds
from hangard.planner.instance import instance_of
from hangard.planner.race import Race
from hangard.planner.search.run import Annealer
from hangard.planner.start import first_schedule
from tests.planner.problems import random_problem
from tests.support import assert_valid, needs_shared, shared_problem


def annealed(given, steps, seed=0):
    """A plan for each schedule that the annealing offers, after the one that it starts from."""
    given = with_possible_holds(given)
    instance = instance_of(given)
    offers = [first_schedule(given, instance, None)]
    race = Race(instance, offers[0], on_change=lambda: offers.append(race.best))
    Annealer(race, seed, steps).run()
    return [plan_of(given, instance, offer, 0, Solver(seconds=0)) for offer in offers]


@pytest.mark.parametrize(("size", "seeds"), [(None, 200), (12, 30), (70, 4)])
def test_all_that_it_offers_is_valid(size, seeds):
    """With 70 requests it works in stretches, whose edges must hold too."""
    offers = 0
    for seed in range(seeds):
        plans = annealed(random_problem(seed, extras=True, size=size), 1000, seed)
        offers += len(plans) - 1
        for plan in plans:
            assert_valid(plan)
    assert offers > seeds / 4


def test_stretches_that_two_cores_change_at_once_fit_together():
    given = generate("RND", 200, seed=5)
    plan = annealed(given, 20_000)[-1]
    assert_valid(plan)
    assert plan.cost.total <= 1.02 * solve(given).cost.total


@needs_shared
def test_it_finds_an_optimum_in_which_aircraft_wait_for_each_other():
    assert annealed(shared_problem("RND-N020-I01"), 5000)[-1].cost.total == 18_873


@pytest.mark.parametrize("method", ["search", "auto"])
def test_the_same_seed_and_iterations_give_the_same_plan(method):
    crowded = generate("JET", 60, seed=1)
    first, again, other = (
        solve(crowded, method=method, seed=seed, iterations=1500).visits for seed in (1, 1, 2)
    )
    assert first == again != other
