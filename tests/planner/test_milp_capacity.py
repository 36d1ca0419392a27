"""The bound from the floor's capacity is a proof, and a useful one."""

import pytest

from hangard.planner.milp import capacity
from hangard.planner.milp.capacity import capacity_bound
from hangard.planner.milp.stage import solve_milp
from tests.planner.problems import random_problem
from tests.planner.races import race_of
from tests.support import keep_out, needs_shared, parked, problem, request, shared_problem

IMPATIENT = {"arrival_delay_penalty": 1e6, "reject_penalty": 100}


def bound_of(case):
    capacity_bound(race := race_of(case))
    return race.bound


@pytest.mark.parametrize("seed", range(40))
def test_never_exceeds_the_optimum(seed, monkeypatch):
    """A bound above the optimum would also show as none at all, where the start is optimal."""
    monkeypatch.setattr(capacity, "STRETCH", 3 if seed % 4 == 0 else 100)
    monkeypatch.setattr(capacity, "MOST_STARTS", 1 if seed % 3 == 0 else 30)
    case, excesses, hear = (
        random_problem(seed, extras=seed % 5 > 0),
        [],
        capacity._Relaxation.on_bound,
    )

    def spy(relaxation, bound):
        excesses.append(bound - relaxation._cost)
        hear(relaxation, bound)

    monkeypatch.setattr(capacity._Relaxation, "on_bound", spy)
    solve_milp(solved := race_of(case))
    assert bound_of(case) <= solved.cost + 1e-9
    assert max(excesses, default=0) <= 1e-9


def test_counts_those_that_the_floor_has_no_room_for():
    """Four footprints of 27 by 27 m fit the 60 by 55 m, though the area would do for a bit more."""
    crowd = [request(f"r{n}", n, 50, width=22, length=22, **IMPATIENT) for n in range(7)]
    assert bound_of(problem(*crowd)) == pytest.approx(300)


def test_parked_aircraft_and_keep_outs_take_room():
    crowd = [request(f"r{n}", n, 50, width=22, length=22, **IMPATIENT) for n in range(4)]
    taken = parked("p", width=22, length=22, remaining=100), keep_out("k", 35, 5, 22, 22)
    assert bound_of(problem(*crowd, *taken)) == pytest.approx(200)


def test_aircraft_parked_over_each_other_take_room_only_once():
    heap = [parked(f"p{n}", x=5 + n / 10, remaining=100 + n, etd=300) for n in range(6)]
    crowd = [request(f"r{n}", n, 50, width=22, length=22, **IMPATIENT) for n in range(4)]
    assert bound_of(problem(*heap, *crowd)) == pytest.approx(100)


def test_does_nothing_once_the_race_is_over():
    race = race_of(random_problem(3, size=40), stop=lambda: True)
    before = race.bound
    capacity_bound(race)
    assert race.bound == before


@needs_shared
@pytest.mark.parametrize(
    ("name", "best_known", "share"),
    [
        ("JET-N060-S1", 19098, 0.3),
        ("AIRLINE-N120-S4", 46236, 0.55),
        ("LONG-N1600-S5", 1049916, 0.65),
    ],
)
def test_is_useful_on_crowded_and_long_problems(name, best_known, share):
    assert share * best_known < bound_of(shared_problem(name)) < best_known
