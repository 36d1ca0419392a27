"""The planner's targets, each held against what was measured."""

from benchmarks.targets import baseline, crowded, paper, sites, validity

TARGETS = (*paper.TARGETS, *sites.TARGETS, *crowded.TARGETS, *baseline.TARGETS, *validity.TARGETS)
