"""What is published, what it says, and what the next change is priced against."""

import pytest

from hangard.model.plan import Plan
from hangard.operations.snapshot.snapshot import take_snapshot
from hangard.operations.versions.versions import conclude
from hangard.planner.solve import solve
from tests.operations.sites import WHOLE_FLOOR, Site, ask, inside, message, site_with
from tests.support import at, hangar

# The ACH takes the dearest first, though the other two are worth more together.
RIVALS = (
    ask("long", eta=1, service=400, reject_penalty=1500, **WHOLE_FLOOR),
    ask("one", eta=2, service=150, **WHOLE_FLOOR),
    ask("two", eta=200, service=150, **WHOLE_FLOOR),
)


def test_passing_time_alone_publishes_nothing():
    notices = message("closure", "c", start=1, end=2), message("cancel", "gone")
    site = site_with(*inside("p", service=40.123456), ask("a", eta=45), ask("gone"), *notices)
    site.plan("milp")
    for _ in range(9):
        site.wait(4.0003)
        site.restart()
        assert site.plan() is None
        assert site.plan("milp") is None


@pytest.mark.parametrize(
    "news",
    [
        message("update", "a", note="bring the jack"),
        message("confirm", "a"),
        message("closure", "c", start=500, end=501),
        message("progress", "deep", remaining_hours=3),  # it must wait for the one in front anyway
        ask("far", eta=24 * 1000),
    ],
)
def test_a_changed_fact_is_published_though_nobody_moves(news):
    site = site_with(*inside("deep"), *inside("front", y=33, service=30), ask("a", eta=50))
    site.send(news)
    version = site.plan()
    assert (version.version, [source.id for source in version.messages]) == (2, [news.id])
    assert site.plan() is None


def test_a_proof_is_published_once():
    site = site_with(ask("a", eta=20, **WHOLE_FLOOR), ask("b", eta=25, **WHOLE_FLOOR))
    assert site.publication.latest.status == "feasible"
    version = site.plan("milp")
    assert (version.status, version.changes) == ("optimal", ())
    assert (site.plan(), site.plan("milp")) == (None, None)


def test_an_overdue_movement_does_not_publish_with_every_solve():
    site = site_with(ask("a"))
    published = []
    for minute in range(1, 41):
        site.wait(1 / 60)
        published += [minute] * bool(site.plan("milp"))
    assert published == [1, 17, 31]  # after half an hour the alert is more than a notice


def test_changes_are_told_in_the_sites_time():
    berlin = hangar(timezone="Europe/Berlin")
    site = site_with(ask("a", eta=20), ask("b", eta=90), building=berlin)
    site.send(message("update", "a", eta=22.5), message("update", "b", width=70))
    assert [change.text for change in site.plan().changes] == [
        "a rolls in 2 h 30 min later, on Mon 2027-01-04 23:30; "
        "rolls out 2 h 30 min later, on Tue 2027-01-05 09:30",
        "b is now rejected",
        "b is now planned as 70 x 22 m, instead of 20 x 22 m",
    ]


def test_every_version_of_a_solve_names_its_messages_and_later_news_waits_its_turn():
    site = Site()
    site.send(*RIVALS)
    snapshot = take_snapshot(site.ledger, site.publication, site.settings, site.now)
    site.send(ask("later", eta=900))
    for number, method in enumerate(("ach", "milp"), start=1):
        plan = solve(snapshot.problem, method=method)
        site.publication, version = conclude(
            site.publication, snapshot, plan, final=method == "milp", number=number, now=site.now
        )
        assert [source.id for source in version.messages] == ["long", "one", "two"]
    assert [source.id for source in site.plan().messages] == ["later"]


@pytest.mark.parametrize("restarts", [False, True])
def test_a_quick_first_answer_is_neither_frozen_nor_priced(restarts):
    site = Site(change_penalty=10_000)
    site.send(*RIVALS)
    assert site.draft().cost.total == 2000
    site.wait(10 / 3600)
    site.send(ask("more news", eta=900))
    site.draft()
    if restarts:
        site.restart()
    version = site.plan("milp")
    assert (version.cost.total, version.cost.changes, version.alerts) == (1500, 0, ())


def test_changes_are_priced_against_the_plan_before_the_news():
    site = site_with(ask("a", eta=20))
    site.send(message("update", "a", eta=30))
    site.draft()
    assert [old.roll_in for old in site.problem.published] == [at(20)]
    site.plan()
    assert [old.roll_in for old in site.problem.published] == [at(30)]


def test_a_proven_plan_stands_before_its_solve_has_ended():
    site = site_with(ask("a", eta=20))
    site.send(ask("b", eta=900))
    assert site.plan(final=False).status == "optimal"
    assert [old.id for old in site.problem.published] == ["a", "b"]


def test_under_a_steady_stream_of_news_a_draft_comes_to_stand():
    """No solve ever ends, yet only the last two minutes' answers are still free to change."""
    site = Site()
    for number in range(10):
        site.send(ask(f"r{number}", eta=1 + 20 * number))
        site.draft()
        site.wait(30 / 3600)
    published = site.problem.published
    assert [old.id for old in published] == [f"r{number}" for number in range(7)]
    assert published[0].hold == "slot"


@pytest.mark.parametrize("method", ["ach", "milp"])
def test_a_request_that_competes_with_nobody_moves_nobody(method):
    """Not even where changes are free and many plans cost the same."""
    site = Site(freeze_hours=0, change_penalty=0)
    site.send(*(ask(f"r{n}", eta=1 + 4 * n, service=30 - 3 * n) for n in range(4)))
    site.plan("milp")
    site.send(ask("loner", eta=900))
    site.plan(method)
    assert site.changes == {("loner", "accepted")}


def test_a_version_carries_all_that_is_needed_to_solve_it_again():
    site = site_with(*RIVALS)
    site.send(ask("another", eta=3))
    version = site.plan("milp")
    again = solve(Plan.model_validate_json(version.to_json()).problem, method="milp")
    assert (again.cost, again.status) == (version.cost, "optimal")
