"""File access on a thread of its own. A stalled share cannot be interrupted, but nobody need wait for it."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from otplanner.engine.monitor import POLL_SECONDS, Monitor

T = TypeVar("T")


def run_aside(work: Callable[[], T]) -> Future[T]:
    """On a thread that does not hold up the program's exit."""
    outcome = Future[T]()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name="aside", daemon=True).start()
    return outcome


def until_cancelled(work: Callable[[], T], monitor: Monitor) -> T:
    outcome = run_aside(work)
    while wait([outcome], POLL_SECONDS).not_done:
        monitor.check()
    return outcome.result()
