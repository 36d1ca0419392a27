"""The planner's targets, each held against what was measured."""

from collections.abc import Callable, Iterator
from statistics import geometric_mean, mean
from typing import NamedTuple

from benchmarks.results import Case, Entry, Results, Run, at_most
from benchmarks.suites import RACE_SHARE, SUITES, TENTH

SCALE_SHARE = 0.005


class Verdict(NamedTuple):
    figure: str
    met: bool


class Row(NamedTuple):
    """A problem, with a run for each entry of its suite."""

    case: Case
    runs: tuple[Run, ...]


def rows(results: Results, suite: str) -> list[Row]:
    """The suite's problems on which every entry has given a plan."""
    return [
        Row(case, runs)
        for case in SUITES[suite].cases(results.cases.values())
        if (runs := _planned(results, case, SUITES[suite].entries))
    ]


def _planned(results: Results, case: Case, entries: tuple[Entry, ...]) -> tuple[Run, ...]:
    runs = tuple(run for entry in entries if (run := results.run(case, entry)) and run.planned)
    return runs if len(runs) == len(entries) else ()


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


def _crowded(results: Results, measured: list[Row]) -> Verdict:
    """The bar is the lower of our own CP-SAT run and a listed one."""
    early = sum(
        at_most(short.cost, min(peer.cost, case.listed.get("cpsat_after_60_seconds", peer.cost)))
        for case, (_, short, peer) in measured
    )
    late = sum(at_most(full.cost, results.reference(case)) for case, (full, _, _) in measured)
    count = len(measured)
    return Verdict(f"{early} of {count}; {late} of {count}", early == late == count)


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


def _limit(results: Results) -> Verdict | None:
    runs = [run for run in results.runs if run.planned and run.entry.method != "cpsat"]
    if not runs:
        return None

    def allowance_used(run: Run) -> float:
        return (run.seconds - run.limit) / max(0.1 * run.limit, 0.5)

    worst = max(runs, key=allowance_used)
    figure = f"at worst {worst.seconds:.2f} s of {worst.limit:g}"
    if allowance_used(worst) > 1:
        figure += f" (`{worst.entry.method}` on {worst.case})"
    return Verdict(figure, allowance_used(worst) <= 1)


def defects(results: Results) -> Iterator[str]:
    """Crashes, broken rules, and bounds above a cost that is known to be possible."""
    for run in results.runs:
        case = results.cases[run.case]
        found = [run.crashed] if run.crashed else list(run.faults)
        if not at_most(run.bound, known := min(results.reference(case), results.best_seen(case))):
            found.append(f"its bound of {run.bound:.2f} is above a known cost of {known:.2f}")
        yield from (f"{run.case}, {run.entry.method}: {defect}" for defect in found)


def _validity(results: Results) -> Verdict | None:
    if not results.runs:
        return None
    plans, found = sum(run.planned for run in results.runs), len(list(defects(results)))
    figure = f"{found} defects in {plans} plans"
    if judged := sum(run.judged for run in results.runs):
        figure += f", {judged} of them also before an outside judge"
    return Verdict(figure, not found)


def _on(
    suite: str, judge: Callable[[Results, list[Row]], Verdict]
) -> Callable[[Results], Verdict | None]:
    """A target is not met until its whole suite has been measured."""

    def verdict(results: Results) -> Verdict | None:
        if not (measured := rows(results, suite)):
            return None
        figure, met = judge(results, measured)
        if missing := len(SUITES[suite].cases(results.cases.values())) - len(measured):
            return Verdict(f"{figure}; {missing} more not measured", False)
        return Verdict(figure, met)

    return verdict


class Target(NamedTuple):
    name: str
    text: str
    verdict: Callable[[Results], Verdict | None]


TARGETS = (
    Target("Proof", "The paper's families `optimal` within 60 s", _on("proof", _proof)),
    Target(
        "Formulation",
        "50 times faster to proof than `paper`, over RND of 20 and 25 requests",
        _on("formulation", _formulation),
    ),
    Target(
        "One second",
        "With a limit of 1 s, each within 0.5% and 0.1% on average",
        _on("second", _second),
    ),
    Target(
        "CP-SAT",
        "From 80 requests, within 1% 30 times sooner (geometric mean)",
        _on("peer", _peer),
    ),
    Target(
        "Crowded floors",
        "After 10 s no dearer than CP-SAT after 60 s; after 60 s no dearer than the reference",
        _on("crowded", _crowded),
    ),
    Target(
        "Scale",
        "1,600 requests within 0.5% in 10 s and 1 GB; at most 12 times the time and memory of 160",
        _on("scale", _scale),
    ),
    Target("The limit", "Overrun by no more than 10% or half a second", _limit),
    Target(
        "Soundness",
        "On small odd hangars, bounds and proofs agree with `paper`",
        _on("soundness", _soundness),
    ),
    Target("Validity", "No broken rule, crash, or bound above a known cost", _validity),
)
