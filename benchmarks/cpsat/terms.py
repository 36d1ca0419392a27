"""Variables that know their ranges, so that a relation that cannot hold is never made."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

Flag = Any
"""A CP-SAT literal."""


class Variable(NamedTuple):
    var: cp_model.IntVar
    low: int
    high: int


Precedence = tuple[Variable, int, Variable]
"""The first plus the distance is at most the last."""


class Terms:
    def __init__(self) -> None:
        self.cp = cp_model.CpModel()
        self.zero = self.variable(0, 0)
        self._flags: dict[tuple[tuple[int, int, int], ...], Flag] = {}

    def variable(self, low: int, high: int) -> Variable:
        return Variable(self.cp.new_int_var(low, high, ""), low, high)

    def flag(self) -> Flag:
        return self.cp.new_bool_var("")

    def implying(self, *precedences: Precedence) -> list[Flag]:
        """A literal that enforces all of these, or no literal if one of them cannot hold."""
        if any(first.low + distance > last.high for first, distance, last in precedences):
            return []
        key = tuple((a.var.index, distance, b.var.index) for a, distance, b in precedences)
        if key not in self._flags:
            self._flags[key] = self.flag()
            for precedence in precedences:
                self.require(precedence, [self._flags[key]])
        return [self._flags[key]]

    def require(self, precedence: Precedence, when: Iterable[Flag] = ()) -> None:
        first, distance, last = precedence
        if first.high + distance > last.low:
            self.cp.add(first.var + distance <= last.var).only_enforce_if(list(when))

    def one_of(self, choices: Iterable[Flag], when: Iterable[Flag] = ()) -> None:
        self.cp.add_bool_or([*choices, *(~flag for flag in when)])

    def union(self, flags: list[Flag]) -> Flag:
        """True if one of these is. They exclude each other."""
        if len(flags) == 1:
            return flags[0]
        either = self.flag()
        self.cp.add_exactly_one([*flags, ~either])
        return either
