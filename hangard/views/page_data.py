"""What the page's scripts know of the plan. Times are seconds since 1970."""

from bisect import bisect_left
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from hangard.model.plan import Plan, movements_of
from hangard.views.floor_drawing import NOTICE
from hangard.views.phrases import facts, printable
from hangard.views.shown_visits import ShownVisit

WEEK = 7 * 24 * 3600


def page_data(plan: Plan, entries: list[ShownVisit], at: datetime | None) -> dict[str, object]:
    problem, zone = plan.problem, ZoneInfo(plan.problem.hangar.timezone)
    numbers = {entry.id: number for number, entry in enumerate(entries)}
    end = max([_end(plan, entries), at or problem.now])
    return {
        "now": _seconds(problem.now),
        "end": _seconds(end),
        "opensAt": _seconds(at),
        "published": _seconds(plan.published_at),
        "notice": NOTICE.total_seconds(),
        "offsets": offsets(zone, int(problem.now.timestamp()), int(end.timestamp())),
        "visits": [_visit(entry, zone, numbers) for entry in entries],
        "movements": [
            {"at": _seconds(move.at), "visit": numbers[move.id], "enters": move.kind == "roll_in"}
            for move in movements_of(plan.visits)
        ],
        "closures": [
            {"id": printable(c.id), "from": _seconds(c.start), "to": _seconds(c.end)}
            for c in sorted(problem.closures, key=lambda closure: closure.start)
        ],
        "keepOuts": [{"from": _seconds(k.start), "to": _seconds(k.end)} for k in problem.keep_outs],
    }


def _end(plan: Plan, entries: list[ShownVisit]) -> datetime:
    """The end of the timeline: a little past all that is planned, refused or offered."""
    times = [plan.problem.now + timedelta(days=1)]
    for entry in entries:
        if entry.visit:
            times.append(entry.roll_out or entry.start)
            times += [entry.visit.offer.roll_out] if entry.visit.offer else []
    return max(times) + NOTICE


def _visit(entry: ShownVisit, zone: ZoneInfo, numbers: dict[str, int]) -> dict[str, object]:
    offer = entry.visit.offer if entry.visit else None
    causes = entry.visit.causes or () if entry.visit else ()
    return {
        "id": entry.id,
        "name": printable(entry.name),
        "type": printable(entry.aircraft.aircraft_type or ""),
        "status": entry.status,
        "marks": entry.marks,
        "start": _seconds(entry.start),
        "eta": _seconds(entry.eta),
        "etd": _seconds(entry.aircraft.etd),
        "workDone": _seconds(entry.work_done),
        "rollOut": _seconds(entry.roll_out),
        "offer": offer and {"from": _seconds(offer.roll_in), "to": _seconds(offer.roll_out)},
        "inTheWay": sorted({numbers[name] for c in causes for name in c.visits if name in numbers}),
        "facts": facts(entry, zone),
    }


def offsets(zone: ZoneInfo, first: int, last: int) -> list[dict[str, object]]:
    """The zone's offset from UTC, and each change of it from a year before to a year after.

    With these the page agrees with the tables even in a browser whose zone rules are out of date.
    """

    def rule(second: int) -> tuple[float, str | None]:
        local = datetime.fromtimestamp(second, zone)
        return (local.utcoffset() or timedelta()).total_seconds(), local.tzname()

    def change_in(week: range) -> int:
        return week[bisect_left(week, True, key=lambda second: rule(second) != rule(week[0]))]

    weeks = range(first - 53 * WEEK, last + 53 * WEEK, WEEK)
    changes = [change_in(range(at, at + WEEK + 1)) for at in weeks if rule(at) != rule(at + WEEK)]
    return [
        {"from": at, "seconds": rule(at)[0], "name": rule(at)[1]} for at in (weeks[0], *changes)
    ]


def _seconds(time: datetime | None) -> int | None:
    return round(time.timestamp()) if time else None
