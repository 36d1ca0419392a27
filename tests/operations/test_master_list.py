"""The planner's list, dropped again every day, and the plan's own table, dropped back."""

import csv
import io
import random
from datetime import timedelta

import pytest

from hangard.views.render import render
from tests.operations.lists import HANGAR, ListSite, as_csv
from tests.operations.sites import ask, message
from tests.support import at

COLUMNS = ("id", "type", "eta", "hours", "etd", "customer", "confirmed", "cancelled")


def when(hours):
    return f"{at(hours):%Y-%m-%d %H:%M}"


def row(name, **cells):
    return {"id": name, "type": "G650", "eta": when(1), "hours": 10, "customer": "Acme"} | cells


def listing(*rows, columns=COLUMNS):
    return as_csv([columns, *([cells.get(key) for key in columns] for cells in rows)])


def site_with(*rows, **config):
    site = ListSite(**config)
    site.drop(listing(*rows))
    site.plan()
    return site


def happen(site, *events):
    for kind, fields in events:
        site.wait(1)
        site.send(message(kind, "A", **fields))


IN, OUT = ("rolled_in", {}), ("rolled_out", {})
SINCE = {
    "nothing": [],
    "an update": [("update", {"eta": 30, "service_hours": 4, "customer": "Other"})],
    "a confirmation": [("confirm", {})],
    "a cancellation": [("cancel", {})],
    "a pin": [("pin", {"roll_in": 40})],
    "a roll-in": [IN, ("progress", {"remaining_hours": 50})],
    "an engine run": [IN, ("rolled_out", {"back_at": 20})],
    "a roll-out": [IN, OUT],
    "the id's next visit": [
        IN,
        OUT,
        ("request", {"eta": 90, "service_hours": 3, "aircraft_type": "A320"}),
    ],
}


@pytest.mark.parametrize("confirmed", ["yes", "no"])
@pytest.mark.parametrize("since", SINCE)
def test_rows_as_before_change_nothing_whatever_has_happened(since, confirmed):
    rows = row("A", confirmed=confirmed), row("B")
    site = site_with(*rows)
    happen(site, *SINCE[since])
    before = site.ledger.find("A")
    for name, columns in (("tuesday.csv", COLUMNS[::-1]), ("wednesday.csv", (*COLUMNS, "note"))):
        applied = site.drop(listing(*rows[::-1], columns=columns), name)
        assert ({result.effect for result in applied.results}, applied.warnings) == (
            {"unchanged"},
            (),
        )
    assert site.ledger.find("A") == before


def test_an_expired_request_stays_expired():
    site = site_with(row("A", type="A388"), hangar=HANGAR | {"door_width": 40})
    site.wait(500)
    site.plan()
    assert site.changed_by(listing(row("A", type="A388"))) == []
    assert site.state("A") == "expired"


@pytest.mark.parametrize("since", ["an update", "a confirmation", "a pin", "a roll-in"])
def test_a_changed_cell_changes_just_that(since):
    site = site_with(row("A"), row("B"))
    happen(site, *SINCE[since])
    before = site.ledger.find("A")
    assert site.changed_by(listing(row("A", etd=when(99)), row("B"))) == [("A", "update")]
    expected = before.changed(terms=before.terms.model_copy(update={"etd": at(99)}))
    assert site.ledger.find("A").changed(stamps=before.stamps) == expected


def test_a_cell_can_be_changed_back_and_an_emptied_one_returns_to_its_default():
    site = site_with(row("A"))
    first = site.terms("A")
    site.drop(listing(row("A", hours=20, etd=when(99), customer="")))
    assert site.terms("A") == {
        "aircraft_type": "GLF6",
        "eta": at(1),
        "service_hours": 20,
        "etd": at(99),
    }
    site.drop(listing(row("A")))
    assert site.terms("A") == first


def test_the_flags_confirm_unconfirm_cancel_and_bring_back():
    site = site_with(row("A"))
    assert site.changed_by(listing(row("A", confirmed="x"))) == [("A", "confirm")]
    [warning] = site.drop(listing(row("A"))).warnings
    assert "is no longer confirmed" in warning and not site.is_confirmed("A")
    assert site.changed_by(listing(row("A", cancelled="yes", eta="tbd"))) == [("A", "cancel")]
    site.drop(listing(row("A", confirmed="yes", hours=12)))
    assert (site.state("A"), site.is_confirmed("A")) == ("waiting", True)
    assert site.terms("A")["service_hours"] == 12


