"""Asking the kernel whether some program still has a file open for writing."""

import fcntl
import os
import signal
import sys
from pathlib import Path

# These refuse a lease for reasons of their own, and know nothing of writers on other hosts.
REMOTE = ("nfs", "cifs", "smb", "fuse", "9p", "ceph", "virtiofs")


def is_being_written(descriptor: int) -> bool | None:
    """None where that cannot be known.

    Linux refuses a read lease on a file that is open for writing. Asking for one takes the
    file's owner, or CAP_LEASE.
    """
    if sys.platform != "linux":
        return None
    try:
        # A writer that comes during the lease signals us: by default with SIGIO, which kills.
        fcntl.fcntl(descriptor, fcntl.F_SETSIG, signal.SIGURG)
        fcntl.fcntl(descriptor, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        fcntl.fcntl(descriptor, fcntl.F_SETLEASE, fcntl.F_UNLCK)
    except BlockingIOError:
        return None if _is_remote(os.fstat(descriptor).st_dev) else True
    except OSError:
        return None
    return False


def _is_remote(device: int) -> bool:
    number = f"{os.major(device)}:{os.minor(device)}"
    mounts = Path("/proc/self/mountinfo").read_text(errors="replace").splitlines()
    kinds = (line.partition(" - ")[2] for line in mounts if line.split()[2] == number)
    return any(kind.startswith(REMOTE) for kind in kinds)
