"""The paper's model in a race: its start from a schedule, and schedules from its solutions."""

import time
from contextlib import suppress
from typing import Any

from hangard.model.problem import Problem
from hangard.planner.instance import METRE, Instance, Schedule
from hangard.planner.milp.exact import least_of, schedule_of
from hangard.planner.milp.highs import MIP_GAP, Highs, OutOfTime, in_time
from hangard.planner.milp.model import HOUR, UNIT
from hangard.planner.milp.relations import AXES, Quantity, behind, separations, values_of
from hangard.planner.paper.limits import require_expressible
from hangard.planner.paper.model import build
from hangard.planner.race import Race


def solve_paper(problem: Problem, race: Race) -> None:
    """Improve the race's schedule and bound with the paper's formulation, until it is over."""
    require_expressible(problem)
    with suppress(OutOfTime):
        while not race.over:
            began, start, cost = time.monotonic(), race.best, race.cost
            m = build(race.instance, start, lambda: race.over)
            load(m, race.instance, start, race)
            highs = Highs(m, cost, lambda: race.over)
            highs.configure(mip_rel_gap=race.gap or MIP_GAP)
            # HiGHS overshoots its limit, and the model must be freed: both grow with its size.
            if (seconds := race.seconds_left - (time.monotonic() - began) / 4) > 0:
                highs.solve(seconds, _Reporter(m, race))
            if race.cost > cost / 100:  # else the tolerances were too coarse for a proof
                return


def load(m: Any, instance: Instance, schedule: Schedule, race: Race) -> None:
    """Give every free variable its value in a valid schedule."""

    def put(variable: Any, value: float) -> None:
        if not variable.fixed:
            variable.value = value

    for a in m.A:
        x, y, roll_in, roll_out = schedule[a] or (0, 0, 0, 0)
        put(m.Accept[a], int(schedule[a] is not None))
        put(m.X[a], x / METRE)
        put(m.Y[a], y / METRE)
        put(m.Roll_in[a], roll_in / HOUR)
        put(m.Roll_out[a], roll_out / HOUR)
        put(m.D_Dep[a], max(0, roll_out / HOUR - m.ETD[a]))
    for f in m.F:
        put(m.D_Arr[f], max(0, m.Roll_in[f].value - m.ETA[f]))
    values = values_of(schedule)
    for a, b in in_time(m.Right, lambda: race.over):
        if (one := schedule[a]) and (other := schedule[b]):
            put(m.Right[a, b], int(other.x + instance.crafts[b].width <= one.x))
            put(m.Above[a, b], int(not behind(instance, b, a).shortfall(values)))
            put(m.OutIn[a, b], int(one.roll_out <= other.roll_in))
            put(m.InIn[a, b], int(one.roll_in <= other.roll_in))
            if (a, b) in m.OutOut:
                put(m.OutOut[a, b], int(one.roll_out <= other.roll_out))
            if (a, b) in m.InOut:
                put(m.InOut[a, b], int(one.roll_in <= other.roll_out))


class _Reporter:
    def __init__(self, m: Any, race: Race) -> None:
        self._m, self._race = m, race

    def on_solution(self, cost: float) -> None:
        """The big-Ms let a solution bend rules, so keep only how its aircraft relate."""
        m, instance = self._m, self._race.instance
        if cost >= self._race.cost * (1 - 1e-9):
            return
        accepted = [a for a in m.A if m.Accept[a].value > 0.5]
        values: dict[Quantity, int] = {
            (axis, a): round(variable[a].value * UNIT[axis])
            for axis, variable in zip(AXES, (m.X, m.Y, m.Roll_in, m.Roll_out), strict=True)
            for a in accepted
        }
        for c in m.C:
            values["roll_in", c] = instance.crafts[c].earliest
        options = (choice.nearest(values) for choice in separations(instance, accepted))
        least = least_of(instance, accepted, (lag for option in options for lag in option.lags))
        if schedule := schedule_of(instance, set(accepted), least, values)[0]:
            self._race.offer(schedule)

    def on_bound(self, bound: float) -> None:
        if bound <= self._race.cost * (1 + MIP_GAP):  # one above a valid plan is a solver fault
            self._race.raise_bound(bound)

    def load_better_start(self) -> bool:
        return False

    def should_stop(self) -> bool:
        return self._race.over
