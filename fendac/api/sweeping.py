"""`fendac.sweep`: one deck, many cases."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from fendac.errors import FendacError
from fendac.files import replace_text
from fendac.output.folder import claimed
from fendac.solvers import require_solver
from fendac.sweeps import cases as listing
from fendac.sweeps.bundle import Bundle
from fendac.sweeps.cases import Case
from fendac.sweeps.runners import in_processes, on_cluster
from fendac.sweeps.table import PAGE, TABLE, Journal, Sweep
from fendac.sweeps.worker import Outcome, Task
from fendac.threads import available_threads
from fendac.version import VERSION


def sweep(
    deck: str | Path,
    out: str | Path | None = None,
    *,
    vary: Mapping[str, Iterable[float | str]] | None = None,
    cases: str | Path | None = None,
    files: Mapping[str, Iterable[str | Path]] | None = None,
    sample: Mapping[str, str] | None = None,
    count: int | None = None,
    seed: int = 0,
    results: Sequence[str] = (),
    safety: bool = False,
    parameters: Mapping[str, float | str] | None = None,
    solver: str | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: Callable[[int, int], None] | None = None,
) -> Sweep:
    """Run every combination of the values to `vary`, the table of `cases`, the `files` and `count` samples.

    With a folder `out`, it writes the table and a page there, and runs only the cases that the folder lacks.
    `progress` is told how many cases are done, and of how many.
    """
    if not isinstance(deck, str | Path):
        raise FendacError("a sweep needs the path of a deck, whose parameters it sets")
    if bool(sample) != (count is not None):
        raise FendacError("samples need both their distributions and a count")
    if workers is not None and (workers < 1 or scheduler is not None):
        raise FendacError("the number of workers must be at least 1, and a cluster has its own")
    require_solver(solver)
    lists = [listing.of_values(*entry) for entry in (vary or {}).items()]
    lists += [listing.of_table(Path(cases))] if cases else []
    lists += [listing.of_files(*entry) for entry in (files or {}).items()]
    lists += [listing.of_samples(sample, count or 0, seed)] if sample else []
    every, fixed = listing.combined(lists), dict(parameters or {})
    bundle = _checked_bundle(Path(deck), every[0], fixed)
    template = Task(fixed, {}, (results,) if isinstance(results, str) else tuple(results), safety, solver)
    folder = None if out is None else Path(out)
    with claimed(folder) if folder else nullcontext():
        journal, keys = Journal(folder), _keys(bundle, template, every)
        missing = list({key: index for index, key in enumerate(keys) if key not in journal.outcomes}.values())
        tasks = ((index, _task(bundle, template, every[index])) for index in missing)
        try:
            if scheduler is None:
                finished = in_processes(bundle, tasks, workers or available_threads())
            else:
                finished = on_cluster(bundle, tasks, scheduler)
            for done, (index, outcome) in enumerate(finished, len(every) - len(missing) + 1):
                journal.add(keys[index], outcome)
                if progress:
                    progress(done, len(every))
        finally:
            outcomes = [journal.outcomes.get(key, Outcome("not run")) for key in keys]
            found = Sweep.of(every, outcomes, len(missing), are_samples=len(lists) == 1 and bool(sample))
            if folder:
                replace_text(folder / TABLE, found.csv_text())
        if folder:
            from fendac.sweeps.page import render

            replace_text(folder / PAGE, render(found, Path(deck).name))
    return found


def _checked_bundle(deck: Path, first: Case, fixed: Mapping[str, float | str]) -> Bundle:
    """Whatever is varied must be a parameter or a file of the deck."""
    bundle = Bundle.of(deck, fixed, [name for name, value in first.items() if not isinstance(value, Path)])
    for name, value in first.items():
        if name.lower() in map(str.lower, fixed):
            raise FendacError(f"'{name}' is both set and varied")
        if isinstance(value, Path):
            bundle.key_of(name)
    return bundle


def _task(bundle: Bundle, template: Task, case: Case) -> Task:
    numbers = {name: value for name, value in case.items() if not isinstance(value, Path)}
    files = {bundle.key_of(name): value.read_bytes() for name, value in case.items() if isinstance(value, Path)}
    return template._replace(parameters=template.parameters | numbers, files=files)


def _keys(bundle: Bundle, template: Task, cases: Sequence[Case]) -> list[str]:
    """For each case, a digest of all that decides its outcome."""
    shared = json.dumps([VERSION, bundle.digest(), template], default=str)
    digest_of = cache(lambda path: sha256(path.read_bytes()).hexdigest())
    texts = (json.dumps(case, sort_keys=True, default=digest_of) for case in cases)
    return [sha256((shared + text).encode()).hexdigest()[:32] for text in texts]
