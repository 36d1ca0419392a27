"""The `sd_notify` protocol: readiness, a status line and the watchdog's keep-alive."""

import contextlib
import os
import socket


class Notifier:
    """Does nothing unless a service manager listens."""

    def __init__(self) -> None:
        address = os.environ.pop("NOTIFY_SOCKET", "")  # so that our children stay silent
        self._address = "\0" + address[1:] if address.startswith("@") else address
        self._status = ""

    def ready(self) -> None:
        self._send("READY=1")

    def reloading(self) -> None:
        self._send("RELOADING=1")

    def stopping(self) -> None:
        self._send("STOPPING=1")

    def alive(self, status: str) -> None:
        """Feed the watchdog. Only the loop calls this, so a stuck loop gets restarted."""
        self._send("WATCHDOG=1")
        if status != self._status:
            self._status = status
            self._send("STATUS=" + "".join(c if c.isprintable() else " " for c in status[:500]))

    def _send(self, line: str) -> None:
        if not self._address:
            return
        with (
            contextlib.suppress(OSError),
            socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sender,
        ):
            sender.settimeout(0.2)
            sender.sendto(line.encode(), self._address)
