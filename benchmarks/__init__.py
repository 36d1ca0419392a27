"""The benchmark: `python -m benchmarks --help`. It is no part of the installed package."""
