"""Running a hangar. The caller brings the time and the messages, and stores the results.

Data flows from `ledger` through `snapshot` and the planner to `versions`. `what_if` takes the
same steps in memory.
"""
