"""The results as Markdown tables, and their places in the docs page."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from statistics import mean

from benchmarks.results import Case, Entry, Results, Run
from benchmarks.suites import (
    AUTO,
    AUTO_SECOND,
    AUTO_SHORT,
    CROWDED_FAMILIES,
    PEER,
    SIDE_BY_SIDE,
    SUITES,
)
from benchmarks.targets import TARGETS
from benchmarks.targets.paper import mean_seconds_to_scale, wholes_and_tenths
from benchmarks.targets.verdicts import Verdict, rows

ABSENT = "-"
SHARES = (0.1, 0.05, 0.01, 0.005)
LIMITS = {"1 s": AUTO_SECOND, "10 s": AUTO_SHORT, "60 s": AUTO, "CP-SAT, 60 s": PEER}
SIZE_BANDS = ((5, 20), (21, 40), (41, 100), (101, 160))


def _table(header: Sequence[str], lines: Iterable[Sequence[object]]) -> str:
    if not (body := list(lines)):
        return ""
    cells = (header, ["---"] * len(header), *body)
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in cells)


def _whole(number: float | None) -> str:
    return ABSENT if number is None else f"{number:,.0f}"


def _seconds(seconds: float | None) -> str:
    if seconds is None:
        return ABSENT
    return f"{seconds:,.{3 if 0 < seconds < 0.1 else 2 if seconds < 10 else 0}f}"


def _to_proof(run: Run) -> str:
    return _seconds(run.seconds if run.optimal else None)


def _verdict(verdict: Verdict | None) -> str:
    if verdict is None:
        return ABSENT
    word = "met" if verdict.met else "met so far" if verdict.holds else "missed"
    lacks = f" ({'; '.join(verdict.lacks)})" if verdict.lacks else ""
    return f"**{word}**: {verdict.figure}{lacks}"


def targets(sources: Mapping[str, Results]) -> str:
    """A column for each source of problems."""
    return _table(
        ("What", "Target", *(f"{source.capitalize()} problems" for source in sources)),
        (
            (target.name, target.text, *(_verdict(target.verdict(r)) for r in sources.values()))
            for target in TARGETS
        ),
    )


def _family(results: Results, family: str) -> str:
    return _table(
        ("Problem", "Cost", "Accepted", "ACH", "Seconds to proof", "Authors' seconds"),
        (
            (
                case.name,
                _whole(auto.cost),
                f"{auto.accepted} of {case.requests}",
                _whole(ach.cost),
                _to_proof(auto),
                f"{case.listed['paper_seconds']:g}" if "paper_seconds" in case.listed else ABSENT,
            )
            for case, (auto, ach) in rows(results, "proof")
            if case.family == family
        ),
    )


def _listed_mean(cases: Iterable[Case], column: str) -> float | None:
    values = [case.listed[column] for case in cases if column in case.listed]
    return mean(values) if values else None


def _summary(
    results: Results, label: str, group: Sequence[tuple[Case, tuple[Run, ...]]]
) -> list[str]:
    cases, autos = [case for case, _ in group], [runs[0] for _, runs in group]
    gaps = [c.listed["paper_gap_percent"] for c in cases if "paper_gap_percent" in c.listed]
    return [
        label,
        f"{sum(run.optimal for run in autos)} of {len(group)}",
        _seconds(mean(run.seconds for run in autos)),
        _whole(mean(run.cost for run in autos)),
        f"{sum(run.accepted for run in autos) / sum(case.requests for case in cases):.0%}",
        f"{mean(results.excess(runs[1]) for _, runs in group):+.0%}",
        f"{gaps.count(0)} of {len(gaps)}" if gaps else ABSENT,
        _seconds(_listed_mean(cases, "paper_seconds")),
        _whole(_listed_mean(cases, "paper_cost")),
    ]


_SUMMARY = (
    *("Proven", "Seconds", "Cost", "Accepted", "ACH's excess"),
    *("Authors' proven", "Authors' seconds", "Authors' cost"),
)


def _scaling(results: Results) -> str:
    measured = [row for row in rows(results, "proof") if row.case.family in ("RND", "INC")]
    bands = {
        f"{low} to {high}": [row for row in measured if low <= row.case.requests <= high]
        for low, high in SIZE_BANDS
    }
    lines = (_summary(results, label, group) for label, group in bands.items() if group)
    return _table(("Requests", *_SUMMARY), lines)


def _congestion(results: Results) -> str:
    def level(row: tuple[Case, object]) -> str:
        return row[0].name.rpartition("_")[2]

    measured = sorted((r for r in rows(results, "proof") if r.case.family == "CON"), key=level)
    lines = (_summary(results, label, list(group)) for label, group in groupby(measured, level))
    return _table(("Congestion", *_SUMMARY), lines)


def side_by_side(results: Results) -> list[tuple[Case, list[Run]]]:
    """For each problem of the `methods` suite, the runs that gave a plan."""
    found = (
        (case, [run for e in SIDE_BY_SIDE if (run := results.run(case, e))])
        for case in SUITES["methods"].cases(results.cases.values())
    )
    return [(case, runs) for case, runs in found if len(runs) > 1]


def methods(results: Results) -> str:
    return _table(
        (
            *("Problem", "Method", "Cost", "Bound", "Accepted"),
            *(f"To {100 * share:g}%" for share in SHARES),
            *("To proof", "Rows", "Binaries", "Peak MB"),
        ),
        (
            (
                case.name if run is runs[0] else "",
                f"`{run.entry.method}`",
                *(_whole(run.cost), _whole(run.bound), run.accepted),
                *(_seconds(results.seconds_to_within(run, share)) for share in SHARES),
                _to_proof(run),
                *(_whole(run.size and run.size.rows), _whole(run.size and run.size.binaries)),
                _whole(run.megabytes or None),
            )
            for case, runs in side_by_side(results)
            for run in runs
        ),
    )


def _planned(results: Results, cases: Iterable[Case], entry: Entry) -> list[Run]:
    return [run for case in cases for run in results.planned(case, entry)]


def by_family(results: Results) -> str:
    """The mean and the worst excess at each limit, and the mean gap."""

    def excess(runs: list[Run]) -> str:
        shares = [results.excess(run) for run in runs]
        return f"{mean(shares):.1%}, {max(shares):.1%} ({len(runs)})" if runs else ABSENT

    def row(family: str) -> tuple[str, ...]:
        own = [case for case in cases if case.family == family]
        gaps = [run.gap for run in _planned(results, own, AUTO_SHORT)]
        cells = (excess(_planned(results, own, entry)) for entry in LIMITS.values())
        return family, *cells, f"{mean(gaps):.0%}" if gaps else ABSENT

    cases = SUITES["after-10s"].cases(results.cases.values())
    lines = (line for line in map(row, CROWDED_FAMILIES) if set(line[1:]) != {ABSENT})
    return _table(("Family", *LIMITS, "Gap after 10 s"), lines)


def _listed(results: Results) -> str:
    def row(case: Case) -> tuple[str, ...]:
        short, full = (_planned(results, [case], entry) for entry in (AUTO_SHORT, AUTO))
        costs = (mean(run.cost for run in runs) if runs else None for runs in (short, full))
        bound = max((run.bound for run in short + full), default=None)
        return case.name, *map(_whole, (case.listed["best_known"], *costs, bound))

    cases = (c for c in SUITES["peer"].cases(results.cases.values()) if "best_known" in c.listed)
    lines = (line for line in map(row, cases) if line[-1] != ABSENT)
    return _table(("Problem", "Listed cost", "10 s", "60 s", "Our bound"), lines)


def _scale(results: Results) -> str:
    def row(name: str, runs: list[Run]) -> tuple[str, ...]:
        return (
            name,
            _whole(results.cases[runs[0].case].requests),
            f"{sum(run.optimal for run in runs)} of {len(runs)}",
            _seconds(mean_seconds_to_scale(results, runs)),
            _whole(mean(run.megabytes for run in runs)),
            _whole(mean(run.megabytes_before for run in runs)),
        )

    return _table(
        ("Problem", "Requests", "Proven", "Seconds to 0.5%", "Peak MB", "MB at the start"),
        (
            line
            for whole, tenths in wholes_and_tenths(rows(results, "scale"))
            for line in (row(whole.case, [whole]), row("Its tenths, on average", tenths))
        ),
    )


def blocks(sources: Mapping[str, Results]) -> dict[str, str]:
    """The targets of every source, the families of the last, and the other details of the first."""
    results = next(iter(sources.values()))
    machines = {run.machine for source in sources.values() for run in source.runs}
    return {
        "machine": f"Measured on {'; '.join(sorted(machines))}.",
        "targets": targets(sources),
        "case15": _family(results, "Case15"),
        "scaling": _scaling(results),
        "congestion": _congestion(results),
        "methods": methods(results),
        "families": by_family([*sources.values()][-1]),
        "listed": _listed(results),
        "scale": _scale(results),
    }


def fill(page: Path, contents: Mapping[str, str]) -> None:
    """Replace what stands between each `<!-- NAME -->` and its `<!-- end -->`."""
    text = re.sub(
        r"<!-- (\w+) -->.*?<!-- end -->",
        lambda m: f"<!-- {m[1]} -->\n\n{contents.get(m[1]) or 'Not measured.'}\n\n<!-- end -->",
        page.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
    page.write_text(text, encoding="utf-8")
