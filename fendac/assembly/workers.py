"""Working on batches in threads, which NumPy lets run side by side."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from fendac.threads import serial_openblas

if TYPE_CHECKING:
    from concurrent.futures import Future, ThreadPoolExecutor

Item = TypeVar("Item")
Result = TypeVar("Result")
_FEWEST_ITEMS = 4
_MOST_THREADS = 8  # beyond which they only queue for the interpreter


@cache
def _pool(threads: int, process: int) -> "ThreadPoolExecutor":
    """Keyed by process, because a forked child has none of its parent's threads."""
    from concurrent.futures import ThreadPoolExecutor

    return ThreadPoolExecutor(threads)


def in_order(work: Callable[[Item], Result], items: Sequence[Item], threads: int) -> Iterator[Result]:
    """The results in the items' order, so that sums do not depend on the threads. Few wait in memory."""
    if threads < 2 or len(items) < _FEWEST_ITEMS:
        yield from map(work, items)
        return
    pool = _pool(min(threads, _MOST_THREADS), os.getpid())
    error_handling = np.geterr()

    def task(item: Item) -> Result:
        with np.errstate(**error_handling):
            return work(item)

    waiting: deque[Future[Result]] = deque()
    with serial_openblas():
        for item in items:
            waiting.append(pool.submit(task, item))
            if len(waiting) > threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
