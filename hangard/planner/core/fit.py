"""Whether an aircraft can enter even an empty hangar."""

from typing import Literal

from hangard.model.problem import Aircraft, Hangar
from hangard.planner.core.units import room, size


def misfit(aircraft: Aircraft, hangar: Hangar) -> tuple[Literal["hangar", "door"], str] | None:
    """Why it cannot: the kind of cause, and the same in words."""
    margin = 2 * size(hangar.buffer)
    too_wide = size(aircraft.width) + margin > room(hangar.width)
    if too_wide or size(aircraft.length) + margin > room(hangar.length):
        width, length = (max(0, wall - 2 * hangar.buffer) for wall in (hangar.width, hangar.length))
        return "hangar", (
            f"it measures {aircraft.width:g} x {aircraft.length:g} m, and the floor inside "
            f"the buffer is {width:g} x {length:g} m"
        )
    if hangar.door_width and aircraft.width > hangar.door_width:
        span, door = aircraft.width, hangar.door_width
        return "door", f"its span is {span:g} m, and the door is {door:g} m wide"
    if hangar.door_height and aircraft.height and aircraft.height > hangar.door_height:
        tail, door = aircraft.height, hangar.door_height
        return "door", f"its tail is {tail:g} m high, and the door {door:g} m"
    return None
