"""The solver's process: it takes jobs from the daemon and reports the plans that it finds."""

import os
import queue
import threading
import traceback
from multiprocessing.connection import Connection

from hangard.planner.errors import Unplannable
from hangard.planner.solve import Method, Progress, solve
from hangard.planner.warmup import is_compiled, warm_up
from hangard.service import logs
from hangard.service.children import die_with_parent
from hangard.service.faults import describe
from hangard.service.jobs import Began, Failed, Found, Job

# Building a plan takes time from the search, so only the best so far is sent, now and then.
FIRST_REPORT_SECONDS = 0.4
REPORT_SECONDS = 1.0


class Reporter(threading.Thread):
    def __init__(self, job: Job, daemon: Connection) -> None:
        super().__init__(daemon=True)
        self._job = job
        self._connection = daemon
        self._progress: Progress | None = None
        self._over = threading.Event()

    def note(self, progress: Progress) -> None:
        self._progress = progress

    def run(self) -> None:
        sent, pause = None, FIRST_REPORT_SECONDS
        while not self._over.wait(pause):
            if (progress := self._progress) and progress is not sent:
                self._connection.send(Found(self._job.number, progress.plan(), final=False))
                sent, pause = progress, REPORT_SECONDS

    def finish(self) -> None:
        self._over.set()
        self.join()


def available(method: Method) -> Method:
    """The MILP stands in for the search until another process has compiled that."""
    return "milp" if method in ("auto", "search") and not is_compiled() else method


def work(job: Job, daemon: Connection, jobs: queue.SimpleQueue[Job]) -> Found | Failed:
    reporter = Reporter(job, daemon)
    reporter.start()
    try:
        method = available(job.planning.method)
        warm_up(method)
        daemon.send(Began(job.number))
        plan = solve(
            job.problem,
            method=method,
            time_limit=job.planning.time_limit_seconds,
            gap=job.planning.gap,
            seed=job.planning.seed,
            start=job.start,
            on_progress=reporter.note,
            stop=lambda: not jobs.empty(),
        )
    except Unplannable as error:
        return Failed(job.number, str(error))
    except Exception as error:
        return Failed(job.number, describe(error), traceback.format_exc())
    finally:
        reporter.finish()
    return Found(job.number, plan, final=True)


def listen(daemon: Connection, jobs: queue.SimpleQueue[Job]) -> None:
    try:
        while True:
            jobs.put(daemon.recv())
    finally:
        os._exit(0)


def main() -> None:
    (descriptor,) = die_with_parent()
    logs.configure()
    daemon = Connection(descriptor)
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=listen, args=(daemon, jobs), daemon=True).start()
    warm_up(available("auto"))
    while True:
        job = jobs.get()
        if jobs.empty():
            daemon.send(work(job, daemon, jobs))


if __name__ == "__main__":
    main()
