"""The checker names each broken rule of one hangar that is always open."""

import json

import pytest

from hangard import Plan, check, solve
from hangard.model.cost import plan_cost
from hangard.model.plan import Cost, Movement, Visit
from hangard.model.problem import Published
from tests.checker.plans import faults, held, plan, rejected, standing, stay
from tests.planner.problems import random_problem
from tests.support import (
    SHARED,
    at,
    closure,
    hangar,
    keep_out,
    needs_shared,
    parked,
    problem,
    request,
)

A, B, P = request("a"), request("b"), parked("p")


VALID = {
    "abreast, a buffer apart": plan(problem(A, B), stay("a"), stay("b", x=30, start=1, end=11)),
    "nested in a lane": plan(problem(A, B), stay("a", end=12), stay("b", y=32, start=1, end=11)),
    "a gap apart": plan(problem(A, B), stay("a"), stay("b", start=10.1, end=20.1)),
    "on both ends of a closure": plan(problem(A, closure("c", 0, 10)), stay("a")),
    "in front of a keep-out": plan(problem(A, keep_out("k", 0, 0, 65, 9)), stay("a", y=14)),
    "behind works that come and go": plan(problem(A, keep_out("k", 0, 50, 65, 9, 1, 9)), stay("a")),
    "parked inside the buffer": plan(
        problem(parked("p", x=1), parked("q", x=22, remaining=5)),
        standing("p", x=1),
        standing("q", x=22, end=5),
    ),
    "own movements within a gap": plan(problem(request("a", service=0.05)), stay("a", end=0.05)),
    "later at a held place": plan(problem(A, published=held("place")), stay("a", start=1, end=11)),
}

BROKEN = {
    "a leaves before its work is done": plan(problem(A), stay("a", end=9.99)),
    "a rolls in before its ETA": plan(problem(request("a", eta=1)), stay("a")),
    "a rolls in in the past": plan(problem(request("a", eta=-2)), stay("a", start=-1)),
    "a is closer to a wall than the buffer": plan(problem(A), stay("a", x=40.01)),
    "a does not pass the door: its span is 20 m, and the door is 19 m wide": plan(
        problem(A, hangar=hangar(door_width=19)), stay("a")
    ),
    "a does not pass the door: its tail is 9.5 m high, and the door 9 m": plan(
        problem(request("a", height=9.5), hangar=hangar(door_height=9)), stay("a")
    ),
    "p is parked and was moved": plan(problem(P), standing("p", x=6)),
    "a and b are closer than the buffer": plan(
        problem(A, B), stay("a"), stay("b", x=29.9, start=1, end=11)
    ),
    "b blocks the roll-out of a": plan(problem(A, B), stay("a"), stay("b", y=32, start=1, end=11)),
    "b blocks the roll-in of a": plan(problem(A, B), stay("a", start=1, end=11), stay("b", y=32)),
    "p blocks the roll-in of a": plan(
        problem(parked("p", y=32), A), standing("p", y=32), stay("a", start=1, end=11)
    ),
    "q blocks the roll-out of p": plan(
        problem(P, parked("q", y=28)), standing("p"), standing("q", y=28, end=11)
    ),
    "q blocks the roll-out of r": plan(
        problem(parked("r", remaining=0), parked("q", y=32)),
        standing("r", end=0),
        standing("q", y=32),
    ),
    "a and b move within the movement gap": plan(
        problem(A, B), stay("a"), stay("b", x=30, start=0.09, end=11)
    ),
    "the last reported movement and a move within the movement gap": plan(
        problem(A, last_movement=at(-0.05)), stay("a")
    ),
    "a moves in closure c": plan(problem(A, closure("c", 9, 11)), stay("a")),
    "a stands in keep-out k": plan(problem(A, keep_out("k", 29, 5, 2, 2, 4, 5)), stay("a")),
    "a rolls through keep-out k": plan(problem(A, keep_out("k", 5, 50, 2, 2, 9)), stay("a")),
    "a is confirmed but rejected": plan(problem(request("a", confirmed=True)), rejected("a")),
    "a is frozen but does not keep its roll-in and place": plan(
        problem(A, published=held("slot")), stay("a", start=1, end=11)
    ),
    "a does not keep the place that is held for it": plan(
        problem(A, published=held("place")), stay("a", x=6)
    ),
    "a is listed 0 times, not once": plan(problem(), cost=Cost(total=0)).model_copy(
        update={"problem": problem(A)}
    ),
    "z is not an aircraft of the problem": plan(problem(), stay("z")),
    "p cannot have the status rejected": plan(problem(P), rejected("p")),
    "a lacks a place or a time": plan(problem(A), Visit(id="a", status="accepted")),
    "cost.total is stated as 999.00 but is 1000.00": plan(
        problem(A), rejected("a"), cost=Cost(total=999)
    ),
    "the lower bound is above the plan's own cost": plan(problem(A), stay("a"), lower_bound=1),
    "the status is optimal, but the lower bound does not prove it": plan(
        problem(A), rejected("a"), status="optimal", lower_bound=999.9
    ),
    "the movements are not those of the visits": plan(
        problem(A), stay("a"), movements=[Movement(at=at(0), id="a", kind="roll_in")]
    ),
}


@pytest.mark.parametrize("name", VALID)
def test_a_plan_on_the_edge_of_a_rule_passes(name):
    assert faults(VALID[name]) == []


@pytest.mark.parametrize("text", BROKEN)
def test_a_broken_rule_is_named(text):
    assert faults(BROKEN[text]) == [text]


def test_changes_are_priced_apart_from_the_total():
    published = [*held(None), Published(id="b", status="rejected")]
    given = problem(A, B, published=published, change_penalty=50)
    cost = plan_cost(given, [stay("a", x=6), stay("b", x=31, start=1, end=11)])
    assert cost == Cost(total=30, arrival_delay=10, departure_delay=20, changes=100)


def test_a_plan_survives_its_own_file():
    solved = solve(random_problem(7, extras=True), method="ach")
    assert Plan.model_validate_json(solved.to_json()) == solved
    assert json.loads(plan(problem()).to_json())["lower_bound"] is None


@needs_shared
def test_the_authors_plans_pass_but_for_one_double_roll_in():
    paths = sorted((SHARED / "benchmarks/published-plans").iterdir())
    found = {path.stem: faults(Plan.model_validate_json(path.read_bytes())) for path in paths}
    assert len(found) == 84
    assert {name: texts for name, texts in found.items() if texts} == {
        "RND-N120-I03": ["a66 and a67 move within the movement gap"]
    }


@needs_shared
def test_a_parked_aircraft_may_not_leave_at_once_through_another():
    path = SHARED / "proofs/through-the-front.plan.json"
    found = check(Plan.model_validate_json(path.read_bytes()))
    assert [(fault.rule, fault.ids) for fault in found] == [("blocking", ("deep", "front"))]
