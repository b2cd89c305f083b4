"""Runs one heavy job in a process of its own: the job on standard input, its items on output."""

import os
import pickle
import sys
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from .logs import FAILURE, log_failure

# A job is a picklable call that yields Progress, and whatever else its caller expects.
Job: TypeAlias = Callable[[], Iterator[object]]


class Progress(NamedTuple):
    text: str
    fraction: float | None = None


class JobFailed(Exception):
    """Its message is written for the user."""


def items_of(job: Job) -> Iterator[object]:
    """The job's items, then None; or a JobFailed as the last item."""
    try:
        yield from job()
        yield None
    except JobFailed as failure:
        yield JobFailed(str(failure))
    except Exception as error:
        log_failure(error)
        yield JobFailed(FAILURE)


def main() -> None:
    if hasattr(os, "nice"):
        os.nice(4)  # visitors who are typing come first; much lower, and a busy host starves it
    for item in items_of(pickle.load(sys.stdin.buffer)):
        pickle.dump(item, sys.stdout.buffer)
        sys.stdout.buffer.flush()
