"""Ruin and recreate under simulated annealing, for floors too crowded to sweep."""
