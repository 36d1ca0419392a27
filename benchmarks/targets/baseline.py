"""The targets that hold this checkout against another, side by side."""

from statistics import geometric_mean, mean

from benchmarks.results import Results
from benchmarks.targets.verdicts import Row, Target, Verdict, on, repeats


def _proof_speed(results: Results, measured: list[Row]) -> Verdict:
    """Each problem counts with its quickest run, since noise only ever adds time."""
    if not all(run.optimal for _, (ours, _) in measured for run in repeats(results, ours)):
        return Verdict("not all are proven", False)
    ratios = {}
    for label, long in (("the paper's families", False), ("LONG", True)):
        if group := [runs for case, runs in measured if (case.family == "LONG") == long]:
            ours, theirs = (
                sum(min(run.seconds for run in repeats(results, first)) for first in column)
                for column in zip(*group, strict=True)
            )
            ratios[label] = ours / theirs
    figure = ", ".join(f"{ratio:.2f} times on {label}" for label, ratio in ratios.items())
    return Verdict(figure, max(ratios.values()) <= 1.2)


def _annealing_speed(results: Results, measured: list[Row]) -> Verdict | None:
    speeds = [
        [max(run.steps_a_second for run in repeats(results, first)) for first in runs]
        for _, runs in measured
    ]
    if not (ratios := [ours / theirs for ours, theirs in speeds if ours and theirs]):
        return None
    short = len(speeds) - len(ratios)
    lacks = (f"{short} floors ended before their last step",) if short else ()
    return Verdict(f"{geometric_mean(ratios):.2f} times", geometric_mean(ratios) >= 0.9, lacks)


def _gap(results: Results, measured: list[Row]) -> Verdict:
    ours, theirs = (mean(runs[index].gap for _, runs in measured) for index in (0, 1))
    return Verdict(f"{ours:.1%} against {theirs:.1%}", ours <= theirs * 2 / 3)


TARGETS = (
    Target(
        "Speed of proofs",
        "The paper's families and LONG proven in at most 1.2 times the baseline's time",
        on("proof-speed", _proof_speed),
    ),
    Target(
        "Speed of annealing",
        "On JET and AIRLINE at least 0.9 times the baseline's steps a second",
        on("annealing-speed", _annealing_speed),
    ),
    Target(
        "The gap",
        "After 60 s the proven gap on JET and AIRLINE is on average a third below the baseline's",
        on("gap", _gap),
    ),
)
