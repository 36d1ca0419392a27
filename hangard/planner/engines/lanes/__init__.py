"""The lane bound: a relaxation that keeps blocking, solved by column generation.

Draw a line from the back wall to the door. The aircraft that it ever crosses all share a lane. So
any two of them are inside in turn, or the front one's stay lies within the deep one's; and those
inside together fit the floor's length. An aircraft is crossed by as large a share of all lines as
it is wide. The relaxation asks only this, and lets each line choose its aircraft freely.

The share may be any dual-feasible function of the width. Put each aircraft as far left as those
to the left of it allow, with the new widths: all fit, and two that now overlap did so before.
"""
