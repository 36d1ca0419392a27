"""Each target is met by runs just inside it, and missed by runs just outside."""

import pytest

from benchmarks.generator import generate
from benchmarks.report import by_family
from benchmarks.results import Point, Results, Run
from benchmarks.suites import (
    ACH,
    AUTO,
    AUTO_LONG,
    AUTO_SECOND,
    AUTO_SHORT,
    BASELINE,
    PAPER,
    PEER,
    PEER_RACE,
    STEPS,
    TIMED,
    Limits,
)
from benchmarks.targets import TARGETS

SIZES = {"RND-20": 20, "RND-80": 80, "JET-1": 60, "SMALL-1": 1}
SIZES |= {"LONG-1": 1, "LONG-1-tenth01": 1, "LONG-1-tenth02": 1}
SIZES |= {"SHIFT-1": 160, "MRO-small": 12}
SIZES |= {f"{family}-1": 60 for family in ("STAGGER", "TOW", "DOCK", "AIRLINE", "MRO", "FULL")}


def run(case, entry, cost=1000, seconds=1, **fields):
    limit = getattr(Limits(), entry.budget)
    return Run(case=case, entry=entry, limit=limit, cost=cost, seconds=seconds, **fields)


def results_of(folder, runs, unmeasured=()):
    """Every problem is listed with a cost of 1,000."""
    results, names = Results(folder), {each.case for each in runs} | set(unmeasured)
    results.enrol(
        {name: generate("RND", SIZES[name], seed=1) for name in names},
        {name: {"optimum" if SIZES[name] != 60 else "best_known": 1000} for name in names},
    )
    for each in runs:
        results.add(each)
    return Results(folder)


def verdict(folder, target, runs, unmeasured=()):
    results = results_of(folder, runs, unmeasured)
    return next(t for t in TARGETS if t.name == target).verdict(results)


def proof(**fields):
    return [run("RND-20", ACH), run("RND-20", AUTO, **{"optimal": True} | fields)]


def formulation(seconds):
    return [run("RND-20", AUTO, seconds=seconds, optimal=True), run("RND-20", PAPER, seconds=130)]


def race(seconds):
    """CP-SAT never gets there, so it counts as its limit of 60 s."""
    ours = run("RND-80", AUTO, seconds=50, trace=[Point(0.1, 1011, 0), Point(seconds, 1010, 0)])
    return [ours, run("RND-80", PEER_RACE, cost=1011, seconds=70)]


def thrice(case, entry, last, **fields):
    """Two runs at 1,000, and one at another cost."""
    costs = (1000, 1000, last)
    return [run(case, entry, cost, repeat=n, **fields) for n, cost in enumerate(costs)]


def steady(entry, last, reference=1000):
    return [*thrice("JET-1", entry, last), run("JET-1", AUTO_LONG, reference)]


def against_peer(last):
    return [*thrice("JET-1", AUTO_SHORT, last), run("JET-1", PEER, 1100)]


def twins(family, cost, twin, twins_cost):
    return [run(f"{family}-1", AUTO_SHORT, cost), run(f"{twin}-1", AUTO_SHORT, twins_cost)]


def large_site(first=1, megabytes=499):
    return [run("MRO-1", AUTO_SHORT, trace=[Point(first, 2000, 0)], megabytes=megabytes)]


def timed(seconds, optimal=True):
    ours = thrice("RND-20", TIMED[0], 1000, seconds=seconds, optimal=optimal)
    return ours + thrice("RND-20", TIMED[1], 1000, seconds=1)


def annealing(speed):
    ours = thrice("JET-1", STEPS[0], 1000, steps_a_second=speed)
    return ours + thrice("JET-1", STEPS[1], 1000, steps_a_second=1000)


def gap(bound):
    return [run("JET-1", AUTO, bound=bound), run("JET-1", BASELINE, bound=400)]


def scale(**fields):
    whole = {"cost": 1005, "seconds": 6, "megabytes": 900} | fields
    easy = run("LONG-1-tenth01", AUTO_SHORT, seconds=0.25, megabytes=200)
    hard = run("LONG-1-tenth02", AUTO_SHORT, seconds=0.75, megabytes=200)
    return [easy, hard, run("LONG-1", AUTO_SHORT, **whole)]


def soundness(bound):
    paper = run("SMALL-1", PAPER, bound=1000, optimal=True)
    return [paper, run("SMALL-1", AUTO, cost=1001, bound=bound)]


