"""An exact search for floors that hold a few aircraft at a time.

It is a label-setting dynamic programme: it sweeps through time, one movement after another, and
keeps every state of the hangar that no other state dominates. Its work grows with how crowded the
floor is, but only linearly with the length of the horizon. `docs/planner.md` gives the argument.
"""
