"""Each target is met by runs just inside it, and missed by runs just outside."""

import pytest

from benchmarks.generator import generate
from benchmarks.results import Point, Results, Run
from benchmarks.suites import ACH, AUTO, AUTO_SECOND, AUTO_SHORT, PAPER, PEER, PEER_RACE, Limits
from benchmarks.targets import TARGETS

SIZES = {"RND-20": 20, "RND-80": 80, "JET-1": 1, "SMALL-1": 1}
SIZES |= {"LONG-1": 1, "LONG-1-tenth01": 1, "LONG-1-tenth02": 1}


def run(case, entry, cost=1000, seconds=1, **fields):
    limit = getattr(Limits(), entry.budget)
    return Run(case=case, entry=entry, limit=limit, cost=cost, seconds=seconds, **fields)


def verdict(folder, target, runs, unmeasured=()):
    """Every problem has the optimum 1,000."""
    results, names = Results(folder), {each.case for each in runs} | set(unmeasured)
    results.enrol(
        {name: generate("RND", SIZES[name], seed=1) for name in names},
        {name: {"optimum": 1000} for name in names},
    )
    for each in runs:
        results.add(each)
    return next(t for t in TARGETS if t.name == target).verdict(Results(folder))


def proof(**fields):
    return [run("RND-20", ACH), run("RND-20", AUTO, **{"optimal": True} | fields)]


def formulation(seconds):
    return [run("RND-20", AUTO, seconds=seconds, optimal=True), run("RND-20", PAPER, seconds=130)]


def race(seconds):
    """CP-SAT never gets there, so it counts as its limit of 60 s."""
    ours = run("RND-80", AUTO, seconds=50, trace=[Point(0.1, 1011, 0), Point(seconds, 1010, 0)])
    return [ours, run("RND-80", PEER_RACE, cost=1011, seconds=70)]


def crowded(short, full):
    costs = {AUTO_SHORT: short, AUTO: full, PEER: 1100}
    return [run("JET-1", entry, cost) for entry, cost in costs.items()]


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
        ("CP-SAT", race(1.99), race(2.01)),
        ("Crowded floors", crowded(1100, 1000), crowded(1101, 1000)),
        ("Crowded floors", crowded(1100, 1000), crowded(1100, 1001)),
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


def test_a_target_is_not_met_until_its_whole_suite_is_measured(tmp_path):
    figure, met = verdict(tmp_path, "Proof", proof(), unmeasured=["RND-80"])
    assert not met
    assert figure.endswith("1 more not measured")
