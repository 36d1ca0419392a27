"""Marks the functions that plain Python and the compiled kernels both call.

Such a function reads its arguments by attribute and by index only, so it takes lists and named
tuples from Python, and arrays of records from numba. `jit.decorators` hands them to numba.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

JITABLE: list[Callable[..., Any]] = []


def jitable(function: Function) -> Function:
    JITABLE.append(function)
    return function
