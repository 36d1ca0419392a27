import csv

import pytest

from hangard.operations.aircraft_types import Dimensions, UnknownTypeError, built_in
from hangard.operations.settings import Settings
from tests.support import SHARED, hangar, needs_shared


def site(**aircraft_types):
    return Settings(hangar=hangar(), aircraft_types=aircraft_types)


def test_a_site_overrides_one_figure_and_keeps_the_others():
    expected = Dimensions(width=34.1, length=37.58, height=12.07)
    assert site(a320={"width": 34.1}).dimensions("A320") == expected
    assert site().dimensions("a320").width == 35.81


def test_a_site_adds_a_type():
    assert site(X1={"width": 9, "length": 8}).dimensions("x1") == Dimensions(width=9, length=8)


@pytest.mark.parametrize(("code", "meant"), [("GLF-6", "GLF6"), ("GLIDR", "GLIDER")])
def test_an_unknown_type_suggests_the_nearest(code, meant):
    with pytest.raises(UnknownTypeError, match=f"did you mean '{meant}'"):
        site(glider={"width": 18, "length": 7}).dimensions(code)


def test_a_type_like_no_other_is_told_what_to_give():
    with pytest.raises(UnknownTypeError, match="aircraft type; give 'width' and 'length'"):
        site().dimensions("Zeppelin")


@needs_shared
def test_the_built_in_figures_are_those_of_the_source():
    rows = csv.DictReader((SHARED / "aircraft-types.csv").read_text().splitlines())
    assert built_in() == {
        row["type"]: Dimensions(width=row["span"], length=row["length"], height=row["height"])
        for row in rows
    }
