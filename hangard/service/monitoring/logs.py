"""The log: readable on a terminal, one JSON object a line anywhere else."""

import contextlib
import logging
import sys

import structlog
from structlog.typing import Processor


class _Stderr(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        with contextlib.suppress(OSError):  # a log on a full disk must not stop the work
            sys.stderr.write(self.format(record) + "\n")


def configure() -> None:
    """Send our log, and the libraries' warnings, to standard error."""
    on_terminal = sys.stderr.isatty()
    renderer: Processor = (
        # As `repr` spells them, file names and ids cannot steer the terminal.
        structlog.dev.ConsoleRenderer(sort_keys=False, pad_event_to=14, repr_native_str=True)
        if on_terminal
        else structlog.processors.JSONRenderer(default=str)
    )
    common: list[Processor] = [
        structlog.stdlib.add_log_level,
        structlog.processors.TimeStamper("%H:%M:%S" if on_terminal else "iso", utc=not on_terminal),
        structlog.processors.format_exc_info,
    ]
    structlog.configure(
        processors=[*common, structlog.stdlib.ProcessorFormatter.wrap_for_formatter],
        logger_factory=structlog.stdlib.LoggerFactory(),
    )
    handler = _Stderr()
    handler.setFormatter(
        structlog.stdlib.ProcessorFormatter(
            foreign_pre_chain=common,
            processors=[structlog.stdlib.ProcessorFormatter.remove_processors_meta, renderer],
        )
    )
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    logging.getLogger("hangard").setLevel(logging.INFO)
