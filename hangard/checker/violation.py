"""What the checker reports."""

from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Violation:
    """One broken rule: its name, the ids that it concerns, and a sentence."""

    rule: str
    ids: tuple[str, ...]
    text: str

    def __str__(self) -> str:
        return self.text


Violations = Iterator[Violation]


def broken(rule: str, name: str, what: str, *others: str) -> Violation:
    """A violation whose sentence begins with the aircraft that breaks the rule."""
    return Violation(rule, (name, *others), f"{name} {what}")
