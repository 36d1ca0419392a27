"""Dates, numbers, lengths, durations and text, as people write them."""

import json
from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

import pytest

from hangard.model.problem import Problem
from hangard.reading import numbers, times
from hangard.reading.conventions import PLAIN, Conventions
from hangard.reading.errors import InputError
from hangard.reading.files import read_problem
from hangard.reading.records import read_record
from hangard.reading.text import decode
from hangard.service.config import load_config
from tests.reading.forms import PROBLEM

BERLIN = Conventions(ZoneInfo("Europe/Berlin"))


@pytest.mark.parametrize(
    "written",
    [
        *("13.06.2027 09:30", "13.6.27 9:30", "13. 6. 2027, 9.30 Uhr", "13/06/2027 09:30"),
        *(
            "6/13/2027 9:30 AM",
            "6/13/27 9:30:00\u202fa.m.",
            "13-06-2027 09h30",
            "13 Jun 2027 09:30",
        ),
        *("13-Jun-27 09:30", "June 13th, 2027 at 9:30am", "Sunday, 13 June 2027 09:30 LT"),
        *("13JUN27 0730Z", "2027-06-13 09:30 UTC+2", "2027-Jun-13 09:30", "20270613T0930"),
    ],
)
def test_a_time_that_can_mean_one_thing_is_read(written):
    assert times.moment(written, BERLIN) == datetime(2027, 6, 13, 7, 30, tzinfo=UTC)


@pytest.mark.parametrize(
    ("clock", "day", "hour"), [("12:00 AM", 13, 0), ("12 pm", 13, 12), ("24:00", 14, 0)]
)
def test_noon_and_midnight(clock, day, hour):
    assert times.moment(f"2027-06-13 {clock}", PLAIN) == datetime(2027, 6, day, hour, tzinfo=UTC)


def test_the_date_order_decides_slashes_but_not_dots():
    american = Conventions(date_order="mdy")
    assert times.day("03/04/2027", american) == date(2027, 3, 4)
    assert times.day("03/04/2027", Conventions(date_order="dmy")) == date(2027, 4, 3)
    assert times.day("03.04.2027", american) == date(2027, 4, 3)
    assert times.day("04/04/2027", PLAIN) == date(2027, 4, 4)
    with pytest.raises(ValueError, match="not a real date; the date_order is mdy"):
        times.day("13/04/2027", american)


@pytest.mark.parametrize(
    ("dates", "order"),
    [
        (["3/4/27", "13/4/27"], "dmy"),
        (["4/13/2027 8:00"], "mdy"),
        (["3/4/27", "13.4.27", "2027/04/13"], None),
        (["13/4/27", "4/13/27"], None),
    ],
)
def test_any_date_settles_the_order_unless_another_denies_it(dates, order):
    assert times.date_order_in(dates) == order
    text = json.dumps([{"eta": written, "id": "1/30/27"} for written in dates])
    assert times.with_date_order_of(text, PLAIN).date_order == order


def test_a_date_alone_is_the_start_of_the_day_for_an_eta_and_its_end_for_an_etd():
    request = PROBLEM["requests"][0] | {"eta": "4.7.2027", "etd": "2027-07-05"}
    conventions = Conventions(day_start=time(6, 30))
    [read] = read_record(Problem, PROBLEM | {"requests": [request]}, "", conventions).requests
    assert (f"{read.eta:%d %H:%M}", f"{read.etd:%d %H:%M}") == ("04 06:30", "05 17:00")


@pytest.mark.parametrize(
    ("written", "mark", "meant"),
    [
        *((text, None, 1234.5) for text in ("1,234.5", "1.234,5", "1\xa0234,50", "1'234.5")),
        ("0,125", None, 0.125),
        ("1.250", None, 1.25),
        ("1.250", ",", 1250),
        ("1,250", ",", 1.25),
        ("1,250", ".", 1250),
        ("\u2212\uff17", None, -7),
    ],
)
def test_numbers(written, mark, meant):
    assert numbers.number(written, Conventions(decimal_mark=mark)) == meant


def test_three_digits_after_an_unsettled_mark_are_refused_unless_they_are_money():
    unsettled = Conventions(decimal_mark="?")
    with pytest.raises(ValueError, match=r"may be 1250 or 1\.25.*decimal_mark"):
        numbers.number("1.250", unsettled)
    assert numbers.money("$1,250", unsettled) == numbers.money("1.250 €", unsettled) == 1250


