"""The compiled part of the annealing: steps of ruin and recreate on one stretch of time.

An aircraft that is put back may push its neighbours aside, towards the door, or to a later time.
`timing` then makes valid times for whatever places and order it is given, so the choice of a slot
only has to be good, not right.
"""
