"""Handing cases to workers: local processes, or a Dask cluster. Outcomes come back as they are ready."""

from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import nullcontext
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

from fendac.errors import FendacError
from fendac.sweeps.bundle import Bundle
from fendac.sweeps.worker import Outcome, Task, run_case

Tasks: TypeAlias = Iterable[tuple[int, Task]]  # each with the index of its case
KILLED = Outcome("killed", "its worker was killed, perhaps for want of memory")
_CONNECTION_SECONDS = 30
_AHEAD = 4  # tasks handed to a cluster for each of its threads, so that a large suite of files is not sent at once
_bundle: Bundle  # of a local worker, which is sent it once


def in_processes(bundle: Bundle, tasks: Tasks, workers: int) -> Iterator[tuple[int, Outcome]]:
    """Each worker is a pool of its own, because a pool loses all its work with one of its processes."""
    waiting, running = iter(tasks), dict[Future[Outcome], tuple[int, ProcessPoolExecutor]]()

    unpacked = TemporaryDirectory(prefix="fendac-sweep-")

    def hand_out(pool: ProcessPoolExecutor | None) -> None:
        for index, task in islice(waiting, 1):
            pool = pool or ProcessPoolExecutor(1, initializer=_keep, initargs=(bundle,))
            running[pool.submit(_run_kept, task, unpacked.name)] = index, pool
            return
        if pool:
            pool.shutdown()

    try:
        bundle.unpack(Path(unpacked.name), {})
        for _ in range(workers):
            hand_out(None)
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                index, pool = running.pop(future)
                was_killed = isinstance(future.exception(), BrokenProcessPool)
                outcome = KILLED if was_killed else future.result()
                hand_out(None if was_killed else pool)
                yield index, outcome
    finally:
        for _, pool in running.values():
            pool.shutdown(wait=False, cancel_futures=True)
        unpacked.cleanup()


def on_cluster(bundle: Bundle, tasks: Tasks, scheduler: Any) -> Iterator[tuple[int, Outcome]]:
    """`scheduler` is a Dask client, or the address of a scheduler."""
    try:
        import dask
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        raise FendacError("a sweep on a cluster needs Dask\n  hint: install FENDAC with its extra [dask]") from None
    try:
        is_address = isinstance(scheduler, str)
        connection = Client(scheduler, timeout=_CONNECTION_SECONDS, set_as_default=False) if is_address else None
    except (OSError, ValueError) as error:
        raise FendacError(f"cannot reach the scheduler: {error}") from None
    with connection or nullcontext(scheduler) as client:
        # As a task and not as scattered data, so that the scheduler can send it again to a worker that restarts.
        shared = client.compute(dask.delayed(bundle, traverse=False, name=f"deck-{bundle.digest()}"))
        waiting, finished = iter(tasks), as_completed(loop=client.loop)
        handed, suspects = dict[str, tuple[int, Task]](), list[tuple[int, Task]]()

        def hand_out() -> None:
            room = _AHEAD * max(sum(client.nthreads().values()), 1) - len(handed)
            for index, task in islice(waiting, max(room, 0)):
                future = client.submit(run_case, shared, task, pure=False)
                handed[future.key] = index, task
                finished.add(future)

        hand_out()
        for future in finished:
            index, task = handed.pop(future.key)
            hand_out()
            if isinstance(future.exception(), KilledWorker):
                suspects.append((index, task))
            else:
                yield index, future.result()
        # Dask blames every task that a dead worker held, so each of those is tried again alone.
        for index, task in suspects:
            future = client.submit(run_case, shared, task, pure=False)
            yield index, KILLED if isinstance(future.exception(), KilledWorker) else future.result()


def _keep(bundle: Bundle) -> None:
    global _bundle
    _bundle = bundle


def _run_kept(task: Task, unpacked: str) -> Outcome:
    return run_case(_bundle, task, unpacked)
