"""The tight MILP, and a quick bound from the capacity of the floor."""
