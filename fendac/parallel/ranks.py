"""Rank 0 leads, and the other ranks run the functions that it sends them."""

import os
import pickle
import signal
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any, ClassVar, TypeVar

import numpy as np

from fendac.analysis.interrupts import Interrupts
from fendac.errors import FendacError
from fendac.parallel.messages import packed, packed_outcome
from fendac.plugins.loaded import blaming, temporary_plugins
from fendac.threads import limited_threads

Answer = TypeVar("Answer")
_PACKAGES = ("mpi4py", "petsc4py", "pymetis", "cloudpickle")
_EAGER, _NAP = 2e-3, 2e-4  # seconds: a rank that has waited the first sleeps between looks, and frees its core
_PATIENCE = 5.0  # seconds for which a rank that has failed in a joint task waits for the others to leave it
_ABORTED = 3  # the exit status of a run that was not solved


class PerRank(list):
    """As an argument, each rank is given its own item."""


class Ranks:
    """A failure in a function is raised again on rank 0, which deals with it as if it were its own."""

    current: ClassVar["Ranks | None"] = None

    def __init__(self) -> None:
        from mpi4py import MPI
        from mpi4py.util import pkl5

        self.communicator = pkl5.Intracomm(MPI.COMM_WORLD.Dup())  # which takes messages of over 2 GB
        self.rank, self.count = self.communicator.rank, self.communicator.size
        self.kept: dict[int, Any] = {}  # by this rank, for rank 0
        self.dropped: dict[int, list[int]] = defaultdict(list)  # by rank 0: the keys that each rank may forget
        self.interrupts = Interrupts()  # held back while a message is under way

    def call(self, rank: int, function: Callable[..., Any], *arguments: Any) -> Any:
        return self._exchange({rank: (function, arguments)})[0]

    def call_all(self, function: Callable[..., Any], *arguments: Any) -> PerRank:
        def own(rank: int) -> list[Any]:
            return [item[rank] if isinstance(item, PerRank) else item for item in arguments]

        return self._exchange({rank: (function, own(rank)) for rank in range(self.count)})

    def call_together(self, function: Callable[..., Any], *arguments: Any) -> PerRank:
        """The same for a function in which the ranks wait for each other, as in any of PETSc's."""
        return self.call_all(_jointly, function, *arguments)

    def lead(self, work: Callable[["Ranks"], Any]) -> tuple[Any, BaseException | None]:
        answer, failure = None, None
        try:
            with self.interrupts.caught():
                answer = work(self)
        except BaseException as error:
            answer, failure = None, error
        last_word = packed_outcome(answer, failure, 0) if self.count > 1 else b""
        for rank in range(1, self.count):
            self.communicator.send((None, last_word), rank)
        return answer, failure

    def follow(self) -> tuple[Any, BaseException | None]:
        with (
            _deaf_to_interrupts(),
            temporary_plugins(),
            limited_threads(1),
            np.errstate(all="ignore"),
            self._or_abort(),
        ):
            while True:
                dropped, message = self._receive(0)
                if dropped is None:
                    break
                self.communicator.send(self._answer(dropped, message), 0)
        return pickle.loads(message)

    def _exchange(self, requests: dict[int, tuple]) -> PerRank:
        messages = {rank: packed(request) for rank, request in requests.items()}
        with self.interrupts, self._or_abort():
            for rank in messages.keys() - {0}:
                self.communicator.send((self.dropped.pop(rank, []), messages[rank]), rank)
            replies = [
                self._receive(rank) if rank else self._answer(self.dropped.pop(0, []), messages[0]) for rank in messages
            ]
        outcomes = [pickle.loads(reply) for reply in replies]
        for _, error in outcomes:
            if error:
                raise error
        return PerRank(result for result, _ in outcomes)

    def _answer(self, dropped: list[int], request: bytes) -> bytes:
        for key in dropped:
            del self.kept[key]
        try:
            function, arguments = pickle.loads(request)
            with blaming():
                return packed((function(*arguments), None))
        except Exception as error:
            if os.environ.get("FENDAC_DEBUG"):
                sys.excepthook(type(error), error, error.__traceback__)
            return packed_outcome(None, error, self.rank)

    def abort(self, error: Exception) -> None:
        """For a failure that cannot be handed to rank 0."""
        reason = "out of memory" if isinstance(error, MemoryError) else error
        print(f"fendac: error: rank {self.rank} has failed: {reason}", file=sys.stderr, flush=True)
        time.sleep(0.1)  # for the launcher to pass that on
        self.communicator.Abort(_ABORTED)

    @contextmanager
    def _or_abort(self) -> Iterator[None]:
        """Whoever awaits a message that is lost would wait for ever."""
        try:
            yield
        except Exception as error:
            self.abort(error)

    def _receive(self, rank: int) -> Any:
        _wait(lambda: self.communicator.Iprobe(rank))
        return self.communicator.recv(source=rank)


def require_extra() -> None:
    if missing := [name for name in _PACKAGES if not find_spec(name)]:
        raise FendacError(
            f"a run on MPI ranks needs {', '.join(missing)}\n"
            "  hint: install FENDAC with its extra [mpi], as the manual's page on MPI describes"
        )


def led(work: Callable[[Ranks], Answer]) -> Answer:
    """Every rank calls this. Rank 0 alone does the work, and then all return its answer or raise its error."""
    if Ranks.current:
        return work(Ranks.current)
    require_extra()
    ranks = Ranks.current = Ranks()
    try:
        answer, error = ranks.follow() if ranks.rank else ranks.lead(work)
    finally:
        Ranks.current = None
        ranks.kept.clear()
        ranks.communicator.Free()
    if error:
        raise error
    return answer


def here() -> Ranks:
    assert Ranks.current is not None, "no work is being led"
    return Ranks.current


def _jointly(function: Callable[..., Answer], *arguments: Any) -> Answer:
    """If one rank fails alone, the others would wait for it for ever. It then ends them all."""
    ranks = here()
    try:
        answer = function(*arguments)
    except Exception as error:
        # The first rank to have failed loses patience first, so that there is one message.
        if not _wait(ranks.communicator.Ibarrier().Test, _PATIENCE * (1 + ranks.rank / ranks.count)):
            ranks.abort(error)
        raise
    _wait(ranks.communicator.Ibarrier().Test)
    return answer


def _wait(has_come: Callable[[], bool], patience: float = np.inf) -> bool:
    start = time.perf_counter()
    while not has_come():
        if (waited := time.perf_counter() - start) > patience:
            return False
        if waited > _EAGER:
            time.sleep(_NAP)
    return True


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """The launcher sends them to every rank. Rank 0 needs the others to write what it has."""
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    earlier = {number: signal.signal(number, signal.SIG_IGN) for number in numbers}
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler or signal.SIG_DFL)
