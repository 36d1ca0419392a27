"""A site's health as seen from outside the daemon. It needs no database, which may be the fault."""

import time
from datetime import datetime
from typing import Literal

from hangard.model.plan import Alert, Movement, Part, Plan
from hangard.model.values import PlannedTime
from hangard.service import clock
from hangard.service.config import Config
from hangard.service.inbox import folder as inbox
from hangard.service.outbox.folder import Outbox
from hangard.service.storage.lock import Heartbeat, is_locked, read_heartbeat

SILENT_SECONDS = 60
NEXT_MOVEMENTS = 5

Liveness = Literal["running", "unresponsive", "down"]


class PlanSummary(Part):
    version: int | None
    published_at: PlannedTime | None
    age_seconds: float | None
    status: str
    cost: float
    gap: float | None


class Inside(Part):
    id: str
    x: float | None
    y: float | None
    roll_out: PlannedTime | None


class Health(Part):
    healthy: bool
    daemon: Liveness
    pid: int | None
    started_at: PlannedTime | None
    solving: bool
    solved_at: PlannedTime | None
    backlog: int
    faults: dict[str, str]
    plan: PlanSummary | None
    parked: list[Inside]
    next_movements: list[Movement]
    alerts: list[Alert]


def health_of(config: Config) -> Health:
    daemon, beat = _liveness(config)
    plan = Outbox(config.paths.outbox).read_latest()
    visits = plan.visits if plan else ()
    faults = beat.faults if beat else {}
    return Health(
        healthy=daemon == "running" and not faults,
        daemon=daemon,
        pid=beat and beat.pid,
        started_at=beat and beat.started_at,
        solving=beat is not None and beat.solving,
        solved_at=beat and beat.solved_at,
        backlog=beat.backlog if beat else _files_waiting(config),
        faults=faults,
        plan=plan and _summary(plan, clock.now()),
        parked=[
            Inside(id=visit.id, x=visit.x, y=visit.y, roll_out=visit.roll_out)
            for visit in visits
            if visit.status == "parked"
        ],
        next_movements=list(plan.movements[:NEXT_MOVEMENTS]) if plan else [],
        alerts=list(plan.alerts) if plan else [],
    )


def _liveness(config: Config) -> tuple[Liveness, Heartbeat | None]:
    if not is_locked(config.paths.state):
        return "down", None
    beat = read_heartbeat(config.paths.state)
    is_heard = beat is not None and time.monotonic() - beat.monotonic < SILENT_SECONDS
    return "running" if is_heard else "unresponsive", beat


def _files_waiting(config: Config) -> int:
    try:
        return len(inbox.scan(config.paths.inbox))
    except OSError:
        return 0


def _summary(plan: Plan, now: datetime) -> PlanSummary:
    return PlanSummary(
        version=plan.version,
        published_at=plan.published_at,
        age_seconds=plan.published_at and max(0, (now - plan.published_at).total_seconds()),
        status=plan.status,
        cost=plan.cost.total,
        gap=plan.gap,
    )
