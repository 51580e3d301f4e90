"""Holds Python's garbage collector back during a solve."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """A solve makes many objects and no cycles, and a full collection would visit all of Numba's for nothing."""
    pausing = gc.isenabled()  # if not, whoever turned it off turns it on
    if pausing:
        gc.disable()
    try:
        yield
    finally:
        if pausing:
            gc.enable()
