"""What people have been told: the latest version, and how much of it they may rely on yet.

A quick first answer to news is a draft. Changes are not priced against a draft and nothing in it
is frozen, or the first rough answer would be locked in. It stands once it is proven or its solve
ends, or, if news keeps interrupting the solver, visit by visit after a while without change.
"""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Self

from pydantic import AwareDatetime, Field

from hangard.model.plan import Plan, Source, Visit
from hangard.model.problem import Published
from hangard.model.values import Record


class Draft(Record):
    """A visit's slot in the latest version comes from a solve that had not ended."""

    since: AwareDatetime
    before: Published | None


class PublicationState(Record):
    """Its JSON leaves out `latest`, which is stored as a version anyway: see `restored`."""

    latest: Plan | None = Field(None, exclude=True)
    drafts: dict[str, Draft] = Field({}, description="Slots of `latest` that may not stand yet")
    late_in: dict[str, Published] = Field({}, description="Slots that passed with no roll-in")
    late_out: dict[str, AwareDatetime] = Field({}, description="When overdue roll-outs were due")
    broken: dict[str, Published] = Field({}, description="Frozen slots that could not be kept")
    news: tuple[Source, ...] = Field((), description="Messages that no version has answered")
    answered: int = Field(0, description="How many messages came before those")

    @classmethod
    def restored(cls, text: str | bytes, latest: Plan | None) -> Self:
        return cls.model_validate_json(text).model_copy(update={"latest": latest})

    def hearing(self, sources: Iterable[Source]) -> Self:
        """With these applied messages waiting for the next version."""
        return self.model_copy(update={"news": (*self.news, *sources)})

    def baseline(self, now: datetime, settling: timedelta) -> dict[str, Published]:
        """By id, the slots that stand: those that changes are priced against."""
        slots = {}
        for visit in self.latest.visits if self.latest else ():
            draft = self.drafts.get(visit.id)
            is_draft = draft is not None and abs(now - draft.since) < settling
            if slot := draft.before if draft and is_draft else as_published(visit):
                slots[visit.id] = slot
        return slots

    def place_of(self, name: str) -> tuple[float, float] | None:
        """Where a visit was told to stand, even if it was dropped for want of a report."""
        draft = self.drafts.get(name)
        for slot in (self.visit(name), draft.before if draft else None, self.late_in.get(name)):
            if slot and slot.status == "accepted" and slot.x is not None and slot.y is not None:
                return slot.x, slot.y
        return None

    def visit(self, name: str) -> Visit | None:
        """What the latest version says of it."""
        visits = self.latest.visits if self.latest else ()
        return next((visit for visit in visits if visit.id == name), None)


def as_published(visit: Visit) -> Published:
    fields = {name: getattr(visit, name) for name in Published.model_fields if name != "hold"}
    return Published.model_construct(**fields)
