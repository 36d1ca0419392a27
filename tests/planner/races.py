"""Races for testing one stage alone, and a spy on what HiGHS reports."""

from hangard.model.plan import Solver
from hangard.planner.assemble import plan_of
from hangard.planner.holds import with_possible_holds
from hangard.planner.instance import instance_of
from hangard.planner.milp.highs import Highs
from hangard.planner.race import Race
from hangard.planner.start import first_schedule


def race_of(problem, start=None, **limits):
    """A race from the ACH's schedule, or from a plan where that is cheaper."""
    instance = instance_of(problem := with_possible_holds(problem))
    return Race(instance, first_schedule(problem, instance, start), **limits)


def plan_from(problem, race):
    solver = Solver(seconds=0, stages=())
    return plan_of(with_possible_holds(problem), race.instance, race.best, race.bound, solver)


def spy_on_starts(monkeypatch):
    """For each run: the cost of its start, and of HiGHS's first improving-solution callback."""
    runs, solve = [], Highs.solve

    def spying(self, seconds, listener, **options):
        objectives = []
        self._highs.cbMipImprovingSolution.subscribe(
            lambda event: objectives.append(event.data_out.objective_function_value / self._scale)
        )
        solve(self, seconds, listener, **options)
        runs.append((self._cost, objectives[0] if objectives else None))

    monkeypatch.setattr(Highs, "solve", spying)
    return runs
