"""The site's rules, stated a second time to judge plans: `hangard check`, and every solve.

The checker takes only the data classes from the rest of hangard, and works in plain metres and
seconds. A slip in the planner's arithmetic therefore cannot hide here too.
"""

from hangard.checker.plan import check
from hangard.checker.violation import Violation

__all__ = ["Violation", "check"]
