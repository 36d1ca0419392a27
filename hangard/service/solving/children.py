"""Child processes that cannot outlive the daemon."""

import ctypes
import os
import signal
import subprocess
import sys

PR_SET_PDEATHSIG = 1


def spawn(module: str, *descriptors: int) -> subprocess.Popen[bytes]:
    """Run a module, which must call `die_with_parent`, and hand it these descriptors."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *map(str, (os.getpid(), *descriptors))],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        pass_fds=descriptors,
        process_group=0,  # Ctrl-C is for the daemon, which then stops its children
    )


def die_with_parent() -> list[int]:
    """Have the kernel kill this process when the daemon ends. Returns the descriptors."""
    parent, *descriptors = map(int, sys.argv[1:])
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)
    if os.getppid() != parent:  # it ended before we could ask
        sys.exit()
    return descriptors


def end(child: subprocess.Popen[bytes]) -> None:
    child.kill()
    child.wait()
