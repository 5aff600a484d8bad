"""A matrix over every degree of freedom of a model, such as its stiffness or its mass."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array

from fendac.arrays import Array
from fendac.assembly.pattern import Pattern


class NodalMatrix:
    """The sum of `values` on the pattern, a `lumped` diagonal and a `coupling`.

    The last joins nodes that share no element, as contact does. Any part may be None, so that a lumped mass or an
    absent damping costs next to nothing.
    """

    def __init__(
        self,
        pattern: Pattern | None = None,
        values: Array | None = None,
        lumped: Array | None = None,
        coupling: csr_array | None = None,
    ) -> None:
        self.pattern = pattern
        self.values = values
        self.lumped = lumped
        self.coupling = coupling

    def __bool__(self) -> bool:
        return any(part is not None for part in self._parts)

    @property
    def is_diagonal(self) -> bool:
        return self.values is None and self.coupling is None

    @property
    def _parts(self) -> tuple[Any, Any, Any]:
        return self.values, self.lumped, self.coupling

    def __add__(self, other: "NodalMatrix") -> "NodalMatrix":
        if not other:
            return self
        if not self:
            return other
        return NodalMatrix(self.pattern or other.pattern, *map(_sum, self._parts, other._parts))

    def __rmul__(self, factor: complex) -> "NodalMatrix":
        if factor in (0, 1):
            return self if factor else NodalMatrix()
        return NodalMatrix(self.pattern, *(None if part is None else factor * part for part in self._parts))

    def __abs__(self) -> "NodalMatrix":
        return NodalMatrix(self.pattern, *(None if part is None else abs(part) for part in self._parts))

    def __matmul__(self, vector: Any) -> Any:
        """With a vector, or with the columns of a dense or sparse matrix."""
        product = None if self._product is None else self._product(vector)
        total = _sum(product, None if self.lumped is None else (self.lumped * vector.T).T)
        total = _sum(total, None if self.coupling is None else self.coupling @ vector)
        return 0 * vector if total is None else total

    @cached_property
    def _product(self) -> Callable[[Any], Any] | None:
        return None if self.pattern is None or self.values is None else self.pattern.product(self.values)

    def tocsr(self, size: int) -> csr_array:
        on_pattern = None if self.pattern is None or self.values is None else self.pattern.matrix(self.values)
        total = _sum(_sum(on_pattern, self.coupling), None if self.lumped is None else diags_array(self.lumped))
        return csr_array((size, size) if total is None else total)

    def diagonal(self, size: int) -> Array:
        on_pattern = None if self.pattern is None or self.values is None else self.pattern.diagonal_of(self.values)
        total = _sum(_sum(on_pattern, self.lumped), None if self.coupling is None else self.coupling.diagonal())
        return np.zeros(size) if total is None else total


def _sum(first: Any, second: Any) -> Any:
    return second if first is None else first if second is None else first + second
