"""Tows are a little late and a little off their marks all the time: that reshuffles nothing."""

from benchmarks.generator import generate
from hangard.model.values import HOUR
from hangard.operations.what_if.scenario import announcements
from hangard.planner.solve import solve
from tests.operations.sites import WHOLE_WIDTH, Site, ask, inside, message, site_with
from tests.support import NOW, at, hangar


def test_a_report_that_comes_minutes_late_costs_nobody_their_place():
    site = Site()
    site.send(ask("deep", eta=1, service=50, **WHOLE_WIDTH), ask("front", eta=1.1, **WHOLE_WIDTH))
    site.plan("milp")
    places = [site.slot(name)[:2] for name in ("deep", "front")]
    site.wait(1)
    for _ in range(4):
        site.wait(5 / 60)
        site.plan("milp")
        assert [site.slot(name)[:2] for name in ("deep", "front")] == places
    site.send(message("rolled_in", "deep", at=1), message("rolled_in", "front", at=1.1))
    assert site.plan("milp").cost.total == 0
    assert ([site.slot(name)[:2] for name in ("deep", "front")], site.alerts) == (places, set())


def test_a_late_report_finds_its_place_even_after_the_plan_gave_up_on_the_visit():
    site = site_with(ask("a", eta=1, service=100))
    place = site.slot("a")[:2]
    site.wait(50)
    site.plan()
    assert site.visit("a").status == "rejected"
    site.send(message("rolled_in", "a", at=1))
    assert (site.aircraft("a").x, site.aircraft("a").y) == place


def test_a_roll_in_slightly_off_plan_moves_nobody_that_it_does_not_touch():
    site = site_with(ask("a", eta=1), ask("b", eta=30), ask("c", eta=31, service=5))
    slots = site.slot("b"), site.slot("c")
    site.wait(1.2)
    site.send(message("rolled_in", "a", x=5.3, y=5.4))
    site.plan("milp")
    assert ((site.slot("b"), site.slot("c")), site.changes) == (slots, {("a", "rolled_in")})


def queue_behind(overrun):
    """p leaves at 10; then `deep` and `front` go in, a gap apart, and fill the floor."""
    site = Site()
    site.send(
        *inside("p", **WHOLE_WIDTH),
        ask("deep", eta=10.1, service=50, **WHOLE_WIDTH),
        ask("front", eta=10.2, **WHOLE_WIDTH),
    )
    site.plan("milp")
    site.send(message("progress", "p", remaining_hours=10 + overrun))
    return site


def test_a_slip_of_minutes_is_passed_down_the_lane_at_no_change_penalty():
    site = queue_behind(overrun=0.25)
    assert site.plan().cost.changes == 0
    assert (site.slot("deep"), site.slot("front")) == ((5, 5, at(10.35)), (5, 30, at(10.45)))
    assert {("deep", "frozen_broken"), ("front", "frozen_broken")} <= site.alerts


def test_a_longer_delay_is_left_to_the_planner():
    published = queue_behind(overrun=2).problem.published
    assert [old.roll_in for old in published[1:]] == [at(10.1), at(10.2)]


def test_a_slip_waits_for_a_closure_and_leaves_other_lanes_alone():
    lane = {"length": 49, "service": 50}
    site = site_with(*inside("p", length=49), ask("beside", eta=9.9, **lane))
    site.send(ask("next", eta=10.1, **lane))
    site.plan()
    beside = site.slot("beside")
    site.send(
        message("progress", "p", remaining_hours=10.15),
        message("closure", "c", start=10.2, end=10.5),
    )
    assert site.plan().cost.changes == 0
    assert (site.slot("next"), site.slot("beside")) == ((5, 5, at(10.5)), beside)


def test_an_aircraft_that_never_comes_holds_up_its_lane_for_half_an_hour_at_most():
    site = Site()
    site.send(ask("deep", eta=1, service=50, **WHOLE_WIDTH), ask("front", eta=1.1, **WHOLE_WIDTH))
    site.plan("milp")
    site.wait(1)
    while site.visit("front").roll_in > site.now:
        assert site.now < at(2)
        site.wait(1 / 60)
        site.plan()


def test_neighbours_move_over_for_an_aircraft_that_is_just_off_its_mark():
    lane = {"width": 15, "length": 49, "service": 50}
    site = site_with(
        *(ask(name, eta=n, **lane) for n, name in enumerate("abc")), building=hangar(width=66)
    )
    site.send(message("rolled_in", "a", x=5.3))
    assert site.plan().cost.objective == 0
    assert [site.slot(name) for name in "bc"] == [(25.3, 5, at(1)), (45.3, 5, at(2))]


def test_on_a_crowded_floor_late_tows_and_late_reports_move_and_reject_nobody():
    crowded = generate("JET", 16, seed=2)
    site = Site(crowded.hangar)
    site.send(*(news for _, news in announcements(crowded, crowded, 9999 * HOUR)))
    site.replan(lambda problem, _: solve(problem, method="search", iterations=300), NOW)
    kinds = set()
    while movements := site.publication.latest.movements:
        site.now = max(site.now, movements[0].at)
        made = (site.now - NOW) / HOUR + 4 / 60
        kind = "rolled_in" if movements[0].kind == "roll_in" else "rolled_out"
        for news in ((), (), [message(kind, movements[0].id, at=made)]):
            site.wait(4 / 60)
            site.send(*news)
            site.plan()
            kinds |= {kind for _, kind in site.changes}
    assert kinds - {"expired"} == {"rescheduled", "rolled_in", "rolled_out"}