@pytest.mark.parametrize(
    ("target", "inside", "outside"),
    [
        ("Proof", proof(), proof(optimal=False)),
        ("Proof", proof(seconds=60), proof(seconds=60.1)),
        ("Proof", proof(), proof(cost=999)),
        ("Formulation", formulation(2.39), formulation(2.41)),
        ("One second", [run("RND-20", AUTO_SECOND, 1001)], [run("RND-20", AUTO_SECOND, 1002)]),
        ("Race with CP-SAT", race(1.99), race(2.01)),
        ("Shifts", [run("SHIFT-1", AUTO_SECOND, optimal=True)], [run("SHIFT-1", AUTO_SECOND)]),
        (
            "A small site",
            [run("MRO-small", AUTO_SHORT, optimal=True, seconds=10)],
            [run("MRO-small", AUTO_SHORT, optimal=True, seconds=10.1)],
        ),
        ("A large site", large_site(), large_site(first=1.01)),
        ("A large site", large_site(), large_site(megabytes=500)),
        ("Jets' outlines", twins("STAGGER", 879, "JET", 1000), twins("STAGGER", 881, "JET", 1000)),
        (
            "Jets' outlines",
            twins("STAGGER", 1000, "JET", 2000),
            twins("STAGGER", 1001, "JET", 2000),
        ),
        (
            "Airliners' outlines",
            twins("DOCK", 799, "AIRLINE", 1000),
            twins("DOCK", 801, "AIRLINE", 1000),
        ),
        ("Towing aside", twins("TOW", 969, "STAGGER", 1000), twins("TOW", 971, "STAGGER", 1000)),
        ("Every rule", twins("FULL", 1000, "MRO", 1000), twins("FULL", 1001, "MRO", 1000)),
        ("Crowded, 1 s", steady(AUTO_SECOND, 1119), steady(AUTO_SECOND, 1121)),
        ("Crowded, 10 s", steady(AUTO_SHORT, 1029), steady(AUTO_SHORT, 1031)),
        ("Crowded, 10 s", steady(AUTO_SHORT, 1000, 991), steady(AUTO_SHORT, 1000, 989)),
        ("Crowded, 60 s", steady(AUTO, 1008), steady(AUTO, 1010)),
        ("Best known", thrice("JET-1", AUTO, 990), thrice("JET-1", AUTO, 1001)),
        ("Crowded, CP-SAT", against_peer(1100), against_peer(1101)),
        ("Speed of proofs", timed(1.19), timed(1.21)),
        ("Speed of proofs", timed(1), timed(1, optimal=False)),
        ("Speed of annealing", annealing(901), annealing(899)),
        ("The gap", gap(601), gap(599)),
        ("Scale", scale(), scale(cost=1006)),
        ("Scale", scale(), scale(seconds=6.1)),
        ("Scale", scale(), scale(megabytes=1000)),
        ("The limit", proof(seconds=66), proof(seconds=66.1)),
        (
            "The limit",
            [run("RND-20", AUTO_SECOND, seconds=1.5)],
            [run("RND-20", AUTO_SECOND, seconds=1.6)],
        ),
        ("Soundness", soundness(1000), soundness(1001)),
        ("Validity", proof(bound=1000), proof(cost=1001, bound=1001)),
        ("Validity", proof(), proof(crashed="exit status 1")),
    ],
)
def test_a_target_is_met_only_inside_its_limits(tmp_path, target, inside, outside):
    assert verdict(tmp_path / "inside", target, inside).met
    assert not verdict(tmp_path / "outside", target, outside).met


def test_without_a_long_run_only_a_miss_of_the_reference_is_told(tmp_path):
    assert verdict(tmp_path / "near", "Crowded, 60 s", thrice("JET-1", AUTO, 1000)) is None
    assert not verdict(tmp_path / "far", "Crowded, 60 s", thrice("JET-1", AUTO, 1100)).holds


def test_a_target_is_not_met_until_its_whole_suite_is_measured(tmp_path):
    found = verdict(tmp_path, "Proof", proof(), unmeasured=["RND-80"])
    assert (found.holds, found.met, found.lacks) == (True, False, ("2 of 4 runs made",))


def test_a_family_is_summed_up_by_its_mean_and_worst_run(tmp_path):
    runs = [*thrice("JET-1", AUTO_SHORT, 1060, bound=500), run("JET-1", PEER, 1200)]
    *_, line = by_family(results_of(tmp_path, runs, unmeasured=["TOW-1"])).splitlines()
    assert line == "| JET | - | 2.0%, 6.0% (3) | - | 20.0%, 20.0% (1) | 51% |"
