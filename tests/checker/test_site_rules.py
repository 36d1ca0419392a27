"""Hours, crews, hangars, pins, outlines and towing aside: each rule on its edge, and broken."""

from datetime import UTC, datetime

import pytest

from hangard import check
from hangard.model.plan import Cost
from tests.checker.plans import faults, held, plan, rejected, roll_in, roll_out, standing, stay
from tests.support import absence, at, closure, hangar, keep_out, parked, problem, request

A, B = request("a"), request("b")
DAYS = {"working_hours": ["Mon-Fri 06:00-14:00"]}
TOWING = {"towing_hours": ["Mon-Fri 06:00-16:00"]}
TWO = [hangar(name="North"), hangar(name="South")]
FOUR = {"trades": {"airframe": 4}}
A3, B2 = request("a", crew={"airframe": 3}), request("b", crew={"airframe": 2})
EITHER_WAY = hangar(headings=["nose_in", "tail_in"])
NO_GAP = hangar(movement_gap_hours=0, length=90, width=70)

DART = {"outline": [[12, 4], [10, 20]]}
DARTS = request("a", **DART), request("b", service=5, **DART)
WAIST = request("a", outline=[[2, 20], [18, 2], [2, 20]])

P, Q = parked("p"), parked("q", y=32, remaining=20, tow_aside_penalty=100)
TOWED = standing("p"), standing("q", y=32, end=20)
LINKS = P, parked("q", x=25, y=32, remaining=20, tow_aside_penalty=100)
LAST = {"x": 45, "y": 59, "remaining": 15}
CHAIN = standing("p"), standing("q", x=25, y=32, end=20), standing("r", x=45, y=59, end=15)


def chain(*towed, price=150):
    given = problem(*LINKS, parked("r", **LAST, tow_aside_penalty=price), hangar=NO_GAP)
    moves = [roll_out("p", 10, *towed), roll_out("r", 15), roll_out("q", 20)]
    return plan(given, *CHAIN, movements=moves)


def nested(*moves):
    return plan(problem(A, B, hangar=NO_GAP), stay("a"), stay("b", y=32), movements=moves)


def in_turn(*moves):
    visits = stay("a"), stay("b", start=10, end=20)
    moves = [roll_in("a", 0), *moves, roll_out("b", 20)]
    return plan(problem(A, B, hangar=NO_GAP), *visits, movements=moves)


def spring_night(end):
    """The shift from Saturday 22:00 has seven hours, since the clocks go forward."""
    saturday = (datetime(2027, 3, 27, 21, tzinfo=UTC) - at(0)).total_seconds() / 3600
    given = problem(
        request("a", eta=saturday, service=8),
        hangar=hangar(timezone="Europe/Berlin"),
        calendar={"working_hours": ["Mon-Sun 22:00-06:00"]},
    )
    return plan(given, stay("a", start=saturday, end=saturday + end))


