"""Starting, feeding and replacing the solver's process. Nothing here waits for the solver."""

import queue
import signal
import socket
import subprocess
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection

import structlog

from hangard.service.solving import children
from hangard.service.solving.jobs import Began, Failed, Found, Report, SolveJob, awaits_compilation

log = structlog.get_logger(__name__)

START_SECONDS = 120.0  # for imports, and loading the compiled search
GRACE_SECONDS = 10.0  # past its time limit, or after it was told to stop
GRACE_SECONDS_EACH = 0.05  # more for each aircraft: putting a plan into words is not interrupted


class SolverProcess:
    """One solver process. Threads send and receive, so a stuck solver cannot block the loop."""

    def __init__(self, wake: Callable[[], None]) -> None:
        ours, theirs = socket.socketpair()
        with ours, theirs:
            self.child = children.spawn("hangard.service.solving.solver", theirs.fileno())
            self._connection = Connection(ours.detach())
        self.reports: queue.SimpleQueue[Report | None] = queue.SimpleQueue()  # None: it has ended
        self._sender = ThreadPoolExecutor(1)
        self._listener = threading.Thread(target=self._listen, args=(wake,), daemon=True)
        self._listener.start()
        log.info("solver started", pid=self.child.pid)

    def send(self, job: SolveJob) -> None:
        self._sender.submit(self._connection.send, job)

    def close(self) -> None:
        children.end(self.child)
        self._sender.shutdown(wait=False, cancel_futures=True)

    def _listen(self, wake: Callable[[], None]) -> None:
        with suppress(Exception):  # whatever cut the line, this solver is of no more use
            while True:
                self.reports.put(self._connection.recv())
                wake()
        self.reports.put(None)
        wake()


class Worker:
    """Runs one job at a time, and replaces a solver that has died or hangs."""

    def __init__(self, wake: Callable[[], None]) -> None:
        self._wake = wake
        self._process: SolverProcess | None = SolverProcess(wake)
        self._job: SolveJob | None = None
        self._solving = False
        self._grace = GRACE_SECONDS
        self._deadline: float | None = None  # for the solver's next report
        self._compiler: subprocess.Popen[bytes] | None = None
        self._has_tried_compiling = False

    def submit(self, job: SolveJob) -> None:
        """Interrupt the running job, if there is one, and solve this."""
        self._process = self._process or SolverProcess(self._wake)
        self._process.send(job)
        self._job = job
        deadline = time.monotonic() + (self._grace if self._solving else START_SECONDS)
        self._deadline = min(deadline, self._deadline or deadline)
        if not self._has_tried_compiling and awaits_compilation(job.planning.method):
            log.info("compiling the search in the background; planning without it meanwhile")
            self._compiler, self._has_tried_compiling = (
                children.spawn("hangard.service.solving.compiler"),
                True,
            )

    def poll(self) -> list[Found | Failed]:
        """What has become of the last job since the last call."""
        self._reap_compiler()
        results: list[Found | Failed] = []
        while self._process and not self._process.reports.empty():
            report = self._process.reports.get()
            if report is None:
                return results + self._give_up("died")
            self._note(report)
            if self._job and report.job == self._job.number and not isinstance(report, Began):
                results.append(report)
        if self._deadline and time.monotonic() > self._deadline:
            results += self._give_up("hung")
        return results

    def close(self) -> None:
        if self._process:
            self._process.close()
        if self._compiler:
            children.end(self._compiler)

    def _note(self, report: Report) -> None:
        assert self._job
        is_last = report.job == self._job.number
        if isinstance(report, Began):
            self._solving = True
            self._grace = GRACE_SECONDS + GRACE_SECONDS_EACH * report.aircraft
            allowed = 1.1 * self._job.planning.time_limit_seconds if is_last else 0
            self._deadline = time.monotonic() + allowed + self._grace
        elif isinstance(report, Failed) or report.final:
            self._solving = False
            self._deadline = None if is_last else time.monotonic() + START_SECONDS

    def _give_up(self, what: str) -> list[Found | Failed]:
        assert self._process
        self._process.close()
        code = self._process.child.returncode
        ending = signal.strsignal(-code) if code < 0 else f"exit status {code}"
        self._process, self._solving, self._deadline = None, False, None
        return [Failed(self._job.number if self._job else 0, f"the solver {what} ({ending})")]

    def _reap_compiler(self) -> None:
        if self._compiler and (code := self._compiler.poll()) is not None:
            self._compiler = None
            if code:
                log.error("the search could not be compiled; planning without it", status=code)
            else:
                log.info("the search is compiled")
                # If it could be stored, compile again should the cache be damaged later.
                self._has_tried_compiling = awaits_compilation("search")
