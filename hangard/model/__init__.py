"""Plain data: a problem, a plan, its cost, and the rules that it must keep."""
