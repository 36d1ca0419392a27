"""The config of a whole site, and what is said when it is wrong."""

from datetime import date

import pytest

from hangard.operations.ledger.names import require_compatible
from hangard.reading.errors import InputError
from hangard.service.config import load_config
from tests.operations.sites import NORTH, SOUTH, Site, ask, inside, message, whole_site
from tests.support import at, hangar

SIZE = "width = 65\nlength = 60\nbuffer = 5\n"
ONE = f"[hangar]\n{SIZE}"


def several(*names):
    return "".join(f'[[hangars]]\nname = "{name}"\n{SIZE}' for name in names)


@pytest.fixture
def load(tmp_path):
    def settings(text):
        (tmp_path / "hangard.toml").write_text(text)
        return load_config(tmp_path).settings

    return settings


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("[planning]", "hangar: is required"),
        (ONE + several("A"), "give [hangar] or [[hangars]], not both"),
        (several("A", "A"), "hangars: the name 'A' is used 2 times"),
        (several("A") + f"[[hangars]]\n{SIZE}", "hangars: each needs a 'name'"),
        (several(*"ABCDEFGHIJKLM"), "the limit is 12"),
        (several("A") + 'timezone = "UTC"\n' + several("B") + 'timezone = "CET"', "share one"),
        (ONE + 'last_movement = "2027-01-04 08:00"', "is not a setting"),
        (ONE + 'headings = ["nose_out"]', "did you mean 'nose_in'?"),
        (ONE + 'footprints = "outline"', "did you mean 'outlines'?"),
        (ONE + '[calendar]\nworking_hours = ["Mon-Fri 6 to 22"]', "is not days and hours"),
        (ONE + "[calendar]\ntowing_hours = []", "never opens"),
        (ONE + '[calendar]\ncountry = "Bavaria"', "country: 'Bavaria' is not the ISO code"),
        (ONE + '[calendar]\ncountry = "DE-BAY"', "did you mean 'BY'?"),
        (ONE + "[trades]\nairframe = -1", "trades.airframe: must be at least 0"),
        (ONE + "[trades]\n" + "".join(f"t{n} = 1\n" for n in range(21)), "20"),
        (ONE + "[aircraft_types]\nA320 = { outline = [[9, 4], [9, 35.8]] }", "add up to 18 m"),
    ],
)
def test_a_wrong_config_is_refused_with_the_cause(load, text, error):
    with pytest.raises(InputError) as caught:
        load(text)
    assert "hangard.toml: " in str(caught.value) and error in str(caught.value)


def test_one_hangars_time_zone_serves_all(load):
    settings = load(several("A", "B") + 'timezone = "Europe/Zurich"')
    assert {hangar.timezone for hangar in settings.hangars} == {"Europe/Zurich"}


def test_a_country_adds_its_holidays_to_the_sites_own(load):
    site = Site()
    site.settings = load(ONE + '[calendar]\ncountry = "de-by"\nholidays = [2027-12-24]')
    site.send(ask("a", eta=36, service=24))  # Epiphany is on Wednesday
    holidays = site.problem.calendar.holidays
    assert {date(2027, 1, 6), date(2027, 12, 24), date(2029, 1, 1)} <= set(holidays)
    assert site.aircraft("a").etd == at(84)


def test_a_site_that_uses_no_new_setting_has_none_in_its_problem(load):
    site = Site()
    site.settings = load(ONE + "[calendar]\n[trades]\n")
    site.send(*inside("p"), ask("a"))
    fields = site.problem.model_dump_json(exclude_none=True)
    new = ("calendar", "trades", "hangars", "heading", "crew", "outline", "pin", "absences")
    assert [key for key in new if key in fields] == []


@pytest.mark.parametrize(
    ("news", "missing"),
    [
        ([ask("a"), message("rolled_in", "a", hangar="South", x=5, y=5)], "hangar 'South'"),
        ([ask("a", hangars=["North", "South"])], "hangar 'South'"),
        ([ask("a"), message("pin", "a", hangar="South")], "hangar 'South'"),
        ([message("closure", "a", start=1, end=2, hangar="South")], "hangar 'South'"),
        ([ask("a", labour_hours={"avionics": 5})], "trade 'avionics'"),
        ([message("absence", "a", trade="avionics", people=1, start=1, end=2)], "trade 'avionics'"),
    ],
)
def test_a_hangar_or_trade_that_is_in_use_cannot_be_taken_out(news, missing):
    site = whole_site()
    site.send(*news)
    require_compatible(site.ledger, site.settings, "site.toml")
    site.configure(hangars=(NORTH,), trades={"airframe": 10})
    with pytest.raises(
        InputError, match=f"site.toml: the {missing} is missing, but still in use by 'a'"
    ):
        require_compatible(site.ledger, site.settings, "site.toml")


def test_a_visit_that_was_only_planned_in_a_hangar_that_goes_is_planned_elsewhere():
    site = whole_site()
    site.send(*inside("p", hangar_name="North", width=48, length=49), ask("a", eta=1))
    site.plan()
    assert site.visit("a").hangar == "South"
    site.configure(hangars=(NORTH,))
    require_compatible(site.ledger, site.settings, "site.toml")
    site.plan()
    assert (site.visit("a").hangar, ("South", "hangar") in site.changes) == ("North", True)


def test_a_cancelled_request_does_not_come_back_with_a_trade_that_has_gone():
    site = whole_site()
    site.send(ask("a", crew={"avionics": 1}), message("cancel", "a"))
    site.configure(trades={})
    refusal = site.refusal(message("rolled_in", "a", hangar="North", x=5, y=5))
    assert "needs the trade 'avionics'" in str(refusal)


@pytest.mark.parametrize("name", [None, "North", "Old name"])
def test_a_site_that_grows_keeps_all_that_it_had_in_the_first_hangar(name):
    site = Site(hangar(name=name))
    notices = (
        message("closure", "c", start=40, end=41),
        message("keep_out", "k", x=60, y=1, width=2, length=2),
    )
    site.send(*inside("p"), ask("a", eta=1), ask("b", eta=50), message("pin", "b", x=6), *notices)
    site.plan()
    slots = site.slot("a"), site.slot("b")
    for hangars in ((NORTH, SOUTH), (SOUTH, NORTH)):
        site.configure(hangar=None, hangars=hangars)
        site.plan()
        site.restart()
        problem = site.problem
        things = (*site.publication.latest.visits, *problem.closures, *problem.keep_outs)
        assert {thing.hangar for thing in (*things, site.aircraft("b").pin)} == {"North"}
        assert (site.slot("a"), site.slot("b"), site.alerts) == (*slots, set())
        assert {kind for _, kind in site.changes} <= {"hangar", "closure", "keep_out", "pinned"}
    site.configure(hangar=NORTH, hangars=())
    require_compatible(site.ledger, site.settings, "site.toml")
    site.plan()
    assert (site.slot("a"), site.slot("b"), site.alerts) == (*slots, set())
    assert ("South", "hangar") in site.changes
