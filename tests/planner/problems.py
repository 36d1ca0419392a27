"""Seeded problems of any size in one hangar, each of which has a plan.

For small ones with every rule, of which some are impossible, see `tests/oracle/problems.py`.
"""

import random

from hangard.model.problem import Published
from tests.support import at, closure, hangar, keep_out, parked, problem, request


def random_problem(seed, extras=False, size=None):
    """A problem that the paper can express; with `extras`, one that uses everything else too."""
    rng = random.Random(seed)
    digits = rng.choice([0, 0, 2])

    def metres(low, high):
        return round(rng.uniform(low, high), digits)

    building = hangar(
        width=metres(45, 80),
        length=metres(40, 75),
        buffer=rng.choice([0, 1, 2.5, 5]),
        movement_gap_hours=rng.choice([0.1, 0.1, 0.5, 2, *([0] if extras else [])]),
        door_width=rng.choice([None, None, 30]) if extras else None,
    )
    inside = []
    for number in range(rng.randint(0, 3 if extras else 2)):
        width, length, edge = metres(12, 22), metres(12, 22), 0 if extras else building.buffer
        aircraft = parked(
            f"p{number}",
            x=round(rng.uniform(edge, building.width - width - edge) - 0.005, 2) + 0.01,
            y=round(rng.uniform(edge, building.length - length - edge) - 0.005, 2),
            remaining=rng.randint(0 if extras else 1, 30),
            etd=rng.randint(-5 if extras else 0, 35),
            width=width,
            length=length,
            departure_delay_penalty=rng.choice([0, 20, 60]),
        )
        crowded = any(_too_close(aircraft, other, building.buffer + 0.1) for other in inside)
        if extras or not (crowded or _near_wall(aircraft, building)):
            inside.append(aircraft)
    count = size or rng.randint(2, 6)
    requests = []
    for number in range(count):
        eta = rng.choice([rng.randint(0, 5 * count), round(rng.uniform(0, 5 * count), 1)])
        eta -= rng.choice([0, 0, 6]) if extras else 0
        service = rng.choice([rng.randint(3, 30), round(rng.uniform(3, 30), 1)])
        service = 0.25 if extras and rng.random() < 0.03 else service
        requests.append(
            request(
                f"r{number}",
                eta=eta,
                service=service,
                etd=eta + service + rng.choice([-2, 0, 3, 12]),
                width=metres(12, 36),
                length=metres(12, 33),
                reject_penalty=rng.choice([80, 300, 1000, rng.randint(100, 3000)]),
                arrival_delay_penalty=rng.choice([0, 10, 10, 30]),
                departure_delay_penalty=rng.choice([0, 20, 20, 60]),
            )
        )
    plain = problem(*inside, *requests, hangar=building)
    return _with_extras(plain, rng) if extras else plain


def _too_close(a, b, buffer):
    apart = max(
        b.x - a.x - a.width, a.x - b.x - b.width, b.y - a.y - a.length, a.y - b.y - b.length
    )
    return apart < buffer - 1e-4


def _has_a_place(entry, building, keep_outs):
    """It can wait for its turn, in front of or beside each keep-out that never ends."""
    lasting, buffer = [area for area in keep_outs if area.end is None], building.buffer
    for x in (buffer, *(area.x + area.width + buffer for area in lasting)):
        right = x + entry.width + buffer
        lane = [a for a in lasting if a.x < right - 1e-7 and x < a.x + a.width + buffer - 1e-7]
        front = max([0, *(area.y + area.length for area in lane)]) + entry.length + 2 * buffer
        if max(right - building.width, front - building.length) <= 1e-7:
            return entry.width <= (building.door_width or entry.width)
    return False


def _near_wall(aircraft, building):
    right, front = aircraft.x + aircraft.width, aircraft.y + aircraft.length
    margin = min(aircraft.x, aircraft.y, building.width - right, building.length - front)
    return margin < building.buffer


def _with_extras(plain, rng):
    building, span = plain.hangar, 5 * len(plain.requests) + 20
    closures = [
        closure(f"c{number}", start := rng.randint(-3, span), start + rng.randint(1, 12))
        for number in range(rng.choice([0, 0, 1, 3]))
    ]
    keep_outs = [
        keep_out(
            f"k{number}",
            rng.randint(0, int(building.width) - 5),
            rng.randint(0, int(building.length) - 5),
            rng.randint(2, 12),
            rng.randint(2, 12),
            rng.choice([None, start := rng.randint(-3, span), start]),
            rng.choice([None, end := start + rng.randint(1, 20), end]),
        )
        for number in range(rng.choice([0, 0, 1, 2]))
    ]
    requests = [
        entry.model_copy(update={"confirmed": rng.random() < 0.25})
        if _has_a_place(entry, building, keep_outs)
        else entry
        for entry in plain.requests
    ]
    published = [_published(entry, building, rng) for entry in requests if rng.random() < 0.7]
    return problem(
        *plain.parked,
        *requests,
        *closures,
        *keep_outs,
        hangar=building,
        last_movement=rng.choice([None, at(0), at(-0.05)]),
        published=rng.choice([[], published]),
        change_penalty=rng.choice([0, 50, 400]),
    )


def _published(entry, building, rng):
    if rng.random() < 0.25:
        return Published(id=entry.id, status="rejected")
    return Published(
        id=entry.id,
        status="accepted",
        x=rng.choice([building.buffer, round(building.width - entry.width - building.buffer, 2)]),
        y=rng.choice([building.buffer, round(building.length - entry.length - building.buffer, 2)]),
        roll_in=entry.eta + (at(rng.choice([0, 0, 4])) - at(0)),
        hold=rng.choice([None, None, "slot", "slot", "place"]),
    )
