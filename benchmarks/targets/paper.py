"""The targets on the paper's hangar."""

from statistics import geometric_mean, mean

from benchmarks.problems import TENTH
from benchmarks.results import Results, Run, at_most
from benchmarks.suites import RACE_SHARE
from benchmarks.targets.verdicts import Row, Target, Verdict, on

SCALE_SHARE = 0.005


def _equal(cost: float, other: float) -> bool:
    return at_most(cost, other) and at_most(other, cost)


def _proof(results: Results, measured: list[Row]) -> Verdict:
    proven = [
        auto.seconds
        for case, (auto, _) in measured
        if auto.optimal
        and auto.seconds <= auto.limit
        and _equal(auto.cost, results.reference(case))
    ]
    slowest = f", the slowest in {max(proven):.2f} s" if proven else ""
    return Verdict(f"{len(proven)} of {len(measured)}{slowest}", len(proven) == len(measured))


def _formulation(results: Results, measured: list[Row]) -> Verdict:
    ours = sum(auto.seconds for _, (auto, _) in measured)
    theirs = sum(min(paper.seconds, paper.limit) for _, (_, paper) in measured)
    figure = f"{theirs / ours:.0f} times: {ours:.2f} s against {theirs:.0f} s"
    if cut := [paper.limit for _, (_, paper) in measured if not paper.optimal]:
        figure += f" (`paper` stopped at {max(cut):g} s on {len(cut)} of {len(measured)})"
    if not all(auto.optimal for _, (auto, _) in measured):
        return Verdict("`auto` did not prove them all", False)
    return Verdict(figure, theirs >= 50 * ours)


def _second(results: Results, measured: list[Row]) -> Verdict:
    excesses = [results.excess(run) for _, (run,) in measured]
    worst, average = max(excesses), mean(excesses)
    return Verdict(f"worst {worst:.2%}, average {average:.3%}", worst <= 0.005 and average <= 0.001)


def race_seconds(results: Results, run: Run) -> float:
    """Where it never came within the share, the time that it was given or took."""
    return results.seconds_to_within(run, RACE_SHARE) or min(run.seconds, run.limit)


def _peer(results: Results, measured: list[Row]) -> Verdict:
    ratios, cut = [], []
    for case, (auto, peer) in measured:
        if (ours := results.seconds_to_within(auto, RACE_SHARE)) is None:
            return Verdict(f"`auto` never gets there on {case.name}", False)
        ratios.append(race_seconds(results, peer) / ours)
        if results.seconds_to_within(peer, RACE_SHARE) is None:
            cut.append(peer.limit)
    figure = f"{geometric_mean(ratios):.0f} times"
    if cut:
        figure += f" (CP-SAT stopped at {max(cut):g} s on {len(cut)} of {len(measured)})"
    return Verdict(figure, geometric_mean(ratios) >= 30)


def wholes_and_tenths(measured: list[Row]) -> list[tuple[Run, list[Run]]]:
    runs = {case.name: run for case, (run,) in measured}
    return [
        (whole, tenths)
        for name, whole in runs.items()
        if (tenths := [run for part, run in runs.items() if part.startswith(name + TENTH)])
    ]


def mean_seconds_to_scale(results: Results, runs: list[Run]) -> float | None:
    times = [results.seconds_to_within(run, SCALE_SHARE) for run in runs]
    reached = [time for time in times if time is not None]
    return mean(reached) if len(reached) == len(runs) else None


def _scale(results: Results, measured: list[Row]) -> Verdict:
    verdicts = [_growth(results, *runs) for runs in wholes_and_tenths(measured)]
    if not verdicts:
        return Verdict("needs a problem and its tenths", False)
    return Verdict("; ".join(v.figure for v in verdicts), all(v.met for v in verdicts))


def _growth(results: Results, whole: Run, tenths: list[Run]) -> Verdict:
    figure = f"{results.excess(whole):+.2%} in {whole.megabytes:.0f} MB"
    early, late = (mean_seconds_to_scale(results, runs) for runs in (tenths, [whole]))
    if early is None or late is None:
        return Verdict(f"{figure}; {whole.case} or a tenth of it falls short", False)
    time, memory = late / early, whole.megabytes / mean(run.megabytes for run in tenths)
    return Verdict(
        f"{figure}; time grows {time:.1f}-fold, memory {memory:.1f}-fold",
        whole.megabytes < 1000 and max(time, memory) <= 12,
    )


def _soundness(results: Results, measured: list[Row]) -> Verdict:
    """The two must overlap: neither's bound is above the other's cost. `paper` must prove it."""
    sound = sum(
        paper.optimal and at_most(auto.bound, paper.cost) and at_most(paper.bound, auto.cost)
        for _, (auto, paper) in measured
    )
    return Verdict(f"{sound} of {len(measured)}", sound == len(measured))


TARGETS = (
    Target("Proof", "The paper's families `optimal` within 60 s", on("proof", _proof)),
    Target(
        "Formulation",
        "50 times faster to proof than `paper`, over RND of 20 and 25 requests",
        on("formulation", _formulation),
    ),
    Target(
        "One second",
        "With a limit of 1 s, each within 0.5% and 0.1% on average",
        on("second", _second),
    ),
    Target(
        "Race with CP-SAT",
        "From 80 requests, within 1% 30 times sooner (geometric mean)",
        on("race", _peer),
    ),
    Target(
        "Scale",
        "1,600 requests within 0.5% in 10 s and 1 GB; at most 12 times the time and memory of 160",
        on("scale", _scale),
    ),
    Target(
        "Soundness",
        "On small odd hangars, bounds and proofs agree with `paper`",
        on("soundness", _soundness),
    ),
)
