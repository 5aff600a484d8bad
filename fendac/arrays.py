"""The array types that every part passes around, and the smallest operations on them."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]

# History variables by name. The first axis of each runs over points or elements.
State: TypeAlias = dict[str, Array]


def take(state: State, rows: Array | slice) -> State:
    """The history variables of some of the points."""
    return {name: values[rows] for name, values in state.items()}


def without(state: State, *names: str) -> State:
    """The other history variables, such as those of what a wrapper holds."""
    return {name: values for name, values in state.items() if name not in names}


def times(matrices: Array, vectors: Array) -> Array:
    """Each matrix times its own vector."""
    return (matrices @ vectors[..., None])[..., 0]


def labelled(indices: ArrayLike, labels: Array | None) -> Array:
    """The user's numbers for nodes or elements that count from 0. Without `labels`, they count from 1."""
    return np.add(indices, 1) if labels is None else np.asarray(labels)[np.asarray(indices)]


def places_of(chosen: Array, size: int) -> Array:
    """(size,): where each number stands among the `chosen`, or -1."""
    places = np.full(size, -1)
    places[chosen] = np.arange(len(chosen))
    return places


def spread_out(values: Array, places: Array) -> Array:
    """The values at their `places_of`, and zeros elsewhere. To take them is faster than to put them."""
    return np.concatenate([values, np.zeros((1, *values.shape[1:]), values.dtype)]).take(places, axis=0)
