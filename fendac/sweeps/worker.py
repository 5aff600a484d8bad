"""Running one case, and picking its results."""

import os
import tempfile
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import cache
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

import fendac
from fendac.arrays import Array
from fendac.cards.diagnostics import DeckError, Severity
from fendac.errors import FendacError, SolutionError
from fendac.output.results import Results
from fendac.pipeline import execute
from fendac.preparation import Options
from fendac.sweeps.bundle import Bundle
from fendac.threads import THREAD_VARIABLES

_REDUCTIONS: dict[str, Callable[[Array], Any]] = {
    "max": np.nanmax,
    "min": np.nanmin,
    "peak": lambda values: np.nanmax(np.abs(values)),
}
_AXES = ("step", "stage", "time", "omega", "strength_factor")
_LOADING = Lock()


class Task(NamedTuple):
    """One case, as it is sent to a worker."""

    parameters: dict[str, float | str]
    files: dict[str, bytes]  # in place of the bundle's own
    results: tuple[str, ...]
    safety: bool
    solver: str | None


class Outcome(NamedTuple):
    status: str  # that of the run, or "refused", "failed" or "killed"
    message: str = ""
    results: dict[str, float] = {}


def run_case(bundle: Bundle, task: Task, unpacked: str | None = None) -> Outcome:
    """It raises nothing: a fault is the outcome of this case alone. The bundle may lie `unpacked` in a folder."""
    _use_one_thread(os.getpid())
    is_ready = unpacked is not None and not task.files
    with nullcontext(unpacked or "") if is_ready else tempfile.TemporaryDirectory(prefix="fendac-case-") as folder:
        try:
            if not is_ready:
                bundle.unpack(Path(folder), task.files)
            with _LOADING:
                bundle.load_plugins()
            deck = Path(folder, bundle.deck)
            if task.safety:
                results = fendac.safety(deck, solver=task.solver, threads=1, parameters=task.parameters)
            else:
                options = Options(task.solver, threads=1, parameters=task.parameters, keeps_fields=False)
                results = execute(deck, None, options)
            status, picked = results.summary["status"], _picked(results, task.results)
            message = "; ".join(results.summary["warnings"])
        except DeckError as refusal:
            errors = (entry for entry in refusal.diagnostics if entry.severity is Severity.ERROR)
            status, message, picked = "refused", str(next(errors)).splitlines()[0], {}
        except FendacError as fault:
            status = "failed" if isinstance(fault, SolutionError) else "refused"
            message, picked = str(fault).splitlines()[0], {}
        except Exception as error:
            status, message, picked = "failed", f"internal error: {error!r}", {}
    return Outcome(status, message.replace(folder + os.sep, ""), picked)


@cache
def _use_one_thread(process: int) -> None:
    """The workers already fill the cores. Keyed by process, because a forked child inherits the cache."""
    from threadpoolctl import threadpool_limits

    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))
    threadpool_limits(1)


def _picked(results: Results, names: Sequence[str]) -> dict[str, float]:
    """By default: the headline numbers, and the last value of each history."""
    headlines = _headlines(results)
    histories = {name: values[~np.isnan(values)] for name, values in results.history.items()}
    last = {name: values[-1] for name, values in histories.items() if len(values)}
    found = headlines | last | headlines  # a strength reduction has a history named greatest_displacement too
    if not names:
        return {name: float(value) for name, value in found.items() if name not in _AXES}
    known = {name: value for name, value in results.summary.items() if isinstance(value, int | float)}
    known |= found
    picked = {}
    for name in names:
        how, _, column = name.partition(":")
        if name in known:
            picked[name] = float(known[name])
        elif how in _REDUCTIONS and column in last:
            picked[name] = float(_REDUCTIONS[how](histories[column]))
        else:
            raise FendacError(f"there is no result '{name}'; there are {', '.join(found)}")
    return picked


def _headlines(results: Results) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for stage in results.stages:
        translations = np.isin(stage.directions, ("x1", "x2", "x3"))
        if "factor_of_safety" in stage.summary:
            found = {"factor_of_safety": None} | found  # it heads the table and the page
            found["factor_of_safety"] = stage.summary["factor_of_safety"] or np.nan  # None if nothing collapses
        elif len(stage.buckling_factors):
            found["buckling_factor"] = stage.buckling_factors[0]
        elif len(stage.eigenvalues):
            found["frequency"] = max(stage.eigenvalues[0], 0) ** 0.5 / (2 * np.pi)
        elif translations.any() and not len(stage.modes):
            found["greatest_displacement"] = np.linalg.norm(stage.displacement[:, translations], axis=1).max()
        if stage.summary["status"] == "limit":
            found["limit_time"] = stage.summary["time"]
    return found
