import pytest

from hangard.views.render import ENDINGS, render
from tests.cli.commands import invoke
from tests.support import at
from tests.views.plans import busy_plan


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plan.json").write_text(busy_plan().to_json(), encoding="utf-8")
    return lambda *options: invoke("render", "plan.json", *options)


@pytest.mark.parametrize("ending", ENDINGS)
def test_the_ending_chooses_the_view(run, tmp_path, ending):
    assert run("--out", f"new/view{ending.upper()}").exit_code == 0
    assert (tmp_path / f"new/view{ending.upper()}").read_bytes() == render(busy_plan(), ending)


@pytest.mark.parametrize("time", ["20.5", "20.5h", "2027-01-04 21:30", "2027-01-04T20:30:00Z"])
def test_the_time_is_hours_after_now_or_a_time_in_the_sites_zone(run, tmp_path, time):
    assert run("--out", "floor.svg", "--at", time).exit_code == 0
    assert (tmp_path / "floor.svg").read_bytes() == render(busy_plan(), ".svg", at(20.5))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--out", "a.pdf"], "must end in one of .html, .svg, .csv, .ics, .xlsx"),
        (["--out", "a.csv", "--at", "1"], "only .svg and .html have a time"),
        (["--out", "a.svg", "--at", "nan"], "is not a time like"),
        (["--out", "a.svg", "--at", "03/04/2027 10:00"], "ambiguous"),
        (["--out", "a.svg", "--at", "-1"], "the plan begins later"),
        (["--out", "plan.json/a.svg"], "plan.json"),
    ],
)
def test_wrong_usage_says_why_and_writes_nothing(run, tmp_path, options, cause):
    result = run(*options)
    assert (result.exit_code, cause in result.output) == (2, True), result.output
    assert [path.name for path in tmp_path.iterdir()] == ["plan.json"]


def test_a_plan_that_cannot_be_drawn_is_named(run, tmp_path):
    plan = busy_plan().model_copy(update={"visits": busy_plan().visits[1:]})
    (tmp_path / "plan.json").write_text(plan.to_json(), encoding="utf-8")
    result = run("--out", "a.html")
    assert result.exit_code == 2
    assert "plan.json: visits: old is listed 0 times" in result.output
