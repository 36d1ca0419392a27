"""The peer: the same problem for OR-Tools CP-SAT.

It is given what hangard's own MILP is given: the ACH's plan as a start, the proven windows, no
variables for pairs or relations that cannot occur, and one choice for each pair. OR-Tools carries
its own HiGHS, so this module must not share a process with highspy.
"""

import math
import time
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import NamedTuple

from ortools.sat.python import cp_model

from benchmarks.results import Point, Size
from hangard.model.plan import Plan, Solver
from hangard.model.problem import Problem
from hangard.planner.assemble import plan_of
from hangard.planner.errors import Unplannable
from hangard.planner.instance import Craft, Instance, Schedule, Slot, instance_of
from hangard.planner.race import Race
from hangard.planner.start import first_schedule
from hangard.planner.windows import with_windows

WORKERS = 8
"""Fewer would leave out parts of CP-SAT's portfolio, however few cores there are."""


class Variable(NamedTuple):
    var: cp_model.IntVar
    low: int
    high: int
    hint: int


class Visit(NamedTuple):
    craft: Craft
    accepted: cp_model.IntVar
    hinted: bool  # whether the start accepts it
    x: Variable
    y: Variable
    roll_in: Variable
    roll_out: Variable


Precedence = tuple[Variable, int, Variable]
"""The first plus the distance is at most the last."""


