"""The visits of a plan that take up floor, as the views draw them."""

from dataclasses import dataclass
from datetime import datetime

from hangard.checker import Violation, check
from hangard.model.plan import Plan, Visit
from hangard.model.problem import Parked, Problem, Request

__all__ = ["Stay", "Violation", "check", "stays_of"]


@dataclass(frozen=True)
class Stay:
    """An aircraft on the floor, from `start` (now, if it is parked) to `end`."""

    aircraft: Parked | Request
    x: float
    y: float
    start: datetime
    end: datetime

    @property
    def id(self) -> str:
        return self.aircraft.id

    @property
    def width(self) -> float:
        return self.aircraft.width

    @property
    def length(self) -> float:
        return self.aircraft.length

    @property
    def parked(self) -> bool:
        return isinstance(self.aircraft, Parked)

    @property
    def moves(self) -> tuple[datetime, ...]:
        return (self.end,) if self.parked else (self.start, self.end)


def stays_of(plan: Plan) -> list[Stay]:
    """The visits that take up floor, in the problem's order."""
    visits = {visit.id: visit for visit in plan.visits}
    stays = (_stay(a, visits[a.id], plan.problem) for a in plan.problem.aircraft if a.id in visits)
    return [stay for stay in stays if stay]


def _stay(aircraft: Parked | Request, visit: Visit, problem: Problem) -> Stay | None:
    start = problem.now if isinstance(aircraft, Parked) else visit.roll_in
    if visit.status == "rejected" or visit.x is None or visit.y is None:
        return None
    return (
        Stay(aircraft, visit.x, visit.y, start, visit.roll_out)
        if start and visit.roll_out
        else None
    )
