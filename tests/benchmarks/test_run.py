"""The benchmark's commands, with real solver processes."""

import shlex
import sys
from importlib.util import find_spec

import pytest
from typer.testing import CliRunner

from benchmarks.__main__ import PAGE, app
from benchmarks.generator import named
from benchmarks.results import Job, Results, write_folder
from benchmarks.runner import faults, measured
from benchmarks.suites import PEER
from hangard.planner.solve import solve
from tests.oracle import optimum
from tests.oracle.problems import awkward_problem
from tests.support import ROOT, problem, request

needs_ortools = pytest.mark.skipif(
    not find_spec("ortools"), reason="OR-Tools comes with the `benchmark` extra"
)


def command(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


@pytest.fixture
def run(tmp_path):
    """Runs the benchmark on these problems; gives its output and all the runs measured so far."""

    def run(problems, *options):
        write_folder(problems, tmp_path / "problems")
        output = command("run", tmp_path / "problems", "--results", tmp_path, *options)
        return output, Results(tmp_path / "given").runs

    return run


def queue(service=10):
    """Only one fits at a time. The second waits 10.1 h, at 10 + 20 an hour: 303."""
    return problem(*(request(name, service=service, width=48, length=49) for name in "ab"))


def test_a_run_is_measured_once_unless_it_is_redone_or_its_problem_changes(run):
    output, (first,) = run({"own": queue()}, "--method", "ach")
    assert output.exit_code == 0
    assert (first.cost, first.accepted, first.faults) == (303, 2, [])
    assert first.megabytes > 0

    assert run({"own": queue()}, "--method", "ach")[1] == [first]
    _, (again,) = run({"own": queue()}, "--method", "ach", "--redo")
    assert again.seconds != first.seconds
    _, (changed,) = run({"own": queue(service=20)}, "--method", "ach")
    assert changed.cost == 603


def test_a_plan_that_the_judge_refuses_fails_the_benchmark(run):
    judge = shlex.join([sys.executable, "-c", "raise SystemExit('too untidy')"])
    output, _ = run({"own": queue()}, "--method", "ach", "--judge", judge)
    assert output.exit_code == 1
    assert "own, ach: the judge says: too untidy" in output.stderr


def test_a_plan_is_held_against_the_rules_and_the_problem_that_was_set(tmp_path):
    write_folder({"set": queue(service=20)}, tmp_path)
    plan = solve(queue(), method="ach")
    cheaper = plan.model_copy(update={"cost": plan.cost.model_copy(update={"total": 1})})
    (tmp_path / "plan.json").write_text(cheaper.to_json())
    assert faults(tmp_path / "set.json", tmp_path / "plan.json", judge=[]) == [
        "cost.total is stated as 1.00 but is 303.00",
        "the plan is for another problem",
    ]


@needs_ortools
def test_cpsat_finds_the_oracles_optima_under_every_rule(tmp_path):
    """In a process of its own, since OR-Tools and highspy cannot share one."""
    problems, expected = {}, {}
    for seed in range(40):
        if best := optimum(given := awkward_problem(seed, size=3)):
            problems[f"own-{seed}"], expected[f"own-{seed}"] = given, best.cost
    results = Results(tmp_path)
    results.enrol(problems, {})
    jobs = [Job(case=name, entry=PEER, limit=60, good_enough=-1) for name in problems]
    runs = list(measured(results, jobs, ROOT))
    assert [run.crashed for run in runs if run.crashed] == []
    assert {run.case: run.cost for run in runs} == pytest.approx(expected, abs=1e-3)
    for run in runs:
        assert faults(results.problem_file(run.case), results.plan_file(run), judge=[]) == []


def test_the_baseline_is_the_other_checkouts_planner_and_its_crash_is_reported(run, tmp_path):
    (package := tmp_path / "other/hangard").mkdir(parents=True)
    (package / "__init__.py").write_text(
        f"""__path__ = [{str(ROOT / "hangard")!r}]
from hangard.model.plan import Plan
from hangard.model.problem import Hangar, Problem
from hangard.planner.errors import Unplannable

def solve(problem, **options):
    if problem.requests:
        raise SystemExit(f"the other checkout, with {{len(problem.requests)}}")
"""
    )
    problems = {"RND-1": problem(request("a")), "RND-2": queue()}
    options = "--suite", "proof-speed", "--method", "baseline", "--runs", 1
    assert "needs --baseline" in run(problems, *options)[0].stderr
    output, runs = run(problems, *options, "--baseline", package.parent)
    assert output.exit_code == 1
    assert [each.crashed for each in runs] == [
        f"exit status 1: the other checkout, with {count}" for count in (1, 2)
    ]


def test_a_dry_run_says_what_fewer_runs_would_take(run):
    options = "--suite", "after-60s", "--runs", 2, "--dry-run"
    output, runs = run(named("JET", 60, seed=1), *options)
    assert (output.stdout, runs) == (
        "2 runs of auto (limit 60 s): 2.0 min if none ends early\n",
        [],
    )


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("name,cost\nown,1\n", "needs the columns 'instance'"),
        ("instance,optimum\nown,nan\n", "own: optimum: 'nan' is not a number"),
    ],
)
def test_a_bad_reference_table_is_refused_with_its_cause(run, tmp_path, table, cause):
    (tmp_path / "known.csv").write_text(table)
    output, runs = run({"own": queue()}, "--reference", tmp_path / "known.csv")
    assert (output.exit_code, runs) == (2, [])
    assert f"known.csv: {cause}" in output.stderr


def test_costs_are_held_against_a_reference_table_as_a_spreadsheet_saves_it(run, tmp_path):
    (tmp_path / "known.csv").write_bytes(
        "Instance;Best_known\r\n \r\nown ;202\r\n".encode("utf-16")
    )
    output, _ = run({"own": queue()}, "--method", "ach", "--reference", tmp_path / "known.csv")
    assert "303 (+50.00%)" in output.stdout


def test_generate_writes_each_family_size_and_seed(tmp_path):
    command("generate", tmp_path, "--family", "JET", "--requests", 5, "--seed", 1, "--seed", 2)
    assert {path.name for path in tmp_path.iterdir()} == {"JET-N005-S1.json", "JET-N005-S2.json"}


@pytest.mark.skipif(not find_spec("matplotlib"), reason="it comes with the `benchmark` extra")
def test_the_report_fills_the_page_and_can_be_repeated(run, tmp_path):
    run({"RND-queue": queue()}, "--suite", "proof")
    page = tmp_path / "page.md"
    page.write_text(PAGE.read_text())
    assert command("report", "--results", tmp_path, "--page", page).exit_code == 0
    text = page.read_text()
    assert "**met**: 1 of 1" in text
    assert "(images/benchmark-paper.png)" in text
    assert (tmp_path / "images/benchmark-paper.png").read_bytes().startswith(b"\x89PNG")
    command("report", "--results", tmp_path, "--page", page)
    assert page.read_text() == text
