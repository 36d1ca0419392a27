"""Versions. Each is committed to the store first, and then owed to the outbox until it is there.

No number is given out while one is owed, so the outbox has no gap, whatever fails and when.
"""

import structlog

from hangard.model.plan import Plan
from hangard.operations.snapshot.snapshot import Snapshot
from hangard.operations.versions.versions import conclude
from hangard.service import clock
from hangard.service.outbox.drawing import Drawing
from hangard.service.outbox.folder import Outbox
from hangard.service.storage.store import Store

log = structlog.get_logger(__name__)


def catch_up(store: Store, outbox: Outbox) -> bool:
    """If the outbox is ahead of the store, as after a restore, go on from what people have seen."""
    highest = outbox.highest_version()
    if highest <= store.last_version:
        return False
    latest = outbox.read_version(highest) or store.publication.latest
    store.conclude(store.publication.model_copy(update={"latest": latest}), highest)
    return True


class Publisher:
    def __init__(self, store: Store, outbox: Outbox, drawing: Drawing) -> None:
        self._store = store
        self._outbox = outbox
        self._drawing = drawing
        self._surveyed = False
        self._owed = True

    def offer(self, snapshot: Snapshot, plan: Plan, *, final: bool) -> None:
        """Commit a plan as the next version, if it has anything new to say."""
        self.deliver()
        store = self._store
        number = store.last_version + 1
        publication, version = conclude(
            store.publication, snapshot, plan, final=final, number=number, now=clock.now()
        )
        store.conclude(publication, number if version else None)
        self._owed = version is not None

    def would_publish(self, snapshot: Snapshot, plan: Plan) -> bool:
        publication = self._store.publication
        return (
            conclude(publication, snapshot, plan, final=True, number=0, now=clock.now())[1]
            is not None
        )

    def deliver(self) -> None:
        """See that the outbox holds the latest version, even if somebody has emptied it."""
        if not self._surveyed or self._is_disturbed():
            self._outbox.prepare()
            if catch_up(self._store, self._outbox):
                log.warning("the outbox was ahead of the state", version=self._store.last_version)
            self._surveyed = self._owed = True
        latest, document = self._store.publication.latest, self._store.document
        if self._owed and latest and latest.version and document:
            is_new = not self._outbox.plan_path(latest.version).exists()
            self._outbox.write_plan(latest.version, document)
            self._drawing.show(latest)
            if is_new:
                _announce(latest)
        self._owed = False

    def _is_disturbed(self) -> bool:
        has_lost_latest = self._store.document and not (self._owed or self._outbox.latest.exists())
        return has_lost_latest or self._outbox.plan_path(self._store.last_version + 1).exists()


def _announce(plan: Plan) -> None:
    log.info(
        "published",
        version=plan.version,
        status=plan.status,
        cost=plan.cost.total,
        changes=len(plan.changes),
        alerts=len(plan.alerts),
    )
