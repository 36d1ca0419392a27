"""The tight MILP proves optima, from the start that it is given, and stops when it is told."""

import csv
import math
import random
import time

import pytest

from hangard.model.problem import Published
from hangard.planner.milp import model, rounds, stage
from hangard.planner.milp.highs import Highs
from hangard.planner.milp.size import model_size
from hangard.planner.milp.stage import solve_milp
from hangard.planner.solve import solve
from tests.planner.problems import random_problem
from tests.planner.races import plan_from, race_of, spy_on_starts
from tests.support import (
    SHARED,
    assert_valid,
    closure,
    hangar,
    keep_out,
    needs_shared,
    parked,
    problem,
    request,
    shared_problem,
)

WHOLE_FLOOR = {"width": 50, "length": 45}
CONTESTED = random_problem(3, size=7)


def proven(case):
    plan = solve(case, method="milp", time_limit=120)
    assert_valid(plan)
    assert plan.status == "optimal"
    return plan


def greedy_trap(shift=0, name=""):
    """The ACH takes the dearest request, which shuts out two that are worth more together."""
    return [
        request(f"long{name}", shift, 200, reject_penalty=1000, **WHOLE_FLOOR),
        request(f"early{name}", shift, 90, reject_penalty=700, **WHOLE_FLOOR),
        request(f"late{name}", shift + 100, 90, reject_penalty=700, **WHOLE_FLOOR),
    ]


def listed_cases():
    table = SHARED / "cases" / "expected.csv"
    rows = csv.DictReader(table.read_text().splitlines()) if table.exists() else ()
    return [(row["case"], float(row["optimum"])) for row in rows]


@needs_shared
@pytest.mark.parametrize(
    ("name", "optimum"), [*listed_cases(), ("RND-N020-I01", 18873), ("RND-N040-I02", 41804)]
)
def test_proves_the_listed_optimum(name, optimum):
    assert proven(shared_problem(name)).cost.total == pytest.approx(optimum)


@pytest.mark.parametrize("first", ["ach", "search"])
def test_highs_accepts_the_warm_start(first, monkeypatch):
    case = CONTESTED
    start = solve(case, method=first, iterations=2000, time_limit=120)
    race, runs = race_of(case, start), spy_on_starts(monkeypatch)
    monkeypatch.setattr(stage, "stretches", lambda instance, *_: [range(len(instance.crafts))])
    solve_milp(race)
    assert runs[0][1] == pytest.approx(start.cost.total, rel=1e-9)


def test_highs_accepts_starts_with_closures_keep_outs_and_published_slots(monkeypatch):
    runs = spy_on_starts(monkeypatch)
    for seed in range(20):
        solve_milp(race_of(random_problem(seed, extras=True, size=5)))
    starts, firsts = zip(*(run for run in runs if run[1] is not None), strict=True)
    assert len(starts) >= 10
    assert firsts == pytest.approx(starts, rel=1e-6)


@pytest.mark.parametrize("seed", range(40))
def test_cuts_and_stretches_change_no_optimum_and_the_search_beats_none(seed, monkeypatch):
    case = random_problem(seed, extras=True)
    optimum = proven(case).cost.objective
    searched = solve(case, method="search", iterations=500, time_limit=120)
    assert searched.lower_bound - 1e-5 <= optimum <= searched.cost.objective + 1e-5
    monkeypatch.setattr(rounds, "CUTS", ())
    monkeypatch.setattr(rounds, "RULES", set(model.RULES) - {model.options_delay})
    monkeypatch.setattr(stage, "FIRST_STRETCH", 2)
    assert proven(case).cost.objective == pytest.approx(optimum)


@pytest.mark.parametrize("seed", range(20))
def test_proves_problems_with_extreme_penalties_and_years_of_waiting(seed):
    case, rng, prices = random_problem(seed, extras=True), random.Random(seed), [1e-3, 20, 1e9]
    requests = [
        entry.model_copy(
            update={
                "reject_penalty": rng.choice(prices[1:]),
                "arrival_delay_penalty": rng.choice([0, *prices]),
                "departure_delay_penalty": rng.choice([0, *prices]),
                "service_hours": rng.choice([entry.service_hours, 17_000]),
            }
        )
        for entry in case.requests
    ]
    case = case.model_copy(
        update={"requests": tuple(requests), "change_penalty": rng.choice(prices)}
    )
    searched = solve(case, method="search", iterations=500, time_limit=120).cost.objective
    assert proven(case).lower_bound <= searched * (1 + 1e-9) + 1e-5


def test_a_tolerance_that_hides_the_gap_is_cut_off(monkeypatch):
    """Times a big-M of 10,000 h, a tolerance of 1e-3 would let the solver skip whole stays."""
    run = Highs.solve

    def sloppy(self, *arguments, **options):
        self.configure(mip_feasibility_tolerance=1e-3, presolve="off")
        run(self, *arguments, **options)

    free = {"arrival_delay_penalty": 0, "departure_delay_penalty": 0, "confirmed": True}
    cheap = {"arrival_delay_penalty": 0.001, "departure_delay_penalty": 0, "confirmed": True}
    queue = [request(f"r{n}", 0, 1 + n, **WHOLE_FLOOR, **cheap) for n in range(4)]
    case = problem(*queue, request("long", 0, 10_000, **WHOLE_FLOOR, **free))
    monkeypatch.setattr(Highs, "solve", sloppy)
    plan = solve(case, method="milp", time_limit=120)
    assert_valid(plan)
    assert plan.lower_bound <= plan.cost.total == pytest.approx(0.001 * (1.1 + 3.2 + 6.3))


