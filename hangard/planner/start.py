"""The first schedule of a solve: the ACH's, or an earlier plan repaired, whichever is cheaper."""

from hangard.model.floor import misfit
from hangard.model.plan import Plan
from hangard.model.problem import Problem
from hangard.planner.ach import ach
from hangard.planner.errors import Unplannable
from hangard.planner.holds import frozen_floor
from hangard.planner.instance import Instance, Schedule
from hangard.planner.repair import Wishes, kept, lost, wishes_of


def first_schedule(problem: Problem, instance: Instance, start: Plan | None) -> Schedule:
    published = wishes_of(problem, instance, problem.published)
    candidates = []
    if problem.published:  # first, so that it wins a tie
        candidates.append(_repaired(instance, published, published))
    if start:
        wishes = wishes_of(problem, instance, start.visits)
        candidates.append(_repaired(instance, wishes, published))
    candidates.append(ach(instance, frozen_floor(instance, published)))
    best = min(candidates, key=instance.cost)
    for request, slot in zip(problem.requests, best[len(problem.parked) :], strict=True):
        if request.confirmed and slot is None:
            _, why = misfit(request, problem.hangar) or (
                "",
                "keep-outs without an end leave no room",
            )
            raise Unplannable(f"{request.id} is confirmed but can have no slot: {why}")
    return best


def _repaired(instance: Instance, wishes: Wishes, published: Wishes) -> Schedule:
    """The wishes that can be kept around the frozen visits, and the ACH for the rest."""
    frozen = {index: slot for index, slot in published.items() if instance.crafts[index].pinned}
    floor = kept(instance, frozen | dict(wishes))
    if lost(floor, frozen):
        # Others kept a frozen visit's way blocked for too long: they may only fill what is left.
        floor = frozen_floor(instance, published)
        for index in sorted(lost(floor, wishes), key=lambda index: wishes[index].roll_in):
            craft, wish = instance.crafts[index], wishes[index]
            slot = floor.leaving(craft, *wish)
            if floor.next_free(wish.roll_in) == wish.roll_in and floor.admits(craft, slot):
                floor.place(index, slot)
    return ach(instance, floor)
