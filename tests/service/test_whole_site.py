"""A site of three hangars, with shifts and crews, through the real daemon."""

import signal
import time
from datetime import timedelta
from functools import partial

from tests.service import launcher
from tests.service.sites import ACH
from tests.support import NOW, at

HANGARS = """
[[hangars]]
name = "North"
width = 70
length = 60
buffer = 2
timezone = "Europe/Zurich"
headings = ["nose_in", "tail_in"]
footprints = "outlines"

[[hangars]]
name = "South"
width = 45
length = 70
buffer = 2
footprints = "outlines"
"""
PAINT_SHOP = '[[hangars]]\nname = "Paint"\nwidth = 36\nlength = 36\nbuffer = 2\n'
HOURS_AND_PEOPLE = """
[calendar]
working_hours = ["Mon-Fri 06:00-22:00"]
towing_hours = ["Mon-Sat 05:00-23:00"]
country = "CH-ZH"

[trades]
airframe = 12
paint = 4
"""


def when(hours):
    return at(hours).isoformat()


def visit(name, day, days, **fields):
    terms = {"aircraft_type": "GLF6", "eta": when(24 * day + 7), "service_days": days}
    return {"type": "request", "id": name, "reject_penalty": 20_000} | terms | fields


def bookings():
    floor = {"hangars": ["North", "South"], "crew": {"airframe": 4}, "tow_aside_penalty": 100}
    paint = {"hangars": ["Paint"], "labour_hours": {"paint": 96}}
    return [
        *(
            visit(f"check {n}", day, 3 + n % 4, **floor)
            for n, day in enumerate((0, 1, 2, 9, 10, 16, 23))
        ),
        visit("first coat", 0, 2, **paint),
        visit("pinned", 3, 2, **paint),
        {"type": "pin", "id": "pinned", "roll_in": when(24 * 3 + 7), "hangar": "Paint"},
        {
            "type": "absence",
            "id": "course",
            "trade": "airframe",
            "people": 6,
            "from": when(24 * 8),
            "to": when(24 * 12),
        },
    ]


def test_a_month_with_overruns_an_absence_and_a_broken_pin_has_only_valid_plans(site):
    offset = site.folder / "offset"

    def report(name, now, messages):
        offset.write_text(str(now.timestamp() - time.time()))
        site.drop(name, [message | {"at": now.isoformat()} for message in messages])
        assert site.receipt(name)["errors"] == []
        return site.plan_where(lambda plan: name in {source.file for source in plan.messages})

    site.configure(ACH, HOURS_AND_PEOPLE, HANGARS + PAINT_SHOP)
    offset.write_text(str(NOW.timestamp() - time.time()))
    site.start(partial(launcher.clock_set_by, offset))
    plan, done = report("bookings.json", NOW, bookings()), []
    while plan.movements:
        move = plan.movements[0]
        messages = [{"type": move.kind.replace("roll", "rolled"), "id": move.id}]
        if move.kind == "roll_in" and move.id in ("first coat", "check 1", "check 4"):
            messages.append({"type": "progress", "id": move.id, "remaining_hours": 80})
        done.append(move)
        plan = report(f"{len(done)}.json", move.at, messages)

    assert len(done) == 18 and done[-1].at - NOW > timedelta(days=28)
    assert {move.hangar for move in done} >= {"North", "Paint"}
    alerts = {alert.kind for plan in site.valid_plans() for alert in plan.alerts}
    assert {"overrun", "pin_broken"} <= alerts


def test_a_hangar_that_is_in_use_is_not_dropped_by_a_reload_or_a_restart(site):
    site.configure(ACH, hangar=HANGARS + PAINT_SHOP)
    parked = {"type": "rolled_in", "id": "a", "hangar": "Paint", "x": 2, "y": 2}
    site.drop("a.json", [visit("a", 0, 2), parked])
    site.start().plan_with("a")
    site.configure(ACH, hangar=HANGARS)
    site.signal(signal.SIGHUP)
    cause = "the hangar 'Paint' is missing, but still in use by 'a'"
    assert cause in site.fault("config")
    site.stop()
    site.log.unlink()
    assert site.once() == 2
    assert cause in site.log.read_text()
    site.configure(ACH, hangar=HANGARS + PAINT_SHOP)
    assert site.once() == 0
    assert site.latest().visits[0].hangar == "Paint"
