"""The tight MILP: the disjunctive model with a binary for each option, on HiGHS."""
