"""What fits the building, and what a problem may say."""

import pytest
from pydantic import ValidationError

from hangard.model.floor import misfit, shut_out_by
from tests.support import closure, hangar, keep_out, parked, problem, request


def test_an_aircraft_may_fill_the_floor_inside_the_buffer_exactly():
    assert misfit(request("a", width=55, length=50), hangar()) is None
    assert misfit(request("a", width=55.01, length=50), hangar())[0] == "hangar"


@pytest.mark.parametrize(
    ("areas", "shut_out"),
    [
        ([keep_out("pillar", 30, 40, 1, 1)], False),  # 20 m fit to its left exactly
        ([keep_out("pillar", 29, 40, 7, 1)], True),  # 19 m on either side, 9 m in front
        ([keep_out("office", 0, 0, 65, 28)], False),  # 22 m fit in front exactly
        ([keep_out("works", 0, 0, 65, 60, 0, 9999)], False),  # it ends
    ],
)
def test_only_keep_outs_without_an_end_shut_an_aircraft_out(areas, shut_out):
    assert bool(shut_out_by(request("a"), hangar(), areas)) == shut_out


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: problem(parked("a"), request("a")), "the id 'a' is used 2 times"),
        (lambda: closure("c", 2, 2), "'to' must be later than 'from'"),
        (lambda: hangar(timezone="Mars/Olympus"), "is not a time zone"),
        (lambda: request("a", reject_penalty=float("nan")), "finite"),
        (lambda: request("a", eta=2e6), "the year must be"),
    ],
)
def test_nonsense_is_refused(build, cause):
    with pytest.raises(ValidationError, match=cause):
        build()