class Model:
    """Counts in the coarsest units that measure all the data, which some optimum keeps to."""

    def __init__(self, instance: Instance, start: Schedule) -> None:
        self.cp = cp_model.CpModel()
        self.instance = instance
        self.tick = math.gcd(*_times(instance)) or 1
        self.step = math.gcd(*_lengths(instance)) or 1
        self.gap = instance.gap // self.tick
        self.visits = {
            index: self._visit(craft, start[index])
            for index, craft in enumerate(instance.crafts)
            if not craft.hopeless
        }
        for a, b in combinations(self.visits.values(), 2):
            if self._may_meet(a, b) and not (a.craft.parked and b.craft.parked):
                self._keep_apart(a, b)
        for deep, front in instance.waits:
            self.cp.add(
                self.visits[front].roll_out.var + self.gap <= self.visits[deep].roll_out.var
            )
        self._keep_movement_gap()
        hopeless = sum(craft.reject for craft in instance.crafts if craft.hopeless)
        self.cp.minimize(hopeless + sum(self._cost(visit) for visit in self.visits.values()))

    @property
    def size(self) -> Size:
        variables = self.cp.proto.variables
        binaries = sum(list(variable.domain) == [0, 1] for variable in variables)
        return Size(len(self.cp.proto.constraints), len(variables), binaries)

    def schedule(self, value: Callable[[cp_model.IntVar], int]) -> Schedule:
        slots: list[Slot | None] = [None] * len(self.instance.crafts)
        for index, visit in self.visits.items():
            if value(visit.accepted):
                roll_in = value(visit.roll_in.var) * self.tick
                slots[index] = Slot(
                    value(visit.x.var) * self.step,
                    value(visit.y.var) * self.step,
                    visit.craft.earliest if visit.craft.parked else roll_in,
                    value(visit.roll_out.var) * self.tick,
                )
        return slots

    def _variable(self, low: int, high: int, hint: int, unit: int = 1) -> Variable:
        low, high, hint = low // unit, high // unit, hint // unit
        var = self.cp.new_int_var(low, high, "")
        self.cp.add_hint(var, hint)
        return Variable(var, low, high, hint)

    def _visit(self, craft: Craft, slot: Slot | None) -> Visit:
        done = craft.earliest + craft.service
        hint = slot or Slot(craft.x_min, craft.y_min, craft.earliest, done)
        visit = Visit(
            craft,
            self._variable(int(craft.mandatory), 1, int(slot is not None)).var,
            slot is not None,
            self._variable(craft.x_min, craft.x_max, hint.x, self.step),
            self._variable(craft.y_min, craft.y_max, hint.y, self.step),
            self._variable(craft.earliest, craft.latest_in, hint.roll_in, self.tick),
            self._variable(done, craft.latest_out, hint.roll_out, self.tick),
        )
        if not craft.parked:
            self.cp.add(visit.roll_in.var + craft.service // self.tick <= visit.roll_out.var)
            # A rejected request has nothing left to decide.
            for variable in (visit.x, visit.y, visit.roll_in, visit.roll_out):
                self.cp.add(variable.var == variable.low).only_enforce_if(~visit.accepted)
        return visit

    def _may_meet(self, a: Visit, b: Visit) -> bool:
        return max(a.roll_in.low, b.roll_in.low) < min(a.roll_out.high, b.roll_out.high) + self.gap

    def _relations(self, a: Visit, b: Visit) -> Iterator[list[Precedence]]:
        """`a` before `b`, left of it, or behind it with `b`'s stay inside its own."""
        yield [(a.roll_out, self.gap, b.roll_in)]
        yield [(a.x, a.craft.width // self.step, b.x)]
        yield [
            (a.y, a.craft.length // self.step, b.y),
            (a.roll_in, self.gap, b.roll_in),
            (b.roll_out, self.gap, a.roll_out),
        ]

    def _keep_apart(self, a: Visit, b: Visit) -> None:
        choices = []
        for relation in (*self._relations(a, b), *self._relations(b, a)):
            if all(first.low + distance <= last.high for first, distance, last in relation):
                holds = all(
                    first.hint + distance <= last.hint for first, distance, last in relation
                )
                chosen = self._variable(0, 1, int(holds and a.hinted and b.hinted)).var
                for first, distance, last in relation:
                    self.cp.add(first.var + distance <= last.var).only_enforce_if(chosen)
                choices.append(chosen)
        self.cp.add_bool_or(~a.accepted, ~b.accepted, *choices)

    def _keep_movement_gap(self) -> None:
        if not self.gap:
            return
        self.cp.add_no_overlap(
            self.cp.new_optional_fixed_size_interval_var(move.var, self.gap, visit.accepted, "")
            for visit in self.visits.values()
            for move in (visit.roll_in, visit.roll_out)
            if move is visit.roll_out or not visit.craft.parked
        )

    def _cost(self, visit: Visit) -> cp_model.LinearExpr:
        """Its cost on its earliest dates, or its rejection; and the price of being later."""
        craft, out = visit.craft, visit.roll_out
        due = max(craft.etd // self.tick, out.low)
        late = self._variable(0, max(0, out.high - due), max(0, out.hint - due))
        self.cp.add(late.var >= out.var - due)
        least = craft.delay_cost(craft.earliest, craft.earliest + craft.service)
        rejection = 0.0 if craft.mandatory else craft.reject - least
        return (
            least
            + rejection * (1 - visit.accepted)
            + round(craft.arrival_rate * self.tick, 12) * (visit.roll_in.var - visit.roll_in.low)
            + round(craft.departure_rate * self.tick, 12) * late.var
        )


def _times(instance: Instance) -> Iterator[int]:
    yield instance.gap
    for craft in instance.crafts:
        yield from (craft.earliest + craft.service, craft.etd)
        if not craft.parked:
            yield craft.earliest


def _lengths(instance: Instance) -> Iterator[int]:
    for craft in instance.crafts:
        yield from (craft.width, craft.length, craft.x_min, craft.y_min)


class _Offers(cp_model.CpSolverSolutionCallback):
    """Hands each solution to the race, and ends the search once one is good enough."""

    def __init__(self, model: Model, race: Race) -> None:
        super().__init__()
        self.model, self.race = model, race

    def on_solution_callback(self) -> None:
        self.race.offer(self.model.schedule(self.value))
        if self.race.over:
            self.stop_search()


def solve_cpsat(
    problem: Problem, time_limit: float, good_enough: float, on_point: Callable[[Point], None]
) -> tuple[Plan, Model]:
    """Plan until the proof, the limit, or a cost of `good_enough`. Building counts as time."""
    began = time.monotonic()
    instance = instance_of(problem)
    _require_expressible(problem, instance)

    def report() -> None:
        on_point(Point(time.monotonic() - began, race.cost, race.bound))

    race: Race = Race(
        instance,
        first_schedule(problem, instance, None),
        deadline=began + time_limit,
        stop=lambda: race.cost <= good_enough,
        on_change=report,
    )
    report()
    model = Model(with_windows(instance, race.best), race.best)
    if not race.over:
        _search(model, race)
    solver = Solver(seconds=time.monotonic() - began)
    return plan_of(problem, instance, race.best, race.bound, solver), model


def _search(model: Model, race: Race) -> None:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = WORKERS
    solver.parameters.max_time_in_seconds = race.seconds_left
    solver.best_bound_callback = race.raise_bound
    status = solver.solve(model.cp, _Offers(model, race))
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"CP-SAT finds the model {solver.status_name(status)}")
    if status != cp_model.UNKNOWN:
        race.raise_bound(solver.best_objective_bound)


def _require_expressible(problem: Problem, instance: Instance) -> None:
    if instance.closures or instance.keep_outs or problem.published:
        raise Unplannable(
            "the CP-SAT model has no closures, keep-outs, last movement or published plan"
        )
    if any(craft.service < instance.gap for craft in instance.crafts):
        raise Unplannable("the CP-SAT model needs work to last at least the movement gap")
