"""Arrays that compiled code reaches through a reference to their named tuple."""

from typing import NamedTuple

import numba
import numpy as np
import pytest

from hangard.planner.jit.decorators import OPTIONS
from hangard.planner.jit.reference import by_reference


class Arrays(NamedTuple):
    line: np.ndarray
    grid: np.ndarray


@numba.njit(**OPTIONS | {"boundscheck": True})
def add_to_line(arrays, place, row, column):
    own = by_reference(arrays)
    own.line[place] = own.grid[row, column] + own.grid[row][0]


def arrays():
    return Arrays(np.zeros(2, np.int64), np.arange(6).reshape(2, 3))


def test_they_are_read_and_written_in_place():
    add_to_line(given := arrays(), 1, 1, 2)
    assert given.line.tolist() == [0, 5 + 3]


@pytest.mark.parametrize("indices", [(-1, 0, 0), (0, -1, 0), (0, 0, -1)])
def test_the_check_of_bounds_finds_a_negative_index(indices):
    with pytest.raises(IndexError):
        add_to_line(arrays(), *indices)
