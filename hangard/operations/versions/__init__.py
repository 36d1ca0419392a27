"""From a solved plan to a published version: what changed, and what to look at."""
