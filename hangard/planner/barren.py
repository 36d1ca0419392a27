"""A memory of fruitless searches for a slot, without which an overbooked hangar is quadratic."""

from typing import NamedTuple

from hangard.planner.instance import Craft, Instance


class Span(NamedTuple):
    """No aircraft at least this wide and long, and with this much work, can roll in then."""

    first: int
    last: int
    width: int
    length: int
    service: int

    def rules_out(self, craft: "Craft | Span") -> bool:
        smaller = self.width <= craft.width and self.length <= craft.length
        return smaller and self.service <= craft.service


class Barren:
    """What it knows stays true while aircraft are added to a floor, but not once one is removed."""

    def __init__(self, instance: Instance) -> None:
        self._walls = instance.left, instance.right, instance.back, instance.front
        self._spans: list[Span] = []

    def spans(self, craft: Craft) -> list[Span]:
        """The spans that the craft need not search, the latest first."""
        ahead = (span for span in self._spans if span.last >= craft.earliest)
        return sorted((span for span in ahead if span.rules_out(craft)), reverse=True)

    def note(self, craft: Craft, last: int) -> None:
        """The craft has no slot from its earliest roll-in to this time."""
        reach = craft.x_min, craft.x_max + craft.width, craft.y_min, craft.y_max + craft.length
        if reach != self._walls:
            return  # it was held to one place, which says nothing of the others
        new = Span(craft.earliest, last, craft.width, craft.length, craft.service)
        self._spans = [
            old
            for old in self._spans
            if old.first < new.first or old.last > new.last or not new.rules_out(old)
        ]
        self._spans.append(new)

    def forget(self) -> None:
        self._spans.clear()