def test_a_column_of_statuses_does_the_same():
    site, columns = ListSite(), (*COLUMNS[:4], "Status")
    states = []
    for status in ("Option", "Confirmed", "In work", "Cancelled", "Tentative"):
        site.drop(listing(row("A", Status=status), row("B", Status="open"), columns=columns))
        states.append(site.state("A") + " and confirmed" * site.is_confirmed("A"))
    assert states == ["waiting", *["waiting and confirmed"] * 2, "cancelled", "waiting"]


@pytest.mark.parametrize(
    ("since", "cells", "warning"),
    [
        ("a cancellation", {"hours": 12}, "was cancelled by another message"),
        ("a roll-out", {"hours": 12}, "this visit is over"),
        ("a roll-out", {"cancelled": "yes"}, "this visit is over"),
    ],
)
def test_an_edit_of_a_visit_that_has_ended_is_warned_of_once(since, cells, warning):
    site = site_with(row("A"))
    happen(site, *SINCE[since])
    state, text = site.state("A"), listing(row("A", **cells), row("B"))
    [found] = site.drop(text).warnings
    assert found.startswith("a.csv: row 2 (id 'A'): changes nothing") and warning in found
    assert (site.state("A"), site.state("B"), site.drop(text).warnings) == (state, "waiting", ())


def test_a_new_eta_after_the_roll_out_is_the_next_visit():
    site = site_with(row("A"))
    happen(site, IN, OUT)
    assert site.changed_by(listing(row("A", eta=when(200)))) == [("A", "request")]


def test_a_refused_list_is_not_remembered():
    site = site_with(row("A"), row("B"))
    happen(site, IN)
    [error] = site.errors(listing(row("A", cancelled="yes"), row("B", hours=20)))
    assert error.startswith("a.csv: row 2 (id 'A'), column H ('cancelled'): it is parked")
    assert site.changed_by(listing(row("A"), row("B", hours=20))) == [("B", "update")]


def test_a_missing_row_cancels_nothing_and_is_listed_while_its_visit_is_open():
    site = site_with(row("A"), row("B"), row("C"))
    site.send(ask("by message"))
    for columns in (COLUMNS, (*COLUMNS, "note")):
        [warning] = site.drop(listing(row("C"), columns=columns)).warnings
        assert warning.startswith("a.csv: no longer lists A and B, which stay booked")
    happen(site, IN, OUT)
    assert "no longer lists B, which" in site.drop(listing(row("C"))).warnings[0]
    assert "no longer lists B and C" in site.drop(listing()).warnings[1]
    assert site.state("B") == "waiting"


def test_a_sheet_of_changes_and_the_list_do_not_undo_each_other():
    site = site_with(row("A"), row("B"))
    applied = site.drop(listing({"id": "A", "eta": when(50)}, columns=("id", "eta", "customer")))
    assert not applied.warnings
    assert site.changed_by(listing(row("A"), row("B"))) == []
    assert (site.terms("A")["eta"], site.terms("A")["customer"]) == (at(50), "Acme")


def test_a_list_takes_over_requests_that_came_as_messages():
    site = ListSite()
    site.send(ask("A", eta=1, aircraft_type="GLF6", note="Keep"), message("confirm", "A"))
    assert site.changed_by(listing(row("A", confirmed="no"))) == [("A", "update")]
    assert (site.terms("A")["note"], site.terms("A")["customer"]) == ("Keep", "Acme")
    assert site.is_confirmed("A")


def test_yesterdays_file_is_outdated_until_it_is_saved_anew():
    site = site_with(row("A"))
    yesterday = site.now + timedelta(minutes=1)
    site.wait(24)
    site.drop(listing(row("A", hours=20)))
    assert site.drop(listing(row("A", hours=15)), written=yesterday).results[0].effect == "outdated"
    assert site.changed_by(listing(row("A", hours=15))) == [("A", "update")]


def test_a_log_of_reports_applies_only_its_new_rows():
    site = site_with(row("A", eta=when(0)))
    log = "type,id,remaining_hours\nrolled_in,A,\nprogress,A,30\n"
    site.drop(log)
    site.wait(5)
    assert site.changed_by(log) == []
    assert site.changed_by(log + "progress,A,30\n") == [("A", "progress")]


def test_the_facts_follow_whichever_of_cell_and_message_changed_last():
    chance = random.Random(1)
    cells = {name: {"hours": 10, "customer": "c10"} for name in "ABC"}
    facts = {name: dict(own) for name, own in cells.items()}
    site = site_with(*(row(name, **own) for name, own in cells.items()))
    for _ in range(150):
        site.wait(0.01)
        name, key, figure = (
            chance.choice("ABC"),
            chance.choice(["hours", "customer"]),
            chance.randint(9, 12),
        )
        value = figure if key == "hours" else f"c{figure}"
        if chance.random() < 0.5:
            site.send(message("update", name, **{key.replace("hours", "service_hours"): value}))
            facts[name][key] = value
        elif cells[name][key] != value:
            facts[name][key] = cells[name][key] = value
        site.drop(listing(*(row(n, **cells[n]) for n in chance.sample("ABC", 3))))
        terms = {n: site.terms(n) for n in "ABC"}
        assert {
            n: {"hours": t["service_hours"], "customer": t["customer"]} for n, t in terms.items()
        } == facts


