"""What the planner raises."""


class Unplannable(ValueError):
    """The problem has no plan, or the chosen method cannot express it."""
