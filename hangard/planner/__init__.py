"""The planner: a pure function from a problem to a plan."""
