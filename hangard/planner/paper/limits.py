"""What the paper's formulation cannot express, and would answer wrongly."""

from collections.abc import Iterator
from itertools import combinations

from hangard.model.problem import Problem
from hangard.planner.errors import Unplannable
from hangard.planner.instance import Instance, instance_of


def require_expressible(problem: Problem) -> None:
    """Raise `Unplannable` with the first cause why the paper's optimum may not be the problem's."""
    instance = instance_of(problem)
    checks = (_unknown_rules, _requests_in_the_past, _parked_too_close)
    for cause in (cause for check in checks for cause in check(problem, instance)):
        raise Unplannable(f"the paper's formulation cannot express this problem: {cause}")


def _unknown_rules(problem: Problem, instance: Instance) -> Iterator[str]:
    yield from (f"it has the closure {c.id}" for c in problem.closures if c.end > problem.now)
    if instance.closures:
        yield "the last movement is less than a movement gap ago"
    for area in problem.keep_outs:
        if area.end is None or area.end > problem.now:
            yield f"it has the keep-out {area.id}"
    requested = {request.id for request in problem.requests}
    for old in problem.published:
        if old.hold:
            yield f"the published slot of {old.id} is held"
        elif problem.change_penalty and old.id in requested:
            yield f"a change to the published visit {old.id} has a penalty"


def _requests_in_the_past(problem: Problem, instance: Instance) -> Iterator[str]:
    for request, craft in zip(
        problem.requests, instance.crafts[len(problem.parked) :], strict=True
    ):
        if craft.hopeless:
            continue
        # (2) sets a rejected request's times and delays to 0, which (5) and (6) then forbid.
        if min(craft.eta, craft.etd) < 0:
            yield f"the {'ETA' if craft.eta < 0 else 'ETD'} of {request.id} is before now"
        # (19) takes time 0 for a movement of each parked aircraft.
        if problem.parked and craft.eta + craft.service < instance.gap:
            yield f"{request.id} could leave less than a movement gap from now"


def _parked_too_close(problem: Problem, instance: Instance) -> Iterator[str]:
    """The big-Ms of (11) and (12), and the disjunction (13), assume that every buffer is kept."""
    names, crafts = [aircraft.id for aircraft in problem.parked], instance.crafts
    for name, c in zip(names, crafts, strict=False):
        across = instance.left <= c.x_min <= instance.right - c.width
        if not (across and instance.back <= c.y_min <= instance.front - c.length):
            yield f"{name} is parked closer to a wall than the buffer"
    for (i, a), (j, b) in combinations(enumerate(crafts[: len(names)]), 2):
        one_lane = -b.width < b.x_min - a.x_min < a.width
        abreast = -b.length < b.y_min - a.y_min < a.length
        if one_lane and (abreast or not {(i, j), (j, i)} & set(instance.waits)):
            yield f"{names[i]} and {names[j]} are parked closer to each other than the buffer"
