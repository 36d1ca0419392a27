"""The daemon: the only part with clocks, threads and files."""
