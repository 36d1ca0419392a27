"""`hangard replay`, as it is typed."""

import pytest

from hangard.reading.files import read_plan
from tests.cli.commands import invoke, saved
from tests.support import assert_valid, keep_out, problem, request

BIG = {"width": 48, "length": 49, "service": 200}
RIVALS = problem(request("a", eta=20, **BIG), request("vip", eta=50, reject_penalty=3000, **BIG))


def row(result, name):
    line = next(line for line in result.stdout.splitlines() if line.startswith(name))
    return line.removeprefix(name).split()


def test_it_compares_costs_and_writes_what_happened(tmp_path):
    out = tmp_path / "happened.json"
    result = invoke("replay", saved(tmp_path, RIVALS), "--notice-hours", 40, "--out", out)
    assert result.exit_code == 0
    assert row(result, "Realised")[:6] == ["3,000", "+200.0%", "1", "of", "2", "0"]
    assert row(result, "ACH alone")[0] == "3,000"
    assert row(result, "Hindsight (proven)")[0] == "1,000"
    plan = read_plan(out)
    assert (plan.problem, plan.cost.total) == (RIVALS, 3000)
    assert_valid(plan)


@pytest.mark.parametrize(("penalty", "cost"), [(50, "1,000"), (5000, "3,000")])
def test_the_stability_settings_are_options(tmp_path, penalty, cost):
    options = ("--notice-hours", 40, "--freeze-hours", 0, "--change-penalty", penalty)
    assert row(invoke("replay", saved(tmp_path, RIVALS), *options), "Realised")[0] == cost


def test_an_overrun_that_no_plan_could_mend_is_named(tmp_path):
    works = keep_out("works", 0, 0, 65, 60, start=100, end=900)
    file = saved(tmp_path, problem(request("a", service=100), works))
    result = invoke("replay", file, "--overruns", 1)
    assert result.exit_code == 1
    assert "as it turned out, a stands in keep-out works" in result.stderr


def test_a_problem_that_no_site_would_accept_is_an_input_error(tmp_path):
    result = invoke("replay", saved(tmp_path, problem(request("a", width=70, confirmed=True))))
    assert result.exit_code == 2
    assert "input.json" in result.stderr and "it measures 70 x 22 m" in result.stderr


@pytest.mark.parametrize(
    "option", [("--notice-hours", "nan"), ("--overruns", "2"), ("--time-limit", "0")]
)
def test_an_option_out_of_range_is_wrong_usage(tmp_path, option):
    result = invoke("replay", saved(tmp_path, RIVALS), *option)
    assert (result.exit_code, option[0] in result.stderr) == (2, True)
