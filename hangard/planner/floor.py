"""The hangar floor over time, filled one aircraft at a time."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterator

from hangard.planner.barren import Barren
from hangard.planner.instance import FOREVER, Area, Craft, Instance, Schedule, Slot

Stay = tuple[int, Craft, Slot]
"""A placed craft: its index, itself and its slot."""
LONG_SEARCH = 40
"""A search for a slot that looks at more movements than this is worth remembering."""


class Floor:
    """A schedule that answers where and when one more aircraft fits without moving the others."""

    def __init__(self, instance: Instance, schedule: Schedule = ()) -> None:
        self.instance = instance
        self.slots: list[Slot | None] = [None] * len(instance.crafts)
        self._moves: list[tuple[int, int]] = []  # (time, craft), sorted
        self._entries: list[tuple[int, Stay]] = []  # (roll-in, stay), sorted
        self._longest_stay = 0
        self._barren = Barren(instance)
        self._passed = 0  # movements that the search for a slot has looked at
        for index, slot in enumerate(schedule):
            if slot:
                self.place(index, slot)

    def place(self, index: int, slot: Slot) -> None:
        craft = self.instance.crafts[index]
        self.slots[index] = slot
        self._longest_stay = max(self._longest_stay, slot.roll_out - slot.roll_in)
        insort(self._entries, (slot.roll_in, (index, craft, slot)))
        for time in movement_times(craft, slot):
            self.reserve(index, time)

    def remove(self, index: int) -> Slot:
        craft, slot = self.instance.crafts[index], self.slots[index]
        assert slot is not None
        self.slots[index] = None
        del self._entries[bisect_left(self._entries, (slot.roll_in, (index,)))]
        for time in movement_times(craft, slot):
            self.release(index, time)
        return slot

    def reserve(self, index: int, time: int) -> None:
        """Keep other movements a gap away from this time."""
        insort(self._moves, (time, index))

    def release(self, index: int, time: int) -> None:
        self._barren.forget()
        del self._moves[bisect_left(self._moves, (time, index))]

    def movers(self, first: int, last: int) -> list[tuple[int, int]]:
        """The (time, craft) of each movement less than a gap from the span `first..last`."""
        gap, moves = self.instance.gap, self._moves
        return moves[bisect_left(moves, (first - gap + 1,)) : bisect_left(moves, (last + gap,))]

    def next_free(self, time: int) -> int:
        """The first time from `time` on at which an aircraft may move."""
        while True:
            time = self.instance.next_open(time)
            if not (near := self.movers(time, time)):
                return time
            time = near[-1][0] + self.instance.gap

    def stays(self, first: int, last: int) -> list[Stay]:
        """Those that are inside at some time strictly between the two, in order of roll-in."""
        entries = self._entries
        start, stop = (
            bisect_left(entries, (first - self._longest_stay,)),
            bisect_left(entries, (last,)),
        )
        return [stay for _, stay in entries[start:stop] if stay[2].roll_out > first]

    def leaving(self, craft: Craft, x: int, y: int, roll_in: int, not_before: int = 0) -> Slot:
        """The slot that ends as soon as the work is done and the way to the door is free."""
        slot = Slot(x, y, roll_in, max(roll_in + craft.service, not_before))
        while True:
            roll_out = self.next_free(max([slot.roll_out, *self._waits(craft, slot)]))
            if roll_out == slot.roll_out:
                return slot
            slot = Slot(x, y, roll_in, roll_out)

    def _waits(self, craft: Craft, slot: Slot) -> Iterator[int]:
        """When each aircraft or keep-out between this slot and the door is gone."""
        for _, other, theirs in self.stays(slot.roll_in, slot.roll_out):
            if theirs.roll_in >= slot.roll_in and blocks(craft, slot, other, theirs):
                yield theirs.roll_out
        if not craft.parked:
            for area in self.instance.keep_outs:
                if area.start < slot.roll_out < area.end < FOREVER and blocks(
                    craft, slot, area, area
                ):
                    yield area.end

    def clashes(self, craft: Craft, slot: Slot) -> list[int]:
        """The placed crafts that this slot runs into, blocks, or is blocked by."""
        stays = self.stays(slot.roll_in, slot.roll_out)
        return [index for index, other, theirs in stays if clash(craft, slot, other, theirs)]

    def admits(self, craft: Craft, slot: Slot) -> bool:
        """Whether the slot is clear of aircraft and keep-outs; its times must be free ones."""
        trespassing = any(trespass(craft, slot, area) for area in self.instance.keep_outs)
        return not trespassing and not self.clashes(craft, slot)

    def earliest_slot(self, craft: Craft, latest_in: int = FOREVER) -> Slot | None:
        """The first roll-in at which the craft fits, at the place with the least x + y."""
        latest_in, self._passed = min(latest_in, craft.latest_in), 0
        slots = (self._slot_at(craft, roll_in) for roll_in in self._chances(craft, latest_in))
        found = next(filter(None, slots), None)
        if self._passed > LONG_SEARCH:
            self._barren.note(craft, found.roll_in - 1 if found else latest_in)
        return found

    def _slot_at(self, craft: Craft, roll_in: int) -> Slot | None:
        seen, longest = roll_in, roll_in + craft.service
        while longest > seen:  # a stay that waiting lengthens meets more neighbours
            seen = longest
            for x, y in self._places(craft, roll_in, seen):
                slot = self.leaving(craft, x, y, roll_in)
                if self.admits(craft, slot):
                    return slot
                longest = max(longest, slot.roll_out)
        return None

    def _chances(self, craft: Craft, latest_in: int) -> Iterator[int]:
        """The free times at which a slot can open: the ETA, and after a movement or a keep-out."""
        ends = sorted(area.end for area in self.instance.keep_outs if area.end < FOREVER)
        time, barren = craft.earliest, self._barren.spans(craft)
        while (time := self.next_free(time)) <= latest_in:
            if barren and barren[-1].first <= time:
                time = max(time, barren.pop().last + 1)
                continue
            roomy = self._next_roomy(craft, time, barren[-1].first if barren else latest_in)
            if roomy > time:
                time = roomy
                continue
            yield time
            self._passed += 1
            move, end = bisect_left(self._moves, (time + 1,)), bisect_right(ends, time)
            later = [at for at, _ in self._moves[move : move + 1]] + ends[end : end + 1]
            if not later:
                return
            time = min(later)

    def _next_roomy(self, craft: Craft, time: int, latest: int) -> int:
        """Skip quickly over the time in which requests cover too much floor to leave room."""
        instance = self.instance
        room = (instance.right - instance.left) * (instance.front - instance.back)
        room -= craft.width * craft.length
        room -= sum(c.width * c.length for _, c, _ in self.stays(time, time + 1) if not c.parked)
        for move in range(bisect_left(self._moves, (time + 1,)), len(self._moves)):
            if room >= 0 or time > latest:
                break
            time, index = self._moves[move]
            self._passed += 1
            other, slot = instance.crafts[index], self.slots[index]
            if slot and not other.parked:
                room += other.width * other.length * (1 if time == slot.roll_out else -1)
        return time

    def _places(self, craft: Craft, roll_in: int, until: int) -> list[tuple[int, int]]:
        """The places against a wall or a neighbour that it can roll to, by least x + y."""
        ready = roll_in + craft.service
        stays = self.stays(roll_in, until)
        areas = [area for area in self.instance.keep_outs if area.end > roll_in]
        edges = {slot.x + other.width for _, other, slot in stays} | {a.x + a.width for a in areas}
        places = set()
        for x in {craft.x_min} | {edge for edge in edges if craft.x_min < edge <= craft.x_max}:
            least, most = craft.y_min, craft.y_max
            for _, other, slot in stays:
                if slot.roll_in < ready and slot.x < x + craft.width and x < slot.x + other.width:
                    if slot.roll_in > roll_in:  # it will stand in front
                        most = min(most, slot.y - craft.length)
                    elif slot.roll_out >= ready:  # it stands behind
                        least = max(least, slot.y + other.length)
                    else:  # it would be blocked
                        most = -FOREVER
            fronts = (least, *(area.y + area.length for area in areas))
            places |= {(x, y) for y in fronts if least <= y <= most}
        return sorted(places, key=lambda place: (sum(place), place[1]))


def movement_times(craft: Craft, slot: Slot) -> tuple[int, ...]:
    return (slot.roll_out,) if craft.parked else (slot.roll_in, slot.roll_out)


def in_one_lane(craft: Craft, slot: Slot, other: Craft | Area, theirs: Slot | Area) -> bool:
    return theirs.x < slot.x + craft.width and slot.x < theirs.x + other.width


def blocks(craft: Craft, slot: Slot, other: Craft | Area, theirs: Slot | Area) -> bool:
    """Whether the other stands between this slot and the door."""
    return slot.y + craft.length <= theirs.y and in_one_lane(craft, slot, other, theirs)


def clash(craft: Craft, slot: Slot, other: Craft, theirs: Slot) -> bool:
    """Whether two that are inside together break a rule. `Instance.waits` rules two parked."""
    if (craft.parked and other.parked) or not in_one_lane(craft, slot, other, theirs):
        return False
    if slot.y + craft.length <= theirs.y:
        return theirs.roll_in < slot.roll_in or slot.roll_out < theirs.roll_out
    if theirs.y + other.length <= slot.y:
        return slot.roll_in < theirs.roll_in or theirs.roll_out < slot.roll_out
    return True


def trespass(craft: Craft, slot: Slot, area: Area) -> bool:
    """Whether the slot stands in the keep-out or rolls through it. The parked are exempt."""
    if craft.parked or not in_one_lane(craft, slot, area, area) or area.y + area.length <= slot.y:
        return False
    if slot.y + craft.length <= area.y:
        return area.start < slot.roll_in < area.end or area.start < slot.roll_out < area.end
    return slot.roll_in < area.end and area.start < slot.roll_out
