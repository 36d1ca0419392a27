"""Bounds from the capacity of the floor and of the crews. They give no plans."""