VALID = {
    "work over two shifts": plan(problem(A, calendar=DAYS), stay("a", end=32)),
    "work through a clock change": spring_night(24),
    "on both ends of a towing window": plan(
        problem(A, calendar=TOWING), stay("a", start=6, end=16)
    ),
    "around the clock": plan(
        problem(request("a", around_the_clock=True), calendar=DAYS | TOWING), stay("a")
    ),
    "a pinned roll-in at night": plan(
        problem(request("a", pin={"roll_in": at(0)}), calendar=TOWING), stay("a")
    ),
    "a pin outranks a freeze": plan(
        problem(request("a", pin={"x": 9}), published=held("slot")), stay("a", x=9)
    ),
    "a crew is free while its aircraft waits": plan(
        problem(A3, B2, **FOUR), stay("a", end=30), stay("b", x=30, start=10, end=20)
    ),
    "parked aircraft alone overdraw a trade": plan(
        problem(parked("p", crew={"airframe": 5}), A, **FOUR),
        standing("p"),
        stay("a", x=30, end=11),
    ),
    "one spot and one second in two hangars": plan(
        problem(A, B, hangars=TWO), stay("a", hangar="North"), stay("b", hangar="South")
    ),
    "another hangar's closure and keep-out": plan(
        problem(
            A,
            closure("c", 9, 11, hangar="North"),
            keep_out("k", 5, 5, 9, 9, hangar="North"),
            hangars=TWO,
        ),
        stay("a", hangar="South"),
    ),
    "staggered wings": plan(problem(*DARTS), stay("a"), stay("b", x=22, y=20, start=1, end=6)),
    "a nose beside a keep-out": plan(problem(DARTS[0], keep_out("k", 0, 0, 8, 12)), stay("a")),
    "a chain towed aside": chain("r", "q"),
    "towing aside, with no list of movements": plan(
        problem(P, Q), *TOWED, cost=Cost(total=100, towing=100)
    ),
    "a lane filled and emptied in a second": nested(
        roll_in("a", 0), roll_in("b", 0), roll_out("b", 10), roll_out("a", 10)
    ),
    "a place handed over in a second": in_turn(roll_out("a", 10), roll_in("b", 10)),
}

