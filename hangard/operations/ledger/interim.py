"""The test of a promise in one hangar, until the planner offers its own."""

from typing import NamedTuple

from hangard.model.floor import misfit, shut_out_by
from hangard.model.problem import Problem


class Broken(NamedTuple):
    id: str
    kind: str
    text: str


def keepable(problem: Problem) -> tuple[Problem, list[Broken]]:
    hangar, broken, requests = problem.all_hangars[0], [], []
    for request in problem.requests:
        cause = None
        if request.confirmed and (unfit := misfit(request, hangar)):
            cause = unfit[1]
        elif request.confirmed and (names := shut_out_by(request, hangar, problem.keep_outs)):
            cause = f"keep-outs that have no 'to' leave it no room ({', '.join(names)})"
        if cause:
            broken.append(Broken(request.id, "promise", cause))
        requests.append(request.model_copy(update={"confirmed": False}) if cause else request)
    return problem.model_copy(update={"requests": tuple(requests)}), broken
