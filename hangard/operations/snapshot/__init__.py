"""The facts at one time, as a problem to solve."""
