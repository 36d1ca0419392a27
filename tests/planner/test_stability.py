"""What was published stays, unless changing it pays or a fact forces it."""

import pytest

from benchmarks.generator import generate
from hangard import solve
from hangard.model.problem import Published
from tests.planner.problems import random_problem
from tests.support import assert_valid, at, closure, parked, problem, request, visits_of

EXACT = pytest.mark.parametrize("method", ["auto", "milp"])
ALL = pytest.mark.parametrize("method", ["ach", "auto", "milp"])
FULL = {"width": 48, "length": 49}


def promised(name, x=5, y=5, roll_in=0, hold=None):
    return Published(id=name, status="accepted", x=x, y=y, roll_in=at(roll_in), hold=hold)


def as_published(plan, hold=None):
    fields = {"id", "status", "x", "y", "roll_in", "roll_out"}
    return tuple(
        Published(**visit.model_dump(include=fields), hold=hold if visit.roll_in else None)
        for visit in plan.visits
    )


def solved(*entries, method="auto", **fields):
    plan = solve(problem(*entries, **fields), method=method)
    assert_valid(plan)
    return plan


def slots(plan):
    return {visit.id: (visit.x, visit.y, visit.roll_in, visit.roll_out) for visit in plan.visits}


def holds(plan):
    return {old.id: old.hold for old in plan.problem.published}


@EXACT
@pytest.mark.parametrize(("penalty", "accepted", "cost"), [(499, "dear", 1499), (501, "old", 1500)])
def test_a_change_is_made_only_if_it_earns_its_penalty(method, penalty, accepted, cost):
    old, dear = (request(name, service=200, **FULL) for name in ("old", "dear"))
    dear = dear.model_copy(update={"reject_penalty": 1500})
    plan = solved(old, dear, published=[promised("old")], change_penalty=penalty, method=method)
    assert visits_of(plan)[accepted].status == "accepted"
    assert (plan.status, plan.cost.objective) == ("optimal", cost)


@ALL
def test_a_frozen_visit_stays_whatever_it_costs(method):
    dear = request("dear", service=200, reject_penalty=1e6, arrival_delay_penalty=1e5, **FULL)
    old = request("old", service=200)
    plan = solved(old, dear, published=[promised("old", 17, 9, 1, "slot")], method=method)
    assert slots(plan)["old"][:3] == (17, 9, at(1))
    assert visits_of(plan)["dear"].status == "rejected"


def test_of_equal_plans_the_published_one_wins_even_while_others_must_change():
    """The newcomer displaces `weak`. Far later, `bystander` has no cause to leave its odd place."""
    plan = solved(
        request("weak", service=200, **FULL),
        request("newcomer", service=200, reject_penalty=5000, **FULL),
        request("bystander", eta=900),
        published=[promised("weak"), promised("bystander", 33.3, 21, 900)],
    )
    assert (plan.status, plan.cost.total) == ("optimal", 1000)
    assert slots(plan)["bystander"] == (33.3, 21, at(900), at(910))


@pytest.mark.parametrize("hold", [None, "slot"])
def test_solving_a_published_optimum_again_changes_nothing(hold):
    problems = [generate("RND", 30, seed=1), *(random_problem(s, extras=True) for s in range(60))]
    for given in problems:
        first = solve(given.model_copy(update={"published": (), "change_penalty": 0}))
        again = solve(first.problem.model_copy(update={"published": as_published(first, hold)}))
        assert slots(again) == slots(first)
        assert again.problem.published == as_published(first, hold)


@ALL
def test_an_overdue_roll_in_keeps_its_place(method):
    plan = solved(request("a", eta=-1), published=[promised("a", 31, 7, -1, "slot")], method=method)
    assert slots(plan)["a"][:3] == (31, 7, at(0))
    assert holds(plan) == {"a": "place"}


@ALL
def test_an_overrun_moves_only_the_frozen_visit_whose_place_it_takes(method):
    plan = solved(
        parked("p", remaining=50, length=40),
        request("a", eta=2),
        request("b", eta=20, width=10),
        published=[promised("a", 5, 5, 2, "slot"), promised("b", 50, 5, 20, "slot")],
        method=method,
    )
    assert holds(plan) == {"a": None, "b": "slot"}
    assert slots(plan)["a"][:3] == (30, 5, at(2))


def test_one_frozen_visit_gives_way_rather_than_two():
    """`wide` now needs longer, and would keep both later ones out."""
    plan = solved(
        request("wide", service=30, **FULL),
        request("a", eta=11),
        request("b", eta=12),
        published=[
            promised("wide", hold="slot"),
            promised("a", 5, 5, 11, "slot"),
            promised("b", 30, 5, 12, "slot"),
        ],
    )
    assert [name for name, hold in holds(plan).items() if hold == "slot"] == ["a", "b"]


def test_a_closure_delays_a_frozen_roll_in_but_leaves_it_its_place():
    plan = solved(
        request("a", eta=1), closure("c", 0, 3), published=[promised("a", 31, 7, 1, "slot")]
    )
    assert slots(plan)["a"][:3] == (31, 7, at(3))


@ALL
def test_longer_work_on_a_frozen_visit_keeps_the_one_behind_it_waiting(method):
    published = [promised("a", 5, 32, 1, "slot")]
    plan = solved(parked("p"), request("a", eta=1, service=20), published=published, method=method)
    assert holds(plan) == {"a": "slot"}
    assert visits_of(plan)["p"].roll_out == at(21.1)
