"""An exact branch and bound on the disjunctive model, for small problems with any rules."""

from hangard.planner.engines.branch_and_bound.stage import branch_and_bound

__all__ = ["branch_and_bound"]
