"""Requests, updates, promises, cancellations and notices, in every state of a visit."""

import pytest

from hangard.operations.settings import Penalties
from tests.operations.sites import WHOLE_FLOOR, Site, ask, inside, message, site_with
from tests.support import at, hangar

WORKS = {"x": 0, "y": 30, "width": 65, "length": 5}


def test_a_request_takes_the_sites_defaults_and_its_types_size():
    site = site_with(ask("a", eta=2, aircraft_type="C56X", length=17, reject_penalty=0))
    request, size = site.aircraft("a"), site.settings.dimensions("C56X")
    assert (request.width, request.length, request.height) == (size.width, 17, size.height)
    assert (request.etd, request.reject_penalty, request.arrival_delay_penalty) == (at(12), 0, 10)


def test_defaults_follow_the_config_and_outlive_a_type_that_it_drops():
    site = Site()
    site.configure(aircraft_types={"MINE": {"width": 11, "length": 12}})
    site.send(ask("a", aircraft_type="MINE"))
    site.configure(aircraft_types={"MINE": {"width": 13, "length": 12}})
    assert site.aircraft("a").width == 13
    site.configure(aircraft_types={}, penalties=Penalties(reject=7))
    site.send(message("update", "a", note="still fine"))
    assert (site.aircraft("a").width, site.aircraft("a").reject_penalty) == (11, 7)


def test_an_unknown_type_is_refused_unless_the_size_is_given():
    site = Site()
    text = str(site.refusal(ask("a"), ask("b", aircraft_type="A32O")))
    assert text.startswith("news.json: message 2 (request 'b'): aircraft_type: 'A32O' is not")
    site.send(ask("b", aircraft_type="A32O", width=9, length=9))
    assert site.aircraft("b").aircraft_type == "A32O"


def test_a_defaulted_etd_follows_updates_and_a_given_one_stays():
    site = site_with(ask("a"), ask("b", etd=30))
    site.send(*(message("update", name, eta=5, service_hours=12) for name in "ab"))
    assert (site.aircraft("a").etd, site.aircraft("b").etd) == (at(17), at(30))


def test_a_request_again_replaces_the_terms_but_not_the_promise():
    site = site_with(ask("a", note="old"), message("confirm", "a"))
    site.send(ask("a", eta=3))
    request = site.aircraft("a")
    assert (request.eta, request.note, request.confirmed) == (at(3), None, True)


def test_a_request_again_leaves_a_parked_aircraft_and_its_progress_alone():
    site = site_with(*inside("a"), message("progress", "a", remaining_hours=20))
    site.send(ask("a", customer="Acme"))
    assert (site.aircraft("a").remaining_hours, site.aircraft("a").customer) == (20, "Acme")


def test_of_service_hours_and_progress_the_newer_counts():
    site = site_with(*inside("a"))
    site.wait(4)
    site.send(message("progress", "a", remaining_hours=20, at=2))
    site.send(message("update", "a", service_hours=12, at=1))
    assert site.aircraft("a").remaining_hours == 18
    site.send(message("update", "a", service_hours=15))
    site.send(message("progress", "a", remaining_hours=50, at=3))
    assert site.aircraft("a").remaining_hours == 11


def test_a_finished_id_is_used_again_only_for_a_later_visit():
    site = site_with(*inside("a"), message("confirm", "a"))
    site.wait(10)
    site.send(message("rolled_out", "a"))
    site.send(ask("a"))  # a feed that repeats itself
    assert site.state("a") == "left"
    assert "eta: this visit left on Mon 2027-01-04 10:00" in str(site.refusal(ask("a", eta=5)))
    site.send(ask("a", eta=50))
    site.send(message("rolled_in", "a", at=0, x=5, y=5))  # about the first visit
    assert (site.state("a"), site.ledger.find("a").turn) == ("waiting", 2)
    assert not site.aircraft("a").confirmed
    assert site.plan().problem.published == ()


def test_an_older_update_changes_only_fields_that_no_newer_message_has_set():
    site = Site()
    site.wait(9)
    site.send(ask("a", eta=20, at=1), message("update", "a", eta=30, at=5))
    site.send(message("update", "a", eta=25, note="late news", at=3))
    site.send(message("update", "a", customer="before the request", at=0))
    site.send(ask("a", eta=22, service=8, note="older still", at=2))
    request = site.aircraft("a")
    assert (request.eta, request.service_hours) == (at(30), 8)
    assert (request.note, request.customer) == ("late news", None)


