"""How large each formulation is for a problem, before HiGHS presolves it."""

from typing import Literal

from hangard.model.problem import Problem
from hangard.planner.holds import with_possible_holds
from hangard.planner.instance import instance_of
from hangard.planner.milp.highs import Highs, Size
from hangard.planner.milp.rounds import Lessons, Round
from hangard.planner.milp.stage import Part
from hangard.planner.paper import require_expressible
from hangard.planner.paper.model import build
from hangard.planner.race import Race
from hangard.planner.start import first_schedule
from hangard.planner.windows import with_windows


def model_size(problem: Problem, formulation: Literal["milp", "paper"]) -> Size:
    """The whole problem as one model, started from the ACH; for `milp`, its first round."""
    problem = with_possible_holds(problem)
    instance = instance_of(problem)
    race = Race(instance, first_schedule(problem, instance, None))
    if formulation == "paper":
        require_expressible(problem)
        return Highs(build(instance, race.best, bool), 1.0, bool).size
    if not race.cost:  # nothing to improve, so no model is ever built
        return Size(0, 0, 0)
    whole = Part(race, [], range(len(instance.crafts)))
    return Round(whole, with_windows(instance, race.best), Lessons(), bool).highs.size
