import json
import os
import random
import resource
import signal

import pytest

from hangard.model.plan import Plan
from hangard.planner.solve import solve
from hangard.reading.files import read_plan
from tests.cli.commands import PATIENCE, invoke, on_a_terminal, run, saved
from tests.support import assert_valid, problem, request

# Only one of these fits at a time, so "b" waits 10.1 h, at 10 + 20 an hour: 303.
QUEUE = problem(request("a", width=50, length=45), request("b", width=50, length=45))


def crowded():
    """A floor that no method proves within the tests' patience."""
    draw = random.Random(1).uniform
    return problem(
        *(
            request(f"r{n}", draw(0, 300), draw(20, 90), width=draw(6, 14), length=draw(6, 14))
            for n in range(90)
        )
    )


def test_in_a_pipe_standard_output_holds_the_plan_alone(tmp_path):
    result = run("solve", saved(tmp_path, QUEUE), "--method", "milp")
    plan = Plan.model_validate_json(result.stdout)
    assert (result.returncode, plan.status, plan.cost.total) == (0, "optimal", 303)
    assert "Proven optimal" in result.stderr
    assert_valid(plan)


def test_with_out_the_summary_gives_reasons_and_the_plan_can_be_solved_again(tmp_path):
    first, second = tmp_path / "first.json", tmp_path / "second.json"
    result = invoke("solve", saved(tmp_path, QUEUE), "--method", "ach", "--out", first)
    [late] = [visit for visit in read_plan(first).visits if visit.reason]
    assert f"{late.id}: {late.reason}" in result.stdout
    assert "Cost 303: rejections 0, late roll-ins 101, late roll-outs 202." in result.stdout

    assert invoke("solve", first, "--method", "ach", "--out", second).exit_code == 0
    assert read_plan(second).visits == read_plan(first).visits


def test_the_plan_of_a_problem_file_is_json_under_any_name(tmp_path):
    out = tmp_path / "plan.html"
    result = invoke("solve", saved(tmp_path, QUEUE), "--method", "ach", "--out", out)
    assert read_plan(out).cost.total == 303
    assert "`hangard render` draws it" in result.stderr


def test_ctrl_c_on_a_terminal_ends_the_progress_with_the_best_plan_so_far(tmp_path):
    out = tmp_path / "plan.json"
    limit = ("--time-limit", 10 * PATIENCE)
    with on_a_terminal("solve", saved(tmp_path, crowded()), *limit, "--out", out) as (
        process,
        read,
    ):
        assert ": cost " in read(until="Ctrl-C")
        process.send_signal(signal.SIGINT)
        assert "Interrupted" in read()
        assert process.wait(PATIENCE) == 0
    assert_valid(read_plan(out))


def test_a_long_summary_is_cut_short_but_counts_everybody(tmp_path):
    giants = problem(*(request(f"r{n}", width=80) for n in range(70)))
    summary = invoke("solve", saved(tmp_path, giants), "--method", "ach").stderr
    assert summary.count("Rejected") == 50
    assert "50 of 70 visits" in summary
    assert "0 parked, 0 accepted, 70 rejected." in summary


def test_the_same_seed_and_iterations_give_the_same_plan(tmp_path):
    options = ("--method", "search", "--seed", 7, "--iterations", 300, "--time-limit", PATIENCE)
    path = saved(tmp_path, crowded())
    first, second = (json.loads(invoke("solve", path, *options).stdout) for _ in range(2))
    assert first["visits"] == second["visits"]


def test_a_terminal_gets_the_summary_and_no_json(tmp_path):
    with on_a_terminal("solve", saved(tmp_path, QUEUE), "--method", "ach") as (_, read):
        screen = read()
    assert "2 accepted" in screen
    assert "hangard.plan/1" not in screen


@pytest.mark.parametrize(("method", "told"), [("search", True), ("ach", False)])
def test_a_first_compilation_is_announced_where_the_method_needs_it(
    tmp_path, monkeypatch, method, told
):
    monkeypatch.setattr("hangard.cli.solve.is_compiled", lambda: False)
    result = invoke("solve", saved(tmp_path, QUEUE), "--method", method, "--iterations", 100)
    assert ("Compiling" in result.stderr) == told
    assert json.loads(result.stdout)["cost"]["total"] == 303


def test_a_plan_that_breaks_a_rule_is_withheld(tmp_path, monkeypatch):
    plan = solve(QUEUE, method="ach")
    broken = plan.model_copy(update={"visits": plan.visits[:1]})
    monkeypatch.setattr("hangard.planner.solve.solve", lambda *_, **__: broken)
    result = invoke("solve", saved(tmp_path, QUEUE), "--method", "ach", "--out", tmp_path / "p")
    assert result.exit_code == 1
    assert "listed 0 times" in result.stderr
    assert not (tmp_path / "p").exists()


def test_a_write_that_fails_leaves_the_earlier_file_whole(tmp_path):
    path = saved(tmp_path, QUEUE)
    before = path.read_bytes()

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    quiet = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    result = run("solve", path, "--method", "ach", "--out", path, preexec_fn=little_room, env=quiet)
    assert (result.returncode, result.stderr) == (2, f"error: {path}: File too large\n")
    assert path.read_bytes() == before


def test_a_problem_with_no_plan_says_why(tmp_path):
    path = saved(tmp_path, problem(request("giant", width=80, confirmed=True)))
    result = invoke("solve", path, "--method", "ach")
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith(f"error: {path}: ")
    assert "giant" in result.stderr


@pytest.mark.parametrize(
    "option",
    [
        ("--time-limit", "nan"),
        ("--time-limit", "-1"),
        ("--gap", "5"),
        ("--method", "magic"),
        ("--out", "no/such/folder.json"),
        ("--out", "."),
    ],
)
def test_a_bad_option_is_named_before_any_work(tmp_path, option):
    result = invoke("solve", saved(tmp_path, QUEUE), *option)
    assert result.exit_code == 2
    assert option[0] in result.stderr.splitlines()[-1]
