"""Why a visit is rejected or late, worked out from the finished schedule."""

from collections.abc import Iterator, Sequence
from typing import Literal

from hangard.model.floor import misfit
from hangard.model.plan import Cause
from hangard.model.problem import Problem
from hangard.planner import obstacles
from hangard.planner.floor import Floor
from hangard.planner.instance import Craft, Slot, seconds
from hangard.planner.obstacles import Obstacles

Affects = Literal["acceptance", "roll_in", "roll_out"]
Ground = tuple[Cause, str]
"""A cause, and the same in words."""


class Explainer:
    def __init__(self, problem: Problem, floor: Floor) -> None:
        self._problem = problem
        self._aircraft = problem.aircraft
        self._floor = floor

    def explain(self, index: int) -> tuple[str | None, tuple[Cause, ...] | None]:
        """The reason in words and as fields; None for a visit that is accepted and on time."""
        craft, slot = self._floor.instance.crafts[index], self._floor.slots[index]
        sentences: dict[str, list[Ground]] = {}
        if slot is None:
            sentences["Rejected"] = self._rejection(index, craft)
        else:
            if slot.roll_in > craft.eta:
                headline = f"Rolls in {_hours(slot.roll_in - craft.eta)} late"
                sentences[headline] = list(self._late_in(index, craft, slot))
            if slot.roll_out > craft.etd:
                headline = f"Rolls out {_hours(slot.roll_out - craft.etd)} late"
                sentences[headline] = list(self._late_out(index, craft, slot, sentences))
        reason = " ".join(
            f"{headline}: {'; '.join(dict.fromkeys(words for _, words in grounds))}."
            for headline, grounds in sentences.items()
        )
        causes = tuple(cause for grounds in sentences.values() for cause, _ in grounds)
        return reason or None, causes or None

    def _rejection(self, index: int, craft: Craft) -> list[Ground]:
        request = self._problem.requests[index - len(self._problem.parked)]
        if too_large := misfit(request, self._problem.hangar):
            kind, words = too_large
            return [(Cause(affects="acceptance", kind=kind), words)]
        own = craft.delay_cost(craft.earliest, craft.earliest + craft.service)
        if own >= request.reject_penalty:
            words = (
                f"even with the hangar to itself its delays would cost {own:,.0f}, "
                f"and rejecting it costs {request.reject_penalty:,.0f}"
            )
            return [(Cause(affects="acceptance", kind="dates"), words)]
        wanted = obstacles.least_obstructed(self._floor, craft)
        grounds = self._grounds("acceptance", index, obstacles.to_slot(self._floor, craft, wanted))
        return grounds or [
            _unobstructed("acceptance", published=own + craft.change >= craft.reject)
        ]

    def _late_in(self, index: int, craft: Craft, slot: Slot) -> Iterator[Ground]:
        if craft.eta < 0:
            yield Cause(affects="roll_in", kind="dates"), f"its ETA passed {_hours(-craft.eta)} ago"
        if slot.roll_in > (on_time := max(0, craft.eta)):
            wanted = slot._replace(roll_in=on_time, roll_out=on_time + craft.service)
            grounds = self._grounds("roll_in", index, obstacles.to_slot(self._floor, craft, wanted))
            yield from grounds or [_unobstructed("roll_in", published=slot[:3] == craft.home)]

    def _late_out(
        self, index: int, craft: Craft, slot: Slot, earlier: dict[str, list[Ground]]
    ) -> Iterator[Ground]:
        ready = slot.roll_in + craft.service
        if craft.eta + craft.service > craft.etd:
            overdue = _hours(craft.eta + craft.service - craft.etd)
            words = f"its work cannot end until {overdue} after its ETD"
            if craft.parked and ready == 0:
                words = f"its ETD passed {overdue} ago"
            yield Cause(affects="roll_out", kind="dates"), words
        if ready > craft.etd:
            for cause, _ in (ground for grounds in earlier.values() for ground in grounds):
                yield cause.model_copy(update={"affects": "roll_out"}), "its work starts late"
        if slot.roll_out > ready:
            found = obstacles.to_leaving(self._floor, index, slot)
            yield from self._grounds("roll_out", index, found) or [_unobstructed("roll_out", False)]

    def _grounds(self, affects: Affects, index: int, found: Obstacles) -> list[Ground]:
        problem, gap = self._problem, self._floor.instance.gap

        def meets(start: int, end: int) -> bool:
            return any(start < last and first < end for first, last in found.spans)

        def names(indices: list[int]) -> tuple[str, ...]:
            return tuple(dict.fromkeys(self._aircraft[i].id for i in indices if i != index))

        visits = names(found.crafts)
        keep_outs = tuple(problem.keep_outs[number].id for number in found.keep_outs)
        closures = tuple(
            closure.id
            for closure in problem.closures
            if meets(seconds(problem, closure.start), seconds(problem, closure.end))
        )
        grounds = []
        things = [
            *visits,
            *(f"keep-out {k}" for k in keep_outs),
            *(f"closure {c}" for c in closures),
        ]
        if things:
            cause = Cause(
                affects=affects,
                kind="in_the_way",
                visits=visits,
                closures=closures,
                keep_outs=keep_outs,
            )
            grounds.append((cause, f"{_listed(things)} {'are' if things[1:] else 'is'} in the way"))
        movers = tuple(name for name in names(found.movers) if name not in visits)
        near = [f"the movement of {name}" for name in movers]
        last = seconds(problem, problem.last_movement) if problem.last_movement else None
        if last is not None and gap and meets(last - gap, last + gap):
            near.append("the last reported movement")
        if near:
            cause = Cause(affects=affects, kind="movement_gap", visits=movers)
            grounds.append((cause, f"it must keep {_hours(gap)} from {_listed(near)}"))
        return grounds


def _unobstructed(affects: Affects, published: bool) -> Ground:
    if published:
        words = "nothing is in the way any more, but the published plan stands"
        return Cause(affects=affects, kind="stability"), words
    words = "nothing is in the way, and a longer solve may do better"
    return Cause(affects=affects, kind="unproven"), words


def _listed(things: Sequence[str]) -> str:
    return f"{', '.join(things[:-1])} and {things[-1]}" if things[1:] else things[0]


def _hours(duration: int) -> str:
    if duration < 60:
        return f"{duration} s"
    if duration < 3600:
        return f"{duration / 60:.0f} min"
    return f"{duration / 3600:,.1f}".removesuffix(".0") + " h"
