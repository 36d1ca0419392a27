"""What the compiled parts of the planner share."""
