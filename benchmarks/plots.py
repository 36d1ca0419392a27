"""The plots of the docs page."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.report import side_by_side
from benchmarks.results import Case, Results, Run
from benchmarks.targets.paper import race_seconds
from benchmarks.targets.verdicts import Row, rows

# Colour and marker, so that neither is the only cue.
STYLES = {
    "auto": ("#0072b2", "o"),
    "cpsat": ("#d55e00", "s"),
    "search": ("#009e73", "D"),
    "milp": ("#cc79a7", "v"),
    "paper": ("#e69f00", "P"),
    "ach": ("#56b4e9", "X"),
    "authors": ("#555555", "^"),
}


def draw(results: Results, folder: Path) -> dict[str, str]:
    """Draw what there are results for; return each picture's Markdown by its name."""
    figures = {
        "paper_plot": (_paper(results), "Seconds and cost against the number of requests"),
        "methods_plot": (_methods(results), "Each method's cost over time"),
        "peer_plot": (_peer(results), "Seconds to within 1%, hangard and CP-SAT"),
    }
    folder.mkdir(parents=True, exist_ok=True)
    links = {}
    for name, (figure, description) in figures.items():
        if figure:
            file = folder / f"benchmark-{name.removesuffix('_plot')}.png"
            figure.savefig(file, dpi=110)
            links[name] = f"![{description}]({folder.name}/{file.name})"
    return links


def _panels(count: int, width: float) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(width, 3.2), layout="constrained")
    panels = [figure.add_subplot(1, count, number + 1) for number in range(count)]
    for axes in panels:
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, panels


def _dots(axes: Axes, style: str, label: str, points: Sequence[tuple[float, float]]) -> None:
    if points:
        colour, marker = STYLES[style]
        xs, ys = zip(*points, strict=True)
        axes.scatter(xs, ys, s=16, color=colour, marker=marker, label=label, alpha=0.8)
        axes.legend(fontsize="small")


def _paper(results: Results) -> Figure | None:
    measured = [row for row in rows(results, "proof") if row.case.family in ("RND", "INC")]
    if not measured:
        return None
    figure, (time, cost) = _panels(2, width=9)
    time.set(xlabel="Requests", ylabel="Seconds to proof or the limit", yscale="log")
    _dots(time, "auto", "auto", [(case.requests, auto.seconds) for case, (auto, _) in measured])
    # The authors' table rounds their quickest runs to 0, which a log scale cannot show.
    listed = [(c.requests, t) for c, _ in measured if (t := c.listed.get("paper_seconds"))]
    _dots(time, "authors", "the authors' CPLEX", listed)
    cost.set(xlabel="Requests", ylabel="% above the reference")
    for index, method in enumerate(("auto", "ach")):
        points = [(case.requests, 100 * results.excess(runs[index])) for case, runs in measured]
        _dots(cost, method, method, points)
    _dots(cost, "authors", "the authors' CPLEX", _listed_excesses(results, measured))
    return figure


def _listed_excesses(results: Results, measured: list[Row]) -> list[tuple[float, float]]:
    return [
        (case.requests, 100 * (case.listed["paper_cost"] / results.reference(case) - 1))
        for case, _ in measured
        if "paper_cost" in case.listed
    ]


def _methods(results: Results) -> Figure | None:
    shown = side_by_side(results)[:3]
    if not shown:
        return None
    figure, panels = _panels(len(shown), width=9)
    for axes, (case, runs) in zip(panels, shown, strict=True):
        axes.set(title=case.name, xlabel="Seconds", xscale="log")
        for run in runs:
            _cost_over_time(axes, results, case, run)
    panels[0].set_ylabel("% above the reference")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure


def _cost_over_time(axes: Axes, results: Results, case: Case, run: Run) -> None:
    """A line of steps, with a marker where the run ended."""
    points = [*((p.seconds, p.cost) for p in run.trace), (run.seconds, run.cost)]
    reference = max(results.reference(case), 1)
    colour, marker = STYLES[run.entry.method]
    axes.step(
        [seconds for seconds, _ in points],
        [100 * (cost / reference - 1) for _, cost in points],
        where="post",
        color=colour,
        marker=marker,
        markevery=[-1],
        label=run.entry.method,
    )


def _peer(results: Results) -> Figure | None:
    measured = rows(results, "race")
    if not measured:
        return None
    figure, (axes,) = _panels(1, width=6)
    axes.set(xlabel="Requests", ylabel="Seconds to within 1%, or the limit", yscale="log")
    for index, method in enumerate(("auto", "cpsat")):
        points = [(case.requests, race_seconds(results, runs[index])) for case, runs in measured]
        _dots(axes, method, method, points)
    return figure
