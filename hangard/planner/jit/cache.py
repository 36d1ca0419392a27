"""Where compiled code is kept between runs. This module does not import numba."""

import hashlib
import os
import sys
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

PLANNER = Path(__file__).parent.parent
KERNEL_PACKAGES = ("core", "jit", "search", "sweep", "engines/anneal", "engines/sweep")


@cache
def folder() -> Path:
    """A writable folder that belongs to exactly this source code.

    numba notices when a function's own file changes, but not when one that it calls does.
    """
    name = f"hangard-{_fingerprint()}"
    for root in _roots():
        try:
            (root / name).mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(root / name, os.W_OK):
            return root / name
    return Path(tempfile.mkdtemp(prefix=f"{name}-"))


def _roots() -> list[Path]:
    """The administrator's choice, systemd's, the installation's own, and the user's."""
    chosen = [os.environ.get(name) for name in ("NUMBA_CACHE_DIR", "CACHE_DIRECTORY")]
    user = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return [*map(Path, filter(None, chosen)), PLANNER / "__pycache__", Path(user, "hangard")]


def _fingerprint() -> str:
    sources = sorted(path for name in KERNEL_PACKAGES for path in (PLANNER / name).glob("*.py"))
    stamps = [(str(path), path.stat().st_mtime, path.stat().st_size) for path in sources]
    facts = repr((sys.version, version("numba"), stamps))
    return hashlib.sha256(facts.encode()).hexdigest()[:16]
