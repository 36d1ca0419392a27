"""The planner's own word: kept, refused with the cause, or kept as nearly as the facts allow."""

import pytest

from hangard.model.problem import Pin
from tests.operations.sites import WHOLE_FLOOR, ask, inside, message, site_with, whole_site
from tests.support import at


def test_a_bare_pin_keeps_the_published_slot_against_a_dearer_request():
    site = site_with(ask("a", eta=50, service=200, **WHOLE_FLOOR))
    site.send(
        message("pin", "a"), ask("vip", eta=40, service=200, reject_penalty=9000, **WHOLE_FLOOR)
    )
    site.plan("milp")
    assert site.aircraft("a").pin == Pin(roll_in=at(50), x=5, y=5)
    assert site.changes == {("a", "pinned"), ("vip", "accepted")}
    site.send(message("unpin", "a"))
    site.plan("milp")
    assert {("a", "unpinned"), ("a", "rejected")} <= site.changes


def test_a_pin_outranks_its_own_freeze_and_that_of_another():
    site = site_with(ask("a", eta=2, **WHOLE_FLOOR), ask("b", eta=3), message("confirm", "a"))
    site.send(message("pin", "b", roll_in=3, x=30))
    site.plan()
    assert site.slot("b")[::2] == (30, at(3))
    assert {name for name, kind in site.alerts if kind == "frozen_broken"} == {"a"}


def test_unpin_lets_a_frozen_slot_go():
    site = site_with(*inside("p", **WHOLE_FLOOR), ask("a", eta=1))
    site.send(message("rolled_out", "p"))
    site.plan("milp")
    assert site.visit("a").roll_in == at(10.1)
    assert site.effect(message("unpin", "a")) == ("changed", "")
    site.plan("milp")
    assert (site.visit("a").roll_in, site.alerts) == (at(1), set())


@pytest.mark.parametrize(
    ("pin", "cause"),
    [
        ({"roll_in": -1}, "has passed"),
        ({"roll_in": 3}, "ETA"),
        ({"x": 50}, "cannot be pinned so"),
        ({"heading": "tail_in"}, "cannot be pinned so"),
        ({"roll_in": 8, "x": 5, "y": 5}, "p"),
        ({"roll_in": 20.5}, "door"),
        ({"roll_in": 40}, "b"),
        ({"hangar": "North"}, "is not a known hangar"),
    ],
)
def test_an_impossible_pin_is_refused_with_the_cause(pin, cause):
    others = (
        *inside("p"),
        message("closure", "door", start=20, end=21),
        ask("b", eta=40),
        message("pin", "b", roll_in=40),
    )
    site = site_with(ask("a", eta=5), *others)
    text = str(site.refusal(message("pin", "a", **pin)))
    assert cause in text.partition("(pin 'a'): ")[2]


def test_a_visit_with_no_slot_has_none_to_pin():
    site = site_with(ask("a", width=70))
    assert "no slot to pin" in str(site.refusal(message("pin", "a")))


def test_a_pin_that_a_fact_breaks_is_kept_as_nearly_as_can_be_and_then_again():
    site = site_with(
        *inside("p"), ask("a", eta=11, reject_penalty=1), message("pin", "a", roll_in=20, x=5, y=5)
    )
    site.send(message("progress", "p", remaining_hours=30))
    site.plan("milp")
    assert site.slot("a") in ((5, 5, at(30.1)), (30, 5, at(20)), (5, 32, at(20)))
    assert "(Mon 2027-01-04 20:00, x 5 m, y 5 m)" in site.alert("a", "pin_broken").text
    site.wait(1)
    assert site.plan() is None
    site.send(message("progress", "p", remaining_hours=9))
    site.plan("milp")
    assert (site.slot("a"), site.alerts) == ((5, 5, at(20)), set())


def test_a_pinned_tow_that_is_minutes_late_is_overdue_and_keeps_its_place():
    site = site_with(ask("a"), message("pin", "a", roll_in=1, x=30, y=9))
    site.wait(1.05)
    site.plan("milp")
    published = []
    for _ in range(8):
        site.wait(1 / 60)
        published.append(site.plan("milp"))
    assert (site.slot("a")[:2], site.alerts, any(published)) == ((30, 9), {("a", "overdue")}, False)


def test_a_roll_in_ends_a_pin_and_undo_brings_it_back():
    site = site_with(ask("a"), message("pin", "a", x=30))
    site.send(message("rolled_in", "a"), message("rolled_out", "a", back_at=5))
    assert site.aircraft("a").pin is None
    site.send(message("undo", "a"), message("undo", "a"))
    assert site.aircraft("a").pin == Pin(x=30)


def test_a_second_pin_says_what_it_frees():
    site = whole_site()
    site.send(ask("a"), message("pin", "a", hangar="south"))
    assert "frees its 'hangar'" in site.warning(message("pin", "a", roll_in=4))
