"""The constructive heuristic follows the paper, and is always valid."""

import csv

import pytest

from hangard import solve
from hangard.planner.construct import earliest
from tests.planner.problems import random_problem
from tests.support import (
    SHARED,
    assert_valid,
    at,
    needs_shared,
    parked,
    problem,
    request,
    shared_problem,
    visits_of,
)

FULL = {"width": 48, "length": 49}


def ach(*entries):
    return visits_of(solve(problem(*entries), method="ach"))


@pytest.mark.parametrize(
    ("winner", "loser"),
    [
        ({"reject_penalty": 1001, "eta": 1}, {}),
        ({}, {"eta": 1}),
        ({"service": 100}, {"service": 101}),
    ],
    ids=["dearer to reject", "earlier", "shorter"],
)
def test_the_order_of_priority(winner, loser):
    long = {"service": 100} | FULL
    visits = ach(request("loser", **long | loser), request("winner", **long | winner))
    assert (visits["winner"].status, visits["loser"].status) == ("accepted", "rejected")


def test_it_takes_the_earliest_time_and_then_the_least_x_plus_y():
    """Beside p, x + y is 35; in front of it, 37."""
    visit = ach(parked("p", remaining=50), request("a", eta=1))["a"]
    assert (visit.roll_in, visit.x, visit.y) == (at(1), 30, 5)


@pytest.mark.parametrize(("busy", "status"), [(99.9, "accepted"), (100, "rejected")])
def test_it_waits_no_longer_than_the_rejection_is_worth(busy, status):
    """1,000 at 10 an hour buys 100 hours, and one gap follows the roll-out."""
    waiting = request("a", departure_delay_penalty=0)
    assert ach(parked("p", remaining=busy, **FULL), waiting)["a"].status == status


def test_a_parked_aircraft_waits_for_the_one_parked_in_front():
    visits = ach(parked("deep", remaining=1), parked("front", y=32, remaining=30))
    assert visits["deep"].roll_out == at(30.1)


def test_it_is_valid_on_awkward_problems():
    for seed in range(300):
        assert_valid(solve(random_problem(seed, extras=True), method="ach"))


@needs_shared
def test_it_is_valid_on_the_papers_instances_and_no_dearer_than_the_authors():
    ours = theirs = 0
    for row in csv.DictReader((SHARED / "benchmarks/paper.csv").read_text().splitlines()):
        plan = solve(shared_problem(row["instance"]), method="ach")
        assert_valid(plan)
        if row["paper_ach_cost"]:
            ours, theirs = ours + plan.cost.total, theirs + float(row["paper_ach_cost"])
    assert 0 < ours <= 1.02 * theirs


def test_remembering_fruitless_searches_changes_no_slot_and_no_offer(monkeypatch):
    for seed in range(3):
        overbooked = random_problem(seed, extras=True, size=80)
        plans = []
        for long_search in (0, 10**9):
            monkeypatch.setattr(earliest, "LONG_SEARCH", long_search)
            plans.append(solve(overbooked, method="ach").visits)
        assert plans[0] == plans[1]
