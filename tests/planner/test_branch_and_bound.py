"""The branch and bound proves small problems with any rules, and gives up cleanly on others."""

import pytest

from hangard.planner.engines.branch_and_bound import branch_and_bound
from hangard.planner.engines.milp.stage import solve_milp
from tests.planner.incumbents import incumbent_of, with_optima
from tests.planner.problems import random_problem
from tests.support import needs_shared, shared_problem


def test_proves_the_oracles_optimum():
    for incumbent, optimum in with_optima(range(100, 180)):
        branch_and_bound(incumbent)
        assert (incumbent.settled, incumbent.faults) == (True, ())
        assert incumbent.cost == pytest.approx(optimum, abs=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_agrees_with_the_milp_where_nogoods_are_used_often(seed):
    case = random_problem(seed, extras=True, size=7)
    branch_and_bound(by_search := incumbent_of(case))
    solve_milp(by_highs := incumbent_of(case))
    assert by_search.settled
    assert by_search.cost == pytest.approx(by_highs.cost)


@needs_shared
def test_proves_a_site_of_three_hangars_in_few_nodes():
    branch_and_bound(incumbent := incumbent_of(shared_problem("MRO-N012-S8")), nodes=5000)
    assert (incumbent.settled, incumbent.cost) == (True, pytest.approx(11196))


def test_leaves_a_true_bound_when_its_nodes_run_out():
    case = random_problem(3, size=8)
    branch_and_bound(cut_short := incumbent_of(case), nodes=100)
    branch_and_bound(whole := incumbent_of(case))
    assert (cut_short.settled, whole.settled) == (False, True)
    assert incumbent_of(case).bound < cut_short.bound < whole.cost
