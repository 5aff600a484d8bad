"""Settings that shorten a run, for when the command line has the whole process to itself."""

import gc
import os
import sys
from importlib.util import LazyLoader, find_spec, module_from_spec

# Parameters of glibc's mallopt: M_TRIM_THRESHOLD, M_MMAP_THRESHOLD and M_ARENA_MAX.
_ALLOCATOR = {-1: 96 * 2**20, -3: 32 * 2**20, -8: 1}


def start_numpy() -> None:
    """It does nothing inside a program that has loaded NumPy already."""
    if "numpy" in sys.modules:
        return
    gc.set_threshold(100_000)  # imports make many objects, and no garbage
    # By default idle OpenBLAS threads spin for a tenth of a second, and starve PARDISO's and our own.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "18")
    _reuse_memory()
    import numpy

    # SciPy names these two as it loads, and they take a fifth of a small run. Now they load only if used.
    for name in ("f2py", "testing"):
        if f"numpy.{name}" not in sys.modules and (spec := find_spec(f"numpy.{name}")) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            module = sys.modules[spec.name] = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)


def _reuse_memory() -> None:
    """Keep the memory of one batch's arrays for the next, whichever thread has it. Fresh pages are slow to get."""
    if sys.platform == "linux" and not any(name.startswith("MALLOC_") for name in os.environ):
        import ctypes

        if set_option := getattr(ctypes.CDLL(None), "mallopt", None):
            for parameter, value in _ALLOCATOR.items():
                set_option(parameter, value)
