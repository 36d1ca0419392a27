"""An unproven plan is searched again with other seeds, but less and less often."""

import time
from functools import partial

import pytest

from hangard.planner.solve import solve
from hangard.service.solving import backoff
from hangard.service.storage.lock import read_heartbeat
from tests import support
from tests.service import launcher
from tests.service.sites import request, wait_for


def unproven(cost, changes=0, eta=0):
    plan = solve(support.problem(support.request("a", eta)), method="ach")
    price = plan.cost.model_copy(update={"total": cost, "changes": changes})
    return plan.model_copy(update={"status": "feasible", "cost": price})


def pause_after(pauses, before, after):
    pauses.note(before, after, interval_seconds=3_600)
    until = pauses.paused_until
    return round((until.timestamp() - time.time()) / 3_600) if until else 0


def test_the_pause_doubles_up_to_its_limit_and_news_ends_it():
    pauses, plan = backoff.Backoff(), unproven(100)
    assert [pause_after(pauses, plan, plan) for _ in range(4)] == [2, 4, 6, 6]
    assert pauses.seed(backoff.MAX_SEED) == 3
    pauses.reset()
    assert (pauses.is_paused, pauses.seed(7)) == (False, 7)


@pytest.mark.parametrize(
    ("after", "hours"),
    [({"cost": 90}, 0), ({"cost": 100, "eta": 5}, 0), ({"cost": 50, "changes": 50}, 4)],
    ids=["cheaper", "other facts", "cheaper only before its changes"],
)
def test_only_a_real_gain_or_other_facts_end_the_pause(after, hours):
    pauses, plan = backoff.Backoff(), unproven(100)
    pause_after(pauses, plan, plan)
    assert pause_after(pauses, plan, unproven(**after)) == hours


def test_a_paused_search_still_answers_the_clock_and_news(site):
    offset = site.folder / "offset"
    site.configure("interval_seconds = 0.1\nseed = 40")
    site.drop("a.json", request("a", eta=1))
    site.start(
        partial(launcher.solver_that, "proves_nothing"),
        partial(launcher.clock_set_by, offset),
        launcher.pausing_for_hours,
    )

    def seeds_once_paused():
        wait_for(lambda: site.health().search_paused_until)
        solves = read_heartbeat(site.state).solves
        wait_for(lambda: read_heartbeat(site.state).solves > solves + 3)
        return [event["seed"] for event in site.events("solving")]

    assert seeds_once_paused() == [40, 41]
    assert "found nothing better" in site.command("status").stdout
    assert site.latest().version == 1

    offset.write_text(str(3_600 + 600))
    site.plan_where(lambda plan: "overdue" in [alert.kind for alert in plan.alerts])
    assert seeds_once_paused() == [40, 41, 42]

    site.drop("b.json", request("b"))
    site.plan_with("b")
    wait_for(lambda: len(site.events("solved")) == 5)
    assert seeds_once_paused() == [40, 41, 42, 40, 41]
