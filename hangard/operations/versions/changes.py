"""What differs between two plans, in a planner's words."""

from collections.abc import Iterator, Mapping

from hangard.model.cost import same_place
from hangard.model.plan import Change, Plan, Visit
from hangard.model.problem import Closure, Hangar, KeepOut, Problem
from hangard.operations.ledger.entries import State
from hangard.operations.wording import how_long, when, where

_ENDINGS = {
    "left": ("rolled_out", "has rolled out"),
    "cancelled": ("cancelled", "is cancelled"),
    "expired": ("expired", "has expired: taking it now would cost more than rejecting it"),
}


def changes_between(old: Plan | None, new: Plan, gone: Mapping[str, State]) -> tuple[Change, ...]:
    """`gone` says what became of the visits that only the old plan has."""
    found = (*_of_visits(old, new), *_of_absentees(old, new, gone), *_of_notices(old, new))
    return tuple(Change(id=name, kind=kind, text=f"{name} {what}") for name, kind, what in found)


def _of_visits(old: Plan | None, new: Plan) -> Iterator[tuple[str, str, str]]:
    before = {visit.id: visit for visit in old.visits} if old else {}
    for visit in new.visits:
        if difference := _difference(before.get(visit.id), visit, new.problem):
            yield visit.id, *difference
    if old:
        unconfirmed = {request.id for request in old.problem.requests if not request.confirmed}
        for request in new.problem.requests:
            if request.confirmed and request.id in unconfirmed:
                yield request.id, "confirmed", "is confirmed"


def _difference(old: Visit | None, new: Visit, problem: Problem) -> tuple[str, str] | None:
    hangar = problem.all_hangars[0]
    if old is None or old.status != new.status:
        return _new_status(old, new, hangar)
    moves = []
    times = (("in", old.roll_in, new.roll_in), ("out", old.roll_out, new.roll_out))
    for way, was, now in times:
        if was and now and was != now:
            shift = f"{how_long(now - was)} {'later' if now > was else 'earlier'}"
            moves.append(f"rolls {way} {shift}, on {when(now, hangar)}")
    is_moved = new.status != "rejected" and not same_place(problem, old, new)
    if is_moved:
        moves.append(f"stands at {where(new)} instead of {where(old)}")
    return ("moved" if is_moved else "rescheduled", "; ".join(moves)) if moves else None


def _new_status(old: Visit | None, new: Visit, hangar: Hangar) -> tuple[str, str]:
    now = "now " if old else ""
    if new.status == "rejected":
        return "rejected", f"is {now}rejected"
    stay = f"at {where(new)}, until {when(new.roll_out, hangar)}"
    if new.status == "parked":
        return "rolled_in", f"has rolled in {stay}"
    return "accepted", f"is {now}accepted for {when(new.roll_in, hangar)} {stay}"


def _of_absentees(
    old: Plan | None, new: Plan, gone: Mapping[str, State]
) -> Iterator[tuple[str, str, str]]:
    was_deferred = [request.id for request in old.deferred] if old else []
    deferred = {request.id for request in new.deferred}
    for name in sorted(deferred.difference(was_deferred)):
        yield name, "deferred", "is deferred: its ETA is beyond the horizon"
    listed = deferred | {visit.id for visit in new.visits}
    for name in [visit.id for visit in old.visits] + was_deferred if old else ():
        if name not in listed:
            yield name, *_ENDINGS.get(gone.get(name, "cancelled"), _ENDINGS["cancelled"])


def _of_notices(old: Plan | None, new: Plan) -> Iterator[tuple[str, str, str]]:
    before, hangar = _notices(old), new.problem.hangar
    for name, notice in _notices(new).items():
        if before.pop(name, None) != notice:
            what = "closes the hangar" if isinstance(notice, Closure) else "keeps an area clear"
            limits = (("from", notice.start), ("until", notice.end))
            period = "".join(f" {word} {when(at, hangar)}" for word, at in limits if at)
            yield name, _kind(notice), what + period
    for name, notice in before.items():
        if notice.end is None or notice.end > new.problem.now:
            yield name, "cancelled", "is lifted"


def _notices(plan: Plan | None) -> dict[str, Closure | KeepOut]:
    if plan is None:
        return {}
    notices: tuple[Closure | KeepOut, ...] = (*plan.problem.closures, *plan.problem.keep_outs)
    return {notice.id: notice for notice in notices}


def _kind(notice: Closure | KeepOut) -> str:
    return "closure" if isinstance(notice, Closure) else "keep_out"
