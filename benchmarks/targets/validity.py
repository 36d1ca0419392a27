"""The targets on every run."""

from collections.abc import Iterator

from benchmarks.results import Results, Run, at_most
from benchmarks.targets.verdicts import Target, Verdict


def _limit(results: Results) -> Verdict | None:
    runs = [
        run for run in results.runs if run.planned and run.entry.method not in ("cpsat", "baseline")
    ]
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


TARGETS = (
    Target("The limit", "Overrun by no more than 10% or half a second", _limit),
    Target(
        "Validity", "No broken rule, crash, engine's fault, or bound above a known cost", _validity
    ),
)