BROKEN = [
    (
        "work",
        "a leaves before its work is done",
        plan(problem(A, calendar=DAYS), stay("a", end=31.99)),
    ),
    ("work", "a leaves before its work is done", spring_night(23.99)),
    (
        "work",
        "a leaves before its work is done",
        plan(problem(A, calendar=DAYS | {"holidays": ["2027-01-05"]}), stay("a", end=55)),
    ),
    (
        "towing_hours",
        "a rolls in outside the towing hours",
        plan(problem(A, calendar=TOWING), stay("a", start=5.99, end=16)),
    ),
    (
        "towing_hours",
        "a rolls out outside the towing hours",
        plan(problem(request("a", pin={"roll_in": at(0)}), calendar=TOWING), stay("a", end=17)),
    ),
    (
        "crew",
        "too few airframe for a, b: 5 are needed or away, of 4",
        plan(
            problem(A3, B2, hangars=TWO, **FOUR),
            stay("a", hangar="North"),
            stay("b", hangar="South", start=9.99, end=20),
        ),
    ),
    (
        "crew",
        "too few airframe for a: 4.5 are needed or away, of 4",
        plan(problem(A3, absence("course", "airframe", 1.5, 4, 5), **FOUR), stay("a")),
    ),
    (
        "listing",
        "a names no hangar, and the site has several",
        plan(problem(A, hangars=TWO), stay("a")),
    ),
    (
        "listing",
        "a is in West, which is not a hangar of the site",
        plan(problem(A, hangars=TWO), stay("a", hangar="West")),
    ),
    (
        "hangar",
        "a is in North, which it cannot use",
        plan(problem(request("a", hangars=["South"]), hangars=TWO), stay("a", hangar="North")),
    ),
    (
        "parked",
        "p is parked and was moved",
        plan(problem(parked("p", hangar="North"), hangars=TWO), standing("p", hangar="South")),
    ),
    ("parked", "p is parked and was moved", plan(problem(P), standing("p", heading="tail_in"))),
    (
        "closure",
        "a moves in closure c",
        plan(problem(A, closure("c", 9, 11), hangars=TWO), stay("a", hangar="South")),
    ),
    (
        "movement_gap",
        "a and the last reported movement move within the movement gap",
        plan(problem(A, hangars=[hangar(name="North", last_movement=at(0.05))]), stay("a")),
    ),
    ("pin", "a is pinned but rejected", plan(problem(request("a", pin={"x": 5})), rejected("a"))),
    (
        "pin",
        "a does not keep its pinned roll-in and y",
        plan(problem(request("a", pin={"roll_in": at(1), "x": 5, "y": 6})), stay("a")),
    ),
    (
        "pin",
        "a does not keep its pinned hangar and heading",
        plan(
            problem(request("a", pin={"hangar": "South", "heading": "tail_in"}), hangars=TWO),
            stay("a", hangar="North"),
        ),
    ),
    (
        "frozen",
        "a is frozen but does not keep its roll-in and place",
        plan(problem(A, published=held("slot"), hangars=TWO), stay("a", hangar="South")),
    ),
    (
        "frozen",
        "a does not keep the place that is held for it",
        plan(problem(A, published=held("place", heading="tail_in"), hangar=EITHER_WAY), stay("a")),
    ),
    (
        "cost",
        "cost.changes is stated as 0.00 but is 50.00",
        plan(
            problem(A, published=held(None), change_penalty=50, hangar=EITHER_WAY),
            stay("a", heading="tail_in"),
            cost=Cost(total=0, changes=0),
        ),
    ),
    (
        "heading",
        "a stands tail in, which its hangar does not allow",
        plan(problem(A), stay("a", heading="tail_in")),
    ),
    (
        "buffer",
        "a and b are closer than the buffer",
        plan(problem(*DARTS), stay("a"), stay("b", x=21.9, y=20, start=1, end=6)),
    ),
    (
        "buffer",
        "a and b are closer than the buffer",  # b fits in the waist, but cannot get there
        plan(
            problem(WAIST, request("b", service=5, width=4, length=4)),
            stay("a"),
            stay("b", x=22, y=14, start=1, end=6),
        ),
    ),
    (
        "keep_out",
        "a stands in keep-out k",
        plan(
            problem(DARTS[0], keep_out("k", 0, 0, 8, 12), hangar=EITHER_WAY),
            stay("a", heading="tail_in"),
        ),
    ),
    (
        "keep_out",
        "q is towed aside through keep-out k",
        plan(problem(P, Q, keep_out("k", 5, 58, 2, 2, 9, 11)), *TOWED, cost=Cost(total=100)),
    ),
    ("blocking", "r blocks the roll-out of p", chain("q", price=None)),
    (
        "cost",
        "cost.total is stated as 0.00 but is 100.00",
        plan(problem(P, Q), *TOWED, cost=Cost(total=0)),
    ),
    (
        "movements",
        "the roll-out of p lists q to be towed aside, but needs q, r",
        chain("q", price=0),
    ),
    (
        "movements",
        "the roll-out of p has q towed out before r, which is in front of it",
        chain("q", "r"),
    ),
    (
        "movements",
        "the roll-out of a names North, which is not the visit's hangar",
        plan(
            problem(A, hangars=TWO),
            stay("a", hangar="South"),
            movements=[roll_in("a", 0, hangar="South"), roll_out("a", 10, hangar="North")],
        ),
    ),
    (
        "movements",
        "the roll-in of a must come before the roll-in of b, in the same second",
        nested(roll_in("b", 0), roll_in("a", 0), roll_out("b", 10), roll_out("a", 10)),
    ),
    (
        "movements",
        "the roll-out of b must come before the roll-out of a, in the same second",
        nested(roll_in("a", 0), roll_in("b", 0), roll_out("a", 10), roll_out("b", 10)),
    ),
    (
        "movements",
        "the roll-out of a must come before the roll-in of b, in the same second",
        in_turn(roll_in("b", 10), roll_out("a", 10)),
    ),
]


@pytest.mark.parametrize("name", VALID)
def test_a_plan_on_the_edge_of_a_rule_passes(name):
    assert faults(VALID[name]) == []


@pytest.mark.parametrize(("rule", "text", "broken"), BROKEN, ids=[text for _, text, _ in BROKEN])
def test_a_broken_rule_is_named(rule, text, broken):
    assert [(violation.rule, violation.text) for violation in check(broken)] == [(rule, text)]


def test_a_time_at_the_end_of_the_calendar_is_judged_like_any_other():
    late = stay("a", start=6).model_copy(update={"roll_out": datetime(9999, 12, 26, tzinfo=UTC)})
    found = faults(plan(problem(A, calendar=DAYS | TOWING), late))
    assert found == ["a rolls out outside the towing hours"]