@pytest.mark.parametrize(
    "written",
    [
        "117 ft 5 in",
        "117'5\"",
        "117\u2032 5\u2033",
        "117 FT. 5",
        "1409 in",
        "35,7886 m",
        "117'-5''",
    ],
)
@pytest.mark.parametrize("units", ["metres", "feet"])
def test_a_length_with_its_unit_means_the_same_at_any_site(written, units):
    assert numbers.length(written, Conventions(units=units)) == 35.7886


@pytest.mark.parametrize(
    "written", ["72,5", "72.5 h", "72:30", "72:30:00", "72h30", "3 days, 30 min", "P3DT30M"]
)
def test_durations(written):
    assert numbers.hours(written, Conventions(day_hours=24)) == 72.5


def test_a_site_in_feet_is_held_in_metres(tmp_path):
    (tmp_path / "hangard.toml").write_text(
        'units = "Feet"\n[hangar]\nwidth = 200\nlength = "60 m"\nbuffer = "6 ft 6 in"\n'
        "[aircraft_types]\nGLIDER = { width = 50, length = 25 }\n[penalties]\nreject = 500\n"
    )
    settings = load_config(tmp_path).settings
    hangar = settings.hangar
    assert (hangar.width, hangar.length, hangar.buffer) == (60.96, 60, 1.9812)
    assert (settings.dimensions("GLIDER").width, settings.penalties.reject) == (15.24, 500)


def _site_problem(**request):
    return {
        "now": PROBLEM["now"],
        "hangars": [PROBLEM["hangar"] | {"name": name} for name in ("North", "South")],
        "calendar": {"working_hours": "Mon,Wed 06:00-22:00", "holidays": ["24.12.2027"]},
        "trades": {"airframe": 9, "sheet metal": 2},
        "requests": [PROBLEM["requests"][0] | request],
    }


def test_lists_and_crews_may_be_written_in_one_text():
    written = _site_problem(
        hangars="North, South",
        crew="airframe: 8, sheet metal 1,5",
        outline='[["10 m", 4], [12, "20,5"]]',
    )
    problem = read_record(Problem, written, "")
    [request] = problem.requests
    assert request.hangars == ("North", "South")
    assert request.crew == {"airframe": 8, "sheet metal": 1.5}
    assert request.outline == ((10, 4), (12, 20.5))
    assert problem.calendar.holidays == (date(2027, 12, 24),)
    assert problem.calendar.working_hours == ("Mon 06:00-22:00", "Wed 06:00-22:00")


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({"crew": "eight"}, "crew: must name each figure"),
        ({"crew": {"airframe": -1}}, "crew.airframe: must be at least 0, not -1"),
        ({"crew": dict.fromkeys("abcdefghijklmnopqrstu", 1)}, "more than the limit of 20 entries"),
        ({"outline": [[22, 0]]}, "outline[0][1]: must be at least 0.01, not 0"),
        ({"outline": [[22]]}, "outline: box 1 must be two numbers"),
        ({"service_hours": "3 days"}, "service_hours: must be hours"),
    ],
)
def test_the_fields_of_a_larger_site_are_refused_in_our_words(fields, error):
    with pytest.raises(InputError) as caught:
        read_record(Problem, _site_problem(**fields), "p.json")
    [found] = caught.value.errors
    assert error in found


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        ("Société Müller \u2013 €", "windows-1252"),
        ("Аэрофлот", "windows-1251"),
        ("Ολυμπιακή Αεροπορία", "windows-1253"),
        ("中国东方航空", "gb18030"),
        ("全日本空輸 エアライン", "cp932"),
    ],
)
def test_a_code_page_is_guessed_with_a_warning_or_named_without_one(words, encoding):
    text, warnings = f"id,customer\n1,{words}\n", []
    assert decode("a.csv", text.encode(encoding), encoding, warnings.append) == text
    assert decode("a.csv", text.encode(), encoding, warnings.append) == text
    assert not warnings
    assert decode("a.csv", text.encode(encoding), None, warnings.append) == text
    [warning] = warnings
    assert f'[input] encoding = "{encoding}"' in warning


def test_a_problem_in_a_code_page_is_read_with_a_warning(tmp_path):
    (tmp_path / "p.json").write_bytes(json.dumps(PROBLEM, ensure_ascii=False).encode("cp1252"))
    with pytest.warns(UnicodeWarning, match="read as windows-1252, which gives 'Süd'"):
        assert read_problem(tmp_path / "p.json").hangar.name == "Halle Süd"
