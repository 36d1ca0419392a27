"""What the planner raises."""


class Unplannable(ValueError):
    """The problem has no plan, or the chosen method cannot express it."""


class Undecided(Unplannable):
    """The search for a plan that keeps every promise gave up, with no proof either way."""
