"""Every method against the exact oracle. `python -m tests.oracle all` runs 2,000 seeds."""

import pytest

from hangard import Unplannable, solve
from hangard.model.problem import Published
from tests.oracle import compare
from tests.oracle.compare import disagreements
from tests.oracle.problems import RULE_SETS, awkward_problem
from tests.support import at, problem, request

SEEDS = range(20)


@pytest.mark.parametrize("rules", RULE_SETS)
def test_every_method_agrees_with_the_oracle(rules):
    problems = {seed: awkward_problem(seed, rules, size=3 + seed % 2) for seed in SEEDS}
    found = {seed: disagreements(given) for seed, given in problems.items()}
    assert {seed: faults for seed, faults in found.items() if faults} == {}


def refusing(given, **options):
    raise Unplannable("no")


def proving_the_first_plan(given, **options):
    plan = solve(given, method="ach")
    return plan.model_copy(update={"status": "optimal", "lower_bound": plan.cost.objective})


def proving_nothing(given, **options):
    return solve(given, method="ach")


def releasing_all(given, **options):
    published = tuple(old.model_copy(update={"hold": None}) for old in given.published)
    return solve(given.model_copy(update={"published": published}), **options)


@pytest.mark.parametrize(
    ("planner", "complaint"),
    [
        (refusing, "refuses a problem that has a plan"),
        (proving_the_first_plan, "above the optimum"),
        (proving_nothing, "proves nothing"),
        (releasing_all, "keeps 0 frozen slots, but 1 can be kept"),
    ],
)
def test_a_wrong_planner_is_found_out(monkeypatch, planner, complaint):
    """The first plan takes the large aircraft, where the two small ones are worth more."""
    given = problem(
        request("large", service=100, width=50, length=40, reject_penalty=1500),
        request("a", eta=1, service=100),
        request("b", eta=2, service=100),
        request("later", eta=500),
        published=[
            Published(id="later", status="accepted", x=5, y=5, roll_in=at(500), hold="slot")
        ],
    )
    monkeypatch.setattr(compare, "solve", planner)
    assert any(complaint in fault for fault in disagreements(given, ["auto"]))
