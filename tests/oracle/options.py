"""The ways to accept one aircraft: a hangar, a heading, and ranges for its place and roll-in."""

from dataclasses import dataclass, replace
from itertools import product
from math import inf
from typing import NamedTuple

from hangard.model.problem import Aircraft, Parked
from tests.oracle.clock import whole_seconds


def units(metres):
    """Half nanometres: whole numbers, also for a box that is centred on an aircraft's axis."""
    return 2 * round(metres * 10**9)


TOLERANCE = units(1e-4)


class Box(NamedTuple):
    """A rectangle, measured from its aircraft's corner."""

    left: int
    right: int
    back: int
    front: int


@dataclass(frozen=True, eq=False)
class Option:
    aircraft: Aircraft
    hangar: int
    heading: str
    boxes: tuple[Box, ...]
    wing: Box
    work: int
    ranges: dict  # the least and the most of "x", "y" and "in"
    deadlines: tuple  # for "in" and "out": the key, when it is due, and the price of an hour
    price: float = 0

    @property
    def id(self):
        return self.aircraft.id

    @property
    def parked(self):
        return isinstance(self.aircraft, Parked)

    def at(self, slot, roll_in, slack):
        """This option, narrowed to what a pin or a published slot gives; None if it differs."""
        ranges = dict(self.ranges)
        for key, metres in (("x", slot.x), ("y", slot.y)):
            if metres is not None:
                ranges[key] = _within(ranges[key], units(metres) - slack, units(metres) + slack)
        if roll_in is not None:
            ranges["in"] = _within(ranges["in"], roll_in, roll_in)
        possible = all(least <= most for least, most in ranges.values())
        return replace(self, ranges=ranges) if possible else None


def _within(span, least, most):
    return max(span[0], least), min(span[1], most)


def _option(aircraft, clock, hangar, heading, work, ranges):
    bands = list(aircraft.outline or [(aircraft.length, aircraft.width)])
    if heading == "tail_in":
        bands.reverse()
    boxes, back, axis = [], 0, units(aircraft.width) // 2
    for length, width in bands:
        half = units(width) // 2
        boxes.append(Box(axis - half, axis + half, back, back := back + units(length)))
    wing = max(boxes, key=lambda box: box.right - box.left)
    deadlines = [("out", clock.seconds(aircraft.etd), aircraft.departure_delay_penalty)]
    if not isinstance(aircraft, Parked):
        deadlines.append(("in", clock.seconds(aircraft.eta), aircraft.arrival_delay_penalty))
    return Option(aircraft, hangar, heading, tuple(boxes), wing, work, ranges, tuple(deadlines))


def parked_option(aircraft, problem, clock):
    ranges = {"x": (units(aircraft.x),) * 2, "y": (units(aircraft.y),) * 2, "in": (0, 0)}
    hangar, work = problem.hangar_number(aircraft.hangar), whole_seconds(aircraft.remaining_hours)
    return _option(aircraft, clock, hangar, aircraft.heading or "nose_in", work, ranges)


def request_options(request, problem, clock, slack):
    """The ways to accept a request, and the price of rejecting it, which may be infinite."""
    options = list(_anywhere(request, problem, clock, slack))
    rejection = inf if request.confirmed or request.pin else request.reject_penalty
    if pin := request.pin:
        options = [
            option.at(pin, clock.seconds(pin.roll_in), slack)
            for option in options
            if pin.heading in (None, option.heading)
            and (pin.hangar is None or problem.hangar_number(pin.hangar) == option.hangar)
        ]
        options = list(filter(None, options))
    old = next((old for old in problem.published if old.id == request.id), None)
    if not old or old.status == "parked":
        return options, rejection
    changed = [replace(option, price=problem.change_penalty) for option in options]
    if old.status == "rejected":
        return changed, rejection

    def there(options, roll_in):
        mode = problem.hangar_number(old.hangar), old.heading or "nose_in"
        narrowed = (o.at(old, roll_in, slack) for o in options if (o.hangar, o.heading) == mode)
        return list(filter(None, narrowed))

    unchanged = there(options, clock.seconds(old.roll_in))
    hold = None if pin and is_outranked(old, pin, problem) else old.hold
    if hold == "slot":
        return unchanged, inf
    if hold == "place":
        changed = there(changed, None)
    return unchanged + changed, rejection + problem.change_penalty


def is_outranked(old, pin, problem):
    """Whether a pin contradicts what is held."""
    return (
        (old.hold == "slot" and pin.roll_in not in (None, old.roll_in))
        or pin.heading not in (None, old.heading or "nose_in")
        or problem.hangar_number(pin.hangar or old.hangar) != problem.hangar_number(old.hangar)
        or any(
            pinned is not None and abs(units(pinned) - units(held)) > TOLERANCE
            for pinned, held in ((pin.x, old.x), (pin.y, old.y))
        )
    )


def _anywhere(request, problem, clock, slack):
    work = max(1, whole_seconds(request.service_hours))
    site = enumerate(problem.all_hangars)
    for (number, hangar), heading in product(site, ("nose_in", "tail_in")):
        buffer = units(hangar.buffer) - slack
        ranges = {
            "x": (buffer, units(hangar.width) - units(request.width) - buffer),
            "y": (buffer, units(hangar.length) - units(request.length) - buffer),
            "in": (max(0, clock.seconds(request.eta)), inf),
        }
        if (
            heading in (hangar.headings or ["nose_in"])
            and (not request.hangars or hangar.name in request.hangars)
            and request.width <= (hangar.door_width or inf)
            and (request.height or 0) <= (hangar.door_height or inf)
            and all(least <= most for least, most in ranges.values())
        ):
            yield _option(request, clock, number, heading, work, ranges)
