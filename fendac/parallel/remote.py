"""Rank 0's stand-ins for the objects that ranks keep: any object, a batch, and a batch's history."""

from collections.abc import Callable, Iterator, MutableMapping
from functools import partial
from itertools import count
from operator import delitem, getitem, setitem
from typing import Any

from fendac.arrays import Array, State
from fendac.elements.batch import Batch, Forces
from fendac.parallel.ranks import here

_KEYS = count()
_LAYOUT = ("elements", "nodes", "slots")


class Remote:
    """Sent back to its rank, it becomes the object itself. That is forgotten once this is."""

    def __init__(self, rank: int, key: int) -> None:
        self.rank, self._key, self._ranks = rank, key, here()

    def ask(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Have its rank call a function on the object."""
        return self._ranks.call(self.rank, function, self, *arguments)

    def __reduce__(self) -> tuple:
        return _kept, (self.rank, self._key)

    def __del__(self) -> None:
        self._ranks.dropped[self.rank].append(self._key)


class Keep:
    """Within a function's answer: the rank keeps the value, and rank 0 receives a stand-in of this `kind`."""

    def __init__(self, value: Any, kind: type[Remote] = Remote, *description: Any) -> None:
        self.value, self.kind, self.description = value, kind, description

    def __reduce__(self) -> tuple:
        here().kept[key := next(_KEYS)] = self.value
        return self.kind, (here().rank, key, *self.description)


def kept_here(value: Any) -> Remote:
    """For an object of rank 0's own, which need not be copied to be named in a message."""
    kind, arguments = Keep(value).__reduce__()
    return kind(*arguments)


def _kept(rank: int, key: int) -> Any:
    assert rank == here().rank, "a stand-in was sent to another rank than its own"
    return here().kept[key]


class RemoteState(Remote, MutableMapping[str, Array]):
    """A history variable is fetched each time that it is read."""

    def __init__(self, rank: int, key: int, names: list[str]) -> None:
        super().__init__(rank, key)
        self._names = dict.fromkeys(names)

    def __getitem__(self, name: str) -> Array:
        if name not in self._names:
            raise KeyError(name)
        return self.ask(getitem, name)

    def __setitem__(self, name: str, values: Array) -> None:
        self.ask(setitem, name, values)
        self._names[name] = None

    def __delitem__(self, name: str) -> None:
        self.ask(delitem, name)
        del self._names[name]

    def __or__(self, other: State) -> Any:
        return self.ask(_called, "__or__", other) if other else self

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def keep_state(state: State) -> Any:
    return Keep(state, RemoteState, list(state)) if state else {}


class RemoteBatch(Remote):
    """It knows the batch's layout and flags. Its rank runs any method, and keeps any history that comes of it."""

    def __init__(self, rank: int, key: int, known: dict[str, Any], methods: set[str], others: set[str]) -> None:
        super().__init__(rank, key)
        self._known, self._methods, self._others = known, methods, others

    def __getattr__(self, name: str) -> Any:
        if name in self._known:
            return self._known[name]
        if name in self._methods:
            return partial(self.ask, _called, name)
        if name in self._others:
            return self.ask(getattr, name)
        raise AttributeError(name)


def keep_batch(batch: Batch) -> Keep:
    members = {name: getattr(batch, name) for name in dir(batch) if not name.startswith("_")}
    known = {name: value for name, value in members.items() if name in _LAYOUT or isinstance(value, int | float | None)}
    methods = {name for name, value in members.items() if callable(value)}
    return Keep(batch, RemoteBatch, known, methods, members.keys() - known.keys() - methods)


def _called(kept: Batch | State, method: str, *arguments: Any) -> Any:
    answer = getattr(kept, method)(*arguments)
    if isinstance(answer, Forces):
        return answer._replace(state=keep_state(answer.state))
    if isinstance(answer, Iterator):
        return list(answer)
    return keep_state(answer) if isinstance(answer, dict) else answer
