"""When to solve, and the solver's process, which can crash or hang without harm to the daemon."""
