"""An exact planner for a handful of aircraft, which shares no code or time windows with hangard's.

It plans on whole seconds and exact lengths, with work and gaps rounded up.
"""

from tests.oracle.answers import most_frozen, optimum

__all__ = ["most_frozen", "optimum"]
