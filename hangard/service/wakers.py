"""All that wakes the loop: the inbox's events, the interval and signals. None of it has state."""

import queue
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC
from enum import Enum, auto
from pathlib import Path

import structlog
from apscheduler.schedulers.background import BackgroundScheduler
from watchdog import events
from watchdog.observers import Observer
from watchdog.observers.api import BaseObserver

log = structlog.get_logger(__name__)


class Call(Enum):
    LOOK = auto()  # something may have happened: a file has come, or a plan
    INTERVAL = auto()
    RELOAD = auto()
    STOP = auto()


class Bell:
    """Rung from any thread or signal handler, and heard by the loop."""

    def __init__(self) -> None:
        self._calls: queue.SimpleQueue[Call] = queue.SimpleQueue()

    def ring(self, call: Call = Call.LOOK) -> None:
        self._calls.put(call)

    def wait(self, seconds: float) -> set[Call]:
        calls = set()
        with suppress(queue.Empty):
            calls.add(self._calls.get(timeout=max(0.0, seconds)))
            time.sleep(0.005)  # one file makes several events
            while True:
                calls.add(self._calls.get_nowait())
        return calls


@contextmanager
def signals(bell: Bell) -> Iterator[None]:
    calls = {signal.SIGTERM: Call.STOP, signal.SIGINT: Call.STOP, signal.SIGHUP: Call.RELOAD}
    before = {
        number: signal.signal(number, lambda caught, _: bell.ring(calls[signal.Signals(caught)]))
        for number in calls
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


class Interval:
    def __init__(self, bell: Bell) -> None:
        self._bell = bell
        self._scheduler = BackgroundScheduler(timezone=UTC)  # UTC has no daylight saving
        self._scheduler.start()

    def restart(self, seconds: float) -> None:
        """Count from now. Needed after a step of the clock too: one backwards stalls the job."""
        self._scheduler.add_job(
            self._bell.ring,
            "interval",
            args=[Call.INTERVAL],
            seconds=seconds,
            id="solve",
            replace_existing=True,
            misfire_grace_time=None,
            coalesce=True,
        )

    def close(self) -> None:
        self._scheduler.shutdown()


class Watch(events.FileSystemEventHandler):
    """Events are only a reason to scan early, so the daemon goes on where there are none."""

    def __init__(self, bell: Bell, folder: Path) -> None:
        self._bell = bell
        self._folder = folder
        self._observer: BaseObserver | None = None
        self._watched: tuple[int, int] | None = None

    def on_any_event(self, event: events.FileSystemEvent) -> None:
        if isinstance(event, events.DirDeletedEvent):
            self._watched = None  # the next folder may get the same inode
        self._bell.ring()

    def follow(self) -> None:
        """Watch the folder that has the inbox's name now: a watch stays with the old one."""
        try:
            status = self._folder.stat()
        except OSError:
            return  # the scan reports it
        if self._watched == (status.st_dev, status.st_ino):
            return
        self.close()
        self._watched = (status.st_dev, status.st_ino)
        wanted: list[type[events.FileSystemEvent]] = [
            events.FileCreatedEvent,
            events.FileClosedEvent,
            events.FileMovedEvent,
            events.DirDeletedEvent,
        ]
        observer = Observer()
        try:
            observer.schedule(self, str(self._folder.resolve()), event_filter=wanted)
            observer.start()
        except OSError as error:
            log.warning("the inbox gives no events, and is only scanned", cause=str(error))
        else:
            self._observer = observer

    def close(self) -> None:
        if self._observer:
            self._observer.stop()
            self._observer.join()
            self._observer = None