def test_an_aircraft_needs_no_gap_between_its_own_movements():
    """Short goes first, in at 0 and out at 0.25; long comes a gap later, 2.25 h late at 10 + 20."""
    dear = {"reject_penalty": 2000, **WHOLE_FLOOR}
    case = problem(
        request("long", 0, 10, **dear),
        request("short", 0, 0.25, **WHOLE_FLOOR),
        hangar=hangar(movement_gap_hours=2),
    )
    assert proven(case).cost.total == pytest.approx(67.5)


def test_an_aircraft_sits_out_a_keep_out_behind_it():
    """Rejecting `other` for 5 beats any wait; `deep` then leaves as the works end, 2 h late."""
    works = keep_out("works", 0, 52, 65, 8, start=2, end=12)
    other = request("other", 0, 1, reject_penalty=5, width=50, length=20)
    case = problem(request("deep", 0, 10, width=50, length=42), other, works)
    assert proven(case).cost.total == pytest.approx(45)


def test_runs_into_closures_beyond_those_that_the_first_model_knows():
    """The parked aircraft leaves at 500 h, inside the 21st nightly closure, which ends at 504."""
    nights = [closure(f"night{day}", 24 * day + 12, 24 * day + 24) for day in range(40)]
    waiting = request("a", 0, 5, confirmed=True, departure_delay_penalty=0, **WHOLE_FLOOR)
    case = problem(parked("p", remaining=500, etd=600), waiting, *nights)
    assert proven(case).cost.total == pytest.approx(5041)


@pytest.mark.parametrize("seed", range(12))
def test_of_equal_plans_the_one_nearest_to_the_published_wins(seed):
    """Free changes are as few as at a price too small to matter."""
    case = random_problem(seed, size=5)
    mirrored = [
        Published(
            id=v.id,
            status="accepted",
            x=case.hangar.width - v.x - r.width,
            y=v.y,
            roll_in=v.roll_in,
        )
        for r, v in zip(case.requests, solve(case, method="ach").visits[-5:], strict=True)
        if v.status == "accepted"
    ]

    def changes(penalty):
        race = race_of(case.model_copy(update={"published": mirrored, "change_penalty": penalty}))
        solve_milp(race)
        pairs = zip(race.instance.crafts, race.best, strict=True)
        return sum(not slot or slot[:3] != craft.home for craft, slot in pairs if craft.home)

    assert changes(0) == changes(0.01)


def test_groups_that_cannot_meet_are_solved_apart(monkeypatch):
    runs = spy_on_starts(monkeypatch)
    case = problem(*(entry for n in range(3) for entry in greedy_trap(1000 * n, str(n))))
    solve_milp(race := race_of(case))
    assert race.settled
    assert race.cost == pytest.approx(3000)
    assert [start for start, _ in runs] == [1400] * 3


def test_takes_a_better_schedule_that_another_stage_finds_meanwhile(monkeypatch):
    case = CONTESTED
    solve_milp(other := race_of(case))
    race, runs, run = race_of(case), [], Highs.solve
    start = race.cost
    monkeypatch.setattr(rounds.Round, "on_solution", lambda _, objective: runs.append(objective))
    monkeypatch.setattr(
        Highs, "solve", lambda *arguments: (race.offer(other.best), run(*arguments))
    )
    monkeypatch.setattr(stage, "stretches", lambda instance, *_: [range(len(instance.crafts))])
    monkeypatch.setattr(rounds, "OUTGROWN", 0)
    solve_milp(race)
    assert race.settled
    assert runs[:2] == pytest.approx([start, other.cost])


@pytest.mark.parametrize("claim", [math.inf, 1500])
def test_infeasible_or_a_bound_above_a_valid_plan_yields_no_bound(claim, monkeypatch):
    monkeypatch.setattr(Highs, "solve", lambda _, seconds, listener: listener.on_bound(claim))
    solve_milp(race := race_of(problem(*greedy_trap())))
    assert (race.cost, race.bound) == (1400, 0)


@pytest.mark.parametrize("polls", [1, 5, 20, 40])
def test_stops_when_told_with_a_valid_plan(polls):
    case, asked = random_problem(3, size=40), []
    race = race_of(case, stop=lambda: asked.append(1) or len(asked) > polls)
    solve_milp(race)
    assert len(asked) < polls + 30
    assert not race.settled
    assert_valid(plan_from(case, race))


def test_stops_at_the_deadline_and_at_the_gap():
    solve_milp(late := race_of(random_problem(3, size=40), deadline=time.monotonic() + 0.3))
    assert not late.settled
    solve_milp(near := race_of(CONTESTED, gap=0.5))
    solve_milp(exact := race_of(CONTESTED))
    assert near.cost / 2 <= near.bound < exact.cost


def test_the_model_grows_linearly_and_the_papers_quadratically():
    def rows(groups, formulation):
        entries = (entry for n in range(groups) for entry in greedy_trap(1000 * n, str(n)))
        return model_size(problem(*entries), formulation).rows

    assert rows(8, "milp") == 2 * rows(4, "milp")
    assert rows(8, "paper") > 3.8 * rows(4, "paper")
