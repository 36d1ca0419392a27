"""Each rule's arithmetic, once, in whole numbers.

The first plan, the reasons, the kernels and the daemon all call this package. It imports neither
numba nor Pyomo.
"""