def busy_site(**config):
    hangar = {"width": "110 m", "length": "75 m", "buffer": 2, "timezone": "Europe/Berlin"}
    site = ListSite(hangar=hangar, **config)
    twice = (site.now.replace(month=10, day=31, hour=0, minute=30) - site.now) / timedelta(hours=1)
    site.send(
        ask("A", aircraft_type="G650", service=30.123456),
        message("rolled_in", "A", x=5, y=5),
        ask("=B", eta=twice, customer="-x;=1", note="two\r\nlines\x07 '", registration="#N/A"),
        ask("007", eta=40.0105, width=30.3333333, length=20),
        ask("later", eta=20_000),
    )
    site.plan()
    return site


@pytest.mark.parametrize("units", ["metres", "feet"])
@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
def test_the_plans_table_changes_nothing_however_old_it_is(ending, units):
    site = busy_site(units=units)
    table = render(site.publication.latest, ending)
    site.wait(1)
    site.send(message("update", "007", eta=60), message("cancel", "=B"), message("rolled_out", "A"))
    applied = site.drop(table, f"latest{ending}")
    assert [result.effect for result in applied.results] == ["unchanged"] * 4
    assert not applied.warnings


def edited(site, **edits):
    rows = [
        *csv.DictReader(io.StringIO(render(site.publication.latest, ".csv").decode("utf-8-sig")))
    ]
    rows = [cells | edits.get(cells["id"], {}) for cells in rows]
    return rows, as_csv([rows[0], *(cells.values() for cells in rows)])


def test_only_the_edited_cells_of_the_plans_table_count():
    site = busy_site()
    edits = {
        "A": {"work_hours": "5"},
        "007": {"customer": "New", "x": "50"},
        "later": {"confirmed": "yes"},
    }
    _, text = edited(site, **edits)
    site.send(message("update", "007", eta=60))
    applied = site.drop(text)
    changes = [(r.id, r.type) for r in applied.results if r.effect == "changed"]
    assert changes == [("A", "progress"), ("007", "update"), ("later", "confirm")]
    assert "the edit of x changes nothing" in applied.warnings[0]
    assert (site.terms("007")["eta"], site.terms("007")["customer"]) == (at(60), "New")
    site.send(message("update", "007", customer="Newer"))
    assert site.changed_by(text) == []


def test_a_row_copied_in_the_plans_table_is_a_new_request_of_its_own_size():
    site = busy_site()
    _, text = edited(site, **{"007": {"id": "copy", "aircraft_type": "A320"}})
    assert site.changed_by(text) == [("copy", "request")]
    assert site.aircraft("copy").width == site.settings.dimensions("A320").width


def test_a_plans_table_without_its_checks_or_from_another_site_is_not_guessed_at():
    site = busy_site()
    rows, text = edited(site)
    bare = as_csv([[*cells][:-1] for cells in (rows[0], *(cells.values() for cells in rows))])
    assert "without its column 'check'" in site.errors(bare)[0]
    assert "no visit has this id" in ListSite().drop(text).warnings[0]


def test_what_was_stored_of_rows_and_written_as_checks_keeps_its_meaning():
    """These two texts stand for users' databases and old tables: never write them anew."""
    site = ListSite()
    site.send(ask("A", eta=60))
    site.ledger.unsaved_rows["A"] = (
        '{"rows":[{"columns":"aircraft_type cancelled confirmed customer eta etd id service_hours",'
        '"is_whole":true,"cells":{"aircraft_type":"GLF6","eta":"2027-01-04T01:00:00Z",'
        '"service_hours":10.0,"etd":null,"customer":"Acme","confirmed":true,"cancelled":null}}],'
        '"messages":["1ec349c60cddea47"]}'
    )
    table = (
        "id,aircraft_type,customer,eta,width,work_hours,confirmed,check\n"
        "A,GLF6,Acme,2027-01-04 01:00:00,30.39,10,yes,h1kwnov4oymi22uvhg4bwz4oymihs6ipvtdwa6y2eh"
        "esfdr52se26hscaa4gbm4oymi3bf5w3bf5wvtdwa6y2eh\n"
    )
    for text in (listing(row("A", confirmed="yes")), "type,id,note\nupdate,A,x\n", table):
        assert site.changed_by(text) == []
