"""The peer: the same problem, with every rule, for OR-Tools CP-SAT.

It is given what hangard's own MILP is given: the first plan as a start, proven windows, and no
variables for pairs or relations that cannot occur. OR-Tools carries its own HiGHS, so this package
must not share a process with highspy.
"""
