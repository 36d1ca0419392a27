"""Seeded weeks of a site with three hangars, through the real daemon and all its engines."""

import json
import os
import time
from datetime import UTC, datetime, timedelta
from functools import partial
from random import Random

from tests.service import launcher
from tests.service.sites import wait_for

DAYS = int(os.environ.get("HANGARD_REPLAY_DAYS", "4"))
START = datetime(2027, 3, 22, 4, tzinfo=UTC)  # a Monday; the clocks change on the Sunday after
HANGARS = "".join(
    f'[[hangars]]\nname = "{name}"\nwidth = {width}\nlength = {length}\nbuffer = 3\n'
    'timezone = "Europe/Berlin"\nmovement_gap_hours = 0.5\n'
    for name, width, length in (("North", 85, 50), ("South", 64, 66), ("Paint", 44, 47))
)
RULES = """
[calendar]
working_hours = ["Mon-Fri 06:00-22:00", "Sat 08:00-16:00"]
towing_hours = ["Mon-Sat 05:00-23:00"]
country = "DE-BY"
[trades]
airframe = 18
avionics = 5
[penalties]
reject = 50000
"""


def on_day(days):
    return START + timedelta(days=days)


def bookings(random):
    """Each request with the time at which it is sent, a few days ahead."""
    for number in range(3 * DAYS // 2):
        eta = on_day(number / 1.5 + random.uniform(0.1, 0.5))
        message = {
            "type": "request",
            "id": f"WO-{number}",
            "aircraft_type": random.choice(["A320", "737-800", "E190", "ATR 72-600", "G650"]),
            "eta": eta,
            "service_hours": random.randint(8, 30),
            "crew": {"airframe": random.randint(3, 7), "avionics": random.choice([0, 1, 1.5])},
            "hangars": [["Paint"], ["North"], ["South"], ["North", "South"]][number % 4],
        }
        yield max(START, eta - timedelta(days=4)), message


class Floor:
    """People who send their news when it is due, and tow as the latest plan says."""

    def __init__(self, site):
        self.site, self.offset, self.now, self.files = site, site.folder / "offset", START, 0
        self.set_clock(START)

    def set_clock(self, moment):
        self.now = max(self.now, moment)
        staged = self.offset.with_suffix(".new")
        staged.write_text(str(self.now.timestamp() - time.time()))
        staged.rename(self.offset)

    def send(self, moment, messages):
        """Returns the plan that answers these messages, once its solve has ended."""
        self.set_clock(moment + timedelta(seconds=1))
        self.files += 1
        name, staged = f"{self.files}.json", self.site.folder / "staged"
        staged.write_text(json.dumps(messages, default=datetime.isoformat))
        os.utime(staged, (self.now.timestamp(), self.now.timestamp()))
        staged.rename(self.site.inbox / name)
        assert self.site.receipt(name)["errors"] == []
        wait_for(lambda: self._is_answered(name))
        self.now = datetime.fromtimestamp(time.time() + float(self.offset.read_text()), UTC)
        return self.site.latest()

    def _is_answered(self, name):
        lines = self.site.log.read_text().partition(f'"file": "{name}"')[2]
        return '"solved"' in lines.partition('"solving"')[2] and not self.site.health().solving

    def report(self, plan, movement):
        message = {"id": movement.id, "at": movement.at}
        if movement.kind == "roll_out":
            return message | {"type": "rolled_out"}
        visit = next(visit for visit in plan.visits if visit.id == movement.id)
        return message | {"type": "rolled_in"} | visit.model_dump(include={"hangar", "x", "y"})


def test_weeks_of_overruns_an_absence_and_a_broken_pin_give_only_valid_plans(site):
    """HANGARD_REPLAY_DAYS=31 gives the whole month."""
    random, floor = Random(11), Floor(site)
    site.configure("time_limit_seconds = 0.3", RULES, HANGARS)
    site.start(partial(launcher.clock_set_by, floor.offset), launcher.quick_to_publish)
    pinned = {"type": "request", "id": "pinned", "aircraft_type": "E190", "service_hours": 10}
    pin = {"type": "pin", "id": "pinned", "hangar": "North", "x": 50, "y": 5}
    away = {"type": "absence", "id": "course", "trade": "airframe", "people": 8}
    leak = {"type": "keep_out", "id": "leak", "hangar": "North", "x": 50, "y": 5}
    news = [
        (START, [pinned | {"eta": on_day(3.2)}, pin | {"roll_in": on_day(3.2)}]),
        (on_day(0.6), [away | {"from": on_day(1), "to": on_day(3)}]),
        (on_day(2), [leak | {"width": 9, "length": 9, "from": on_day(2), "to": on_day(3.5)}]),
        *((moment, [message]) for moment, message in bookings(random)),
    ]
    plan, overruns = site.latest(), 0
    while True:
        news.sort(key=lambda item: item[0])
        movement = plan.movements[0] if plan.movements else None
        if news and (not movement or news[0][0] <= movement.at):
            plan = floor.send(*news.pop(0))
        elif movement and movement.at < on_day(DAYS):
            message = floor.report(plan, movement)
            if movement.kind == "roll_out" and (overruns == 0 or random.random() < 0.25):
                overruns += 1
                hours = random.randint(2, 20)
                message |= {"type": "progress", "remaining_hours": hours}
            plan = floor.send(movement.at, [message])
        else:
            break
    assert site.stop() == 0

    plans = site.valid_plans()
    assert site.events("fault") == site.events("solver failed") == []
    assert not any(plan.solver.faults for plan in plans)
    assert {"overrun", "pin_broken"} <= {alert.kind for plan in plans for alert in plan.alerts}
    assert any(plan.problem.absences for plan in plans)
    assert {v.hangar for plan in plans for v in plan.visits} >= {"North", "South", "Paint"}
    assert len({a.id for plan in plans for a in plan.problem.parked}) > DAYS / 2
