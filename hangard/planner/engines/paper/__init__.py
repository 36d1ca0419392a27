"""The paper's own formulation: the reference and the baseline."""

from hangard.planner.engines.paper.limits import require_expressible
from hangard.planner.engines.paper.stage import solve_paper

__all__ = ["require_expressible", "solve_paper"]
