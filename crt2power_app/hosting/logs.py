"""Logs that never hold a visitor's design or file."""

import logging
import traceback
from pathlib import Path

FAILURE = "Something went wrong on our side. Your inputs are kept; please try again."

_logger = logging.getLogger("crt2power")


def log_failure(error: BaseException) -> None:
    """Where it failed, without the exception's message, which may quote an input."""
    frames = traceback.extract_tb(error.__traceback__)
    places = " > ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in frames)
    _logger.error("%s at %s", type(error).__name__, places)


def keep_links_out_of_logs() -> None:
    """Uvicorn logs each request's query string, and ours are designs."""
    for name in ("uvicorn.access", "uvicorn.error"):
        logging.getLogger(name).addFilter(_drop_query)


def _drop_query(record: logging.LogRecord) -> bool:
    if isinstance(record.args, tuple):
        record.args = tuple(a.partition("?")[0] if isinstance(a, str) else a for a in record.args)
    return True