def test_a_cancelled_request_returns_only_with_a_newer_request_and_without_its_promise():
    site = site_with(ask("a", eta=20), message("confirm", "a"))
    site.wait(2)
    site.send(message("cancel", "a"), message("cancel", "a"))
    site.send(ask("a", eta=20), message("confirm", "a"), written=1)
    assert site.state("a") == "cancelled"
    site.wait(1)
    for late in (message("confirm", "a"), message("update", "a", eta=1)):
        assert "was cancelled" in str(site.refusal(late))
    site.send(ask("a", eta=20))
    site.send(message("cancel", "a", at=2.5))
    assert not site.aircraft("a").confirmed


def test_a_parked_or_finished_visit_cannot_be_cancelled():
    site = site_with(*inside("a"))
    assert "is parked" in str(site.refusal(message("cancel", "a")))
    site.send(message("rolled_out", "a"))
    assert "is over" in str(site.refusal(message("cancel", "a")))


def test_a_promise_is_kept_however_dear():
    site = site_with(*inside("p", service=500, **WHOLE_FLOOR), ask("a"))
    assert site.visit("a").status == "rejected"
    site.send(message("confirm", "a"))
    site.plan()
    assert site.visit("a").roll_in == at(500.1)
    assert site.alerts == {("a", "confirmed_late")}
    assert site.changes == {("a", "accepted"), ("a", "confirmed")}


@pytest.mark.parametrize(
    ("news", "cause"),
    [
        ([ask("b", width=60), message("confirm", "b")], "it measures 60 x 22 m"),
        ([message("update", "a", height=15)], "its tail is 15 m high"),
        ([ask("a", width=52)], "the door is 50 m wide"),
        ([message("keep_out", "k", **WORKS)], "(keep_out 'k'): to: 'a' is confirmed"),
    ],
)
def test_nothing_may_leave_a_confirmed_visit_without_a_place(news, cause):
    building = hangar(door_width=50, door_height=14)
    site = site_with(ask("a"), message("confirm", "a"), building=building)
    assert cause in str(site.refusal(*news))


def test_a_promise_is_judged_by_the_whole_file():
    site = site_with(ask("a"), message("keep_out", "k", **WORKS))
    assert "leave it no room (k)" in str(site.refusal(message("confirm", "a")))
    site.send(message("confirm", "a"), message("keep_out", "k", **WORKS, end=900))
    site.plan()
    assert site.visit("a").roll_in == at(900)


def test_a_config_that_shuts_out_a_confirmed_visit_gives_a_plan_and_an_alert():
    site = site_with(ask("a"), message("confirm", "a"))
    site.configure(hangar=hangar(door_width=15))
    site.send(message("update", "a", note="nor does this stop other news"))
    site.plan()
    assert site.visit("a").status == "rejected"
    assert ("a", "confirmed_no_place") in site.alerts
    site.wait(1000)
    site.plan()
    site.configure(hangar=hangar())
    site.plan()
    assert site.visit("a").status == "accepted"


def test_an_id_names_one_thing_at_a_time():
    site = site_with(ask("a"), message("closure", "c", start=1, end=2))
    assert "already names a visit" in str(site.refusal(message("closure", "a", start=1, end=2)))
    assert "already names a closure" in str(site.refusal(ask("c")))
    assert "already names a closure" in str(site.refusal(message("keep_out", "c", **WORKS)))
    assert "names a closure, not a visit" in str(site.refusal(message("confirm", "c")))
    site.wait(3)
    site.send(ask("c"))
    assert site.state("c") == "waiting"


def test_a_notice_is_replaced_by_a_newer_one_and_lifted_by_cancel():
    site = site_with(message("closure", "c", start=10, end=20))
    site.wait(2)
    site.send(message("closure", "c", start=10, end=30))
    site.send(message("closure", "c", start=10, end=25), written=1)
    assert [closure.end for closure in site.problem.closures] == [at(30)]
    site.send(message("cancel", "c"))
    assert site.plan().problem.closures == ()
    assert site.changes == {("c", "cancelled")}


def test_work_cannot_end_beyond_the_range_of_dates():
    last_year = (2199 - 2027) * 8766
    assert "service_hours: " in str(Site().refusal(ask("a", eta=last_year, service=17_000)))
