import pytest
from icalendar import Calendar

from hangard.model.plan import Visit
from hangard.model.problem import Published
from hangard.views.render import render
from tests.operations.sites import Site, ask
from tests.support import NOW, at, closure, hangar, parked, problem, request
from tests.views.plans import HOSTILE, busy_plan, inside, plan_of, plan_saying, site_plan


def events(plan):
    return Calendar.from_ical(render(plan, ".ics")).walk("VEVENT")


def one_request(version=1, **fields):
    return plan_of(problem(request("a"), **fields), inside("a", 5, 5, 0, 10), version=version)


def test_each_stay_and_closure_is_an_event():
    assert [(e["summary"], e.start, e.end, e.get("status")) for e in events(busy_plan())] == [
        ("D-AOLD · C56X", at(-30), at(10), "CONFIRMED"),
        ("deep · Île Air", at(11), at(41), "CONFIRMED"),
        ("front", at(20), at(40), "TENTATIVE"),
        ("No movements: night", at(24), at(30), None),
    ]


def test_an_empty_plan_is_a_feed_with_a_component_and_no_event():
    (zone,) = Calendar.from_ical(render(plan_of(problem()), ".ics")).subcomponents
    assert zone.name == "VTIMEZONE"
    assert NOW.astimezone(zone.to_tz(lookup_tzid=False)).hour == NOW.hour


def test_an_event_moves_rather_than_doubles_when_its_aircraft_is_parked():
    (before,) = events(one_request())
    given = problem(parked("a", rolled_in=at(1), registration="D-ABCD"), now=at(2))
    (after,) = events(plan_of(given, inside("a", 5, 5, None, 12), version=2))
    assert after["uid"] == before["uid"]
    assert (before["sequence"], after["sequence"]) == (1, 2)
    assert (after.start, after.end) == (at(1), at(12))


def test_a_uid_is_the_same_in_every_release():
    assert (
        events(one_request(hangar=hangar(name="North")))[0]["uid"]
        == "6d1f6d82-070d-5799-877b-f1ace9173b9a"
    )


def test_uids_differ_between_hangars_and_between_a_visit_and_a_closure():
    buildings = (hangar(name="North"), hangar(name="South"), hangar(), hangar(width=70))
    plans = [one_request(hangar=each, closures=[closure("a", 1, 2)]) for each in buildings]
    assert len({event["uid"] for plan in plans for event in events(plan)}) == 8


def test_events_name_their_hangar_and_who_is_towed_out():
    by_title = {str(event["summary"]): event for event in events(site_plan())}
    deep, front = by_title["D-DEEP · CL35 · Jets"], by_title["D-FRNT · C56X · Jets"]
    assert deep["location"] == "Jets, x 3, y 3, nose in"
    assert "To roll out: Tow out D-FRNT, then D-MIDL" in deep["description"]
    assert "Towed aside: Tue 5 Jan, 07:00 for D-DEEP" in front["description"]
    assert "No movements in Wide: door repair" in by_title


def in_one_of(names, chosen):
    given = problem(request("a"), hangars=[hangar(name=name) for name in names])
    return plan_of(given, inside("a", 5, 5, 0, 10, hangar=chosen))


@pytest.mark.parametrize("chosen", ["North", "South"])
def test_a_uid_outlasts_a_second_hangar_and_a_change_of_hangar(chosen):
    (before,) = events(one_request(hangar=hangar(name="North")))
    assert events(in_one_of(["North", "South"], chosen))[0]["uid"] == before["uid"]


def test_a_uid_outlasts_the_naming_and_reordering_of_a_sites_hangars():
    site = Site()
    site.send(ask("a", eta=100))
    uids = [events(site.plan())[0]["uid"]]
    for names in (["North", "South"], ["South", "North"]):
        site.configure(hangar=None, hangars=[hangar(name=name) for name in names])
        uids.append(events(site.plan())[0]["uid"])
    assert uids == [events(one_request())[0]["uid"]] * 3


def test_a_visit_that_loses_its_slot_is_cancelled():
    old = Published(id="a", status="accepted", x=5, y=5, roll_in=NOW, roll_out=at(10))
    given = problem(request("a"), published=[old])
    (event,) = events(plan_of(given, Visit(id="a", status="rejected"), version=2))
    assert (event["uid"], event["status"]) == (events(one_request())[0]["uid"], "CANCELLED")


@pytest.mark.parametrize("text", [*HOSTILE, "a\nEND:VEVENT\nBEGIN:VEVENT", "C:\\Notes"])
def test_users_text_stays_text(text):
    visit, shut = events(plan_saying(text))
    assert visit["description"].endswith(f"Note: {text}")
    assert shut["summary"] == f"No movements: {text}"


def test_no_line_is_broken_by_a_control_character():
    content = render(plan_saying("a\rb\x00c\x1b"), ".ics").replace(b"\r\n", b"")
    assert min(content) >= ord(" ")
