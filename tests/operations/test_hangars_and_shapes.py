"""Several hangars, outlines, headings and towing aside, from the message to the alert."""

import pytest

from hangard.operations.settings import SiteHangar
from tests.operations.sites import (
    NORTH,
    WHOLE_WIDTH,
    Site,
    ask,
    inside,
    message,
    site_with,
    whole_site,
)
from tests.support import at, hangar

CROSS = {"width": 20, "length": 22, "outline": [[8, 4], [6, 20], [8, 4]]}


def with_outlines(building):
    return SiteHangar(**dict(building), footprints="outlines")


def test_a_roll_in_is_in_the_planned_hangar_and_each_hangar_has_its_own_gap():
    site = whole_site()
    site.send(ask("a", hangars=["south"]), ask("b", hangars=["North"]))
    site.plan()
    site.send(message("rolled_in", "a"))
    site.plan()
    assert (site.aircraft("a").hangar, site.visit("b").roll_in) == ("South", at(0))
    assert [hangar.last_movement for hangar in site.problem.hangars] == [None, at(0)]


@pytest.mark.parametrize(
    ("news", "error"),
    [
        (
            [ask("b", hangars=["Nort"])],
            "hangars: 'Nort' is not a known hangar; did you mean 'North'?",
        ),
        ([ask("b"), message("rolled_in", "b", x=5, y=5)], "hangar: is needed"),
        ([message("keep_out", "k", x=1, y=1, width=2, length=2)], "'North' or 'South'"),
        ([message("moved", "p", hangar="South")], "x, y: are needed"),
    ],
)
def test_a_hangar_is_never_guessed(news, error):
    site = whole_site()
    site.send(*inside("p", hangar_name="North"))
    assert error in str(site.refusal(*news))


def test_aircraft_on_one_spot_of_two_hangars_do_not_meet_until_one_is_moved():
    site = whole_site()
    assert site.warning(*inside("p", hangar_name="North"), *inside("q", hangar_name="South")) == ""
    site.plan()
    assert site.alerts == set()
    assert "on top of p" in site.warning(message("moved", "q", hangar="North", x=6, y=6))
    [change] = [change for change in site.plan().changes if change.kind == "moved"]
    assert "stands at x 6, y 6 in North instead of x 5, y 5 in South" in change.text


def test_a_closure_closes_the_hangar_that_it_names_or_all():
    site = whole_site()
    site.send(
        ask("a", hangars=["North"]),
        ask("b", hangars=["South"]),
        message("closure", "c", start=-1, end=2, hangar="North"),
        message("closure", "storm", start=-1, end=1),
    )
    site.plan()
    assert [site.visit(name).roll_in for name in "ab"] == [at(2), at(1)]


def test_a_type_has_its_outline_only_if_every_hangar_that_it_can_use_allows_that():
    site = whole_site()
    site.configure(hangars=(with_outlines(NORTH), site.settings.hangars[1]))
    jet = {"aircraft_type": "GLF6"}
    site.send(ask("anywhere", **jet), ask("north", hangars=["North"], **jet), ask("own", **CROSS))
    site.send(*inside("parked", hangar_name="North", **jet))
    assert {a.id for a in site.problem.aircraft if a.outline} == {"north", "own", "parked"}


def test_a_file_is_warned_once_of_the_outlines_that_one_hangar_turns_into_rectangles():
    site = whole_site()
    site.configure(hangars=(with_outlines(NORTH), site.settings.hangars[1]))
    jet = {"aircraft_type": "GLF6"}
    [warning] = site.send(ask("box"), ask("a", **jet), ask("b", **jet)).warnings
    assert "(request 'a'): it is planned as a rectangle in every hangar, as is b," in warning
    assert "Leave South out of its 'hangars'" in warning
    settled = [ask(name, hangars=[name], **jet) for name in ("North", "South")]
    assert site.warning(*settled, message("update", "a", note="new")) == ""


def test_an_outline_must_have_the_aircrafts_size_and_goes_with_its_type():
    site = site_with(ask("a", aircraft_type="C25B", **CROSS))
    refusal = site.refusal(message("update", "a", length=23))
    assert "outline: the boxes' lengths add up to 22 m, but the length is 23 m" in str(refusal)
    site.send(message("update", "a", aircraft_type="GLF6"))
    assert site.aircraft("a").outline is None


@pytest.mark.parametrize(("shape", "alerts"), [(CROSS, set()), ({}, {"overlap"})])
def test_staggered_wings_are_no_overlap(shape, alerts):
    site = site_with(*inside("p", **shape), *inside("q", x=22, y=16, **shape))
    assert {kind for _, kind in site.alerts} == alerts


def test_a_heading_is_as_planned_or_as_reported():
    site = site_with(
        ask("a"),
        message("pin", "a", heading="tail_in"),
        building=hangar(headings=["nose_in", "tail_in"]),
    )
    site.send(message("rolled_in", "a"))
    site.plan()
    assert site.visit("a").heading == "tail_in"
    site.send(message("moved", "a", heading="nose_in"))
    site.plan()
    assert site.changes == {("a", "moved")}
    assert "allows only nose_in" in Site().warning(
        ask("b"), message("rolled_in", "b", x=5, y=5, heading="tail_in")
    )


def test_a_staggered_neighbour_moves_over_for_an_aircraft_that_is_just_off_its_mark():
    site = site_with(
        ask("a", service=50, **CROSS),
        ask("b", eta=1, **CROSS),
        building=hangar(width=48, length=44),
    )
    site.plan("milp")
    (x, y, _), (beside, before, _) = site.slot("a"), site.slot("b")
    assert (x, y, beside, before) == (5, 5, 22, 16)
    site.send(message("rolled_in", "a", x=5.3, y=5.2))
    assert site.plan().cost.objective == 0
    assert site.slot("b") == (22.3, 16.2, at(1))


def test_an_aircraft_that_goes_on_jacks_shuts_in_the_one_behind_it():
    front = inside("front", y=33, service=50, tow_aside_penalty=30, **WHOLE_WIDTH)
    site = site_with(*inside("deep"), *front)
    site.plan("milp")
    assert (site.publication.latest.movements[0].tow_aside, site.alerts) == (("front",), set())
    site.send(message("update", "front", tow_aside_penalty="never"))
    site.plan()
    assert ("front", "tow_aside") in site.changes
    assert "shut in by front" in site.alert("deep", "shut_in").text
    assert site.visit("deep").roll_out == at(50.1)
    site.send(message("update", "front", tow_aside_penalty=30))
    site.plan("milp")
    assert (site.visit("deep").roll_out, site.alerts) == (at(10), set())
