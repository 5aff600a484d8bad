"""Holding every numerical library to a number of threads, for the length of one call."""

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache, wraps
from numbers import Integral
from typing import Any, TypeVar, cast

from fendac.errors import FendacError

# A library reads these once, as it loads.
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")

Function = TypeVar("Function", bound=Callable[..., Any])


def heeding_threads(function: Function) -> Function:
    """Run a function under the limit of its own `threads` keyword."""

    @wraps(function)
    def limited(*arguments: Any, **keywords: Any) -> Any:
        with limited_threads(keywords.get("threads")):
            return function(*arguments, **keywords)

    return cast(Function, limited)


@contextmanager
def limited_threads(threads: int | None) -> Iterator[None]:
    """None sets no limit, and loads nothing."""
    if threads is None:
        yield
        return
    if not isinstance(threads, Integral) or threads < 1:
        raise FendacError(f"threads is {threads!r}, but must be a whole number, at least 1")
    from threadpoolctl import ThreadpoolController

    before = {name: os.environ.get(name) for name in THREAD_VARIABLES}
    loaded = ThreadpoolController()
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, str(threads)))
    try:
        with loaded.limit(limits=int(threads)):
            yield
    finally:
        for name, value in before.items():
            os.environ.pop(name, None)
            if value is not None:
                os.environ[name] = value
        # One that loaded meanwhile would keep the limit for good.
        usual = before["OMP_NUM_THREADS"] or ""
        known = {library.filepath for library in loaded.lib_controllers}
        for library in ThreadpoolController().lib_controllers:
            if library.filepath not in known:
                library.set_num_threads(int(usual) if usual.isdecimal() else available_threads())


def serial_openblas() -> AbstractContextManager[object]:
    """Keep NumPy's BLAS to one thread. Between small products its others spin, and starve ours and PARDISO's."""
    return _openblas().limit(limits=1)


def yielding_openblas() -> AbstractContextManager[object]:
    """The same, unless its idle threads have been told to sleep at once, as the command line tells them."""
    return nullcontext() if "OPENBLAS_THREAD_TIMEOUT" in os.environ else serial_openblas()


@cache
def _openblas() -> Any:
    """Finding the libraries takes a millisecond."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(internal_api="openblas")


def available_threads() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
