"""Shift-invert block Lanczos for the lowest eigenpairs of A x = mu B x, with A and B positive definite.

The basis grows by A^-1 r for the residuals r = A x - mu B x of the lowest unconverged Ritz pairs. In exact
arithmetic that spans the block Krylov space of A^-1 B. Unlike the three-term recurrence, it corrects its
own round-off, which A^-1 magnifies along rigid-body modes, and its residuals are those of the matrices.

The basis V (vectors, n) is B-orthonormal, and is stored with V A and V B. The Rayleigh-Ritz step solves

    (V A V') y = mu y,    x = V'y

and a full basis shrinks to its lowest Ritz vectors (a thick restart).
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.solvers.interface import SolverStalled
from fendac.solvers.iterative.threaded_matvec import threaded_product
from fendac.solvers.matrix_tools import EPSILON, pseudo_random

BLOCK = 4
TOLERANCE = 1e-7  # of a residual over its inertia force; the eigenvalue's error is about its square
ROUND_OFF = 200 * EPSILON
_SLIGHT = 1e-3  # of a vector: a pass that takes no more from it has left it orthogonal to round-off
STEPS_A_MODE = 60  # without another converged pair, after which the search has stalled


class BlockLanczos:
    """A is `stiffness + shift mass`, and B is `mass + A / ceiling`.

    Motions without mass then have mu = ceiling, not infinity. Vectors are rows here, so that a block of them is
    contiguous.
    """

    def __init__(
        self,
        stiffness: csr_array,
        mass: csr_array,
        shift: float,
        ceiling: float,
        solve: Callable[[Array], Array],
        count: int,
    ) -> None:
        self._stiffness, self._mass = threaded_product(stiffness), threaded_product(mass)
        self._shift, self._ceiling, self._solve, self._count = shift, ceiling, solve, count
        self.gap = 0.0  # after a search, the next value seems to lie this share above the last that was found
        self._scale = (stiffness.diagonal() + (shift + ceiling) * mass.diagonal()) ** -0.5
        capacity = max(2 * count, count + 10 * BLOCK) + 2 * BLOCK
        self._basis, self._elastic, self._inertia = (np.empty((capacity, stiffness.shape[0])) for _ in range(3))
        self._projected = np.empty((capacity, capacity))
        self._lengths: Array = np.empty(0)  # of the basis vectors, in the diagonal norm
        self._size = self._seeds = 0

    def search(self, start: Array | None = None) -> Array:
        """Iterate from fresh vectors, or these (n, k). The lowest modes as columns, fewer if no more have mass."""
        fresh = self._add_fresh() if start is None else self._extend(start)
        settled = best = idle = 0
        while idle < STEPS_A_MODE:
            values, mixes = np.linalg.eigh(self._projected[: self._size, : self._size])
            wanted = min(self._count, int((values < (1 - 1e-11) * self._ceiling).sum()))
            if self._size + BLOCK > len(self._basis):
                mixes = self._restart(values, mixes)
            window = slice(settled, min(settled + BLOCK + BLOCK // 2, self._size))
            residuals, pending = self._residuals(values[window], mixes[:, window])
            settled = min(window.start + int(np.append(pending, True).argmax()), wanted)
            if settled == wanted:  # later steps can bring in a pair below those that had settled
                residuals, pending = self._residuals(values[:wanted], mixes[:, :wanted])
                settled = int(np.append(pending, True).argmax())
            if settled == wanted:
                if wanted == self._count or not fresh or (idle > 2 and settled == best):
                    self.gap = values[wanted] / values[wanted - 1] - 1 if 0 < wanted < self._size else 0.0
                    return (mixes[:, :wanted].T @ self._basis[: self._size]).T
                fresh = self._add_fresh()
            elif pending.any():
                self._add(residuals[pending][:BLOCK])
            best, idle = max(best, settled), 0 if settled > best else idle + 1
        worst = np.abs(self._scale * residuals).max(axis=0, initial=0).argmax()
        raise SolverStalled(f"the search for modes stalled after finding {best} of {self._count}", int(worst))

    def widen(self) -> None:
        """Make room for modes known to be missing, and bring them within reach by inverse iteration."""
        self._restart(*np.linalg.eigh(self._projected[: self._size, : self._size]))
        self._add_fresh()
        for _ in range(7):
            self._add(self._inertia[max(self._size - BLOCK, 0) : self._size])

    def _residuals(self, values: Array, mixes: Array) -> tuple[Array, Array]:
        """The residuals of some Ritz pairs, and which of them are too large."""
        inertia = (mixes * values).T @ self._inertia[: self._size]
        residuals = mixes.T @ self._elastic[: self._size] - inertia
        # Each basis vector brings its own round-off, however they cancel in the mix.
        noise = ROUND_OFF * (np.abs(mixes.T) @ self._lengths)
        allowed = TOLERANCE * _row_norms(self._scale * inertia) + noise
        return residuals, _row_norms(self._scale * residuals) > allowed

    def _add_fresh(self) -> int:
        self._seeds += 1
        return self._add(self._mass(pseudo_random(len(self._scale), BLOCK, self._seeds)).T)

    def _add(self, loads: Array) -> int:
        """Extend the B-orthonormal basis by the displacements under these loads; tell by how many."""
        return self._extend(self._solve(loads.T))

    def _extend(self, motions: Array) -> int:
        """The same by these motions (n, k)."""
        old = slice(self._size)
        block = np.array(motions.T, order="C")
        # A first pass in a diagonal norm, so that one product with each matrix suffices afterwards.
        before = _row_norms(block / self._scale)
        block -= (block @ self._inertia[old].T) @ self._basis[old]
        block = block[_row_norms(block / self._scale) > 1e-13 * before]
        for _ in range(2):
            weighted = block / self._scale
            block = _orthonormalizer(weighted @ weighted.T) @ block
            block -= (overlaps := block @ self._inertia[old].T) @ self._basis[old]
            if (np.abs(overlaps) @ self._lengths).max(initial=0.0) < _SLIGHT:
                break
        columns = np.ascontiguousarray(block.T)
        inertia = self._mass(columns).T
        elastic = self._stiffness(columns).T + self._shift * inertia
        inertia += elastic / self._ceiling
        mix = _orthonormalizer(block @ inertia.T)
        new = slice(self._size, self._size + len(mix))
        for store, rows in ((self._basis, block), (self._elastic, elastic), (self._inertia, inertia)):
            np.matmul(mix, rows, out=store[new])
        self._size = new.stop
        self._projected[new, : new.stop] = self._elastic[new] @ self._basis[: new.stop].T
        self._lengths = np.concatenate([self._lengths, _row_norms(self._basis[new] / self._scale)])
        return len(mix)

    def _restart(self, values: Array, mixes: Array) -> Array:
        """Shrink the basis to the lowest Ritz vectors; give their mixes in it."""
        keep = min(self._count + 2 * BLOCK, self._size)
        for store in (self._basis, self._elastic, self._inertia):
            store[:keep] = mixes[:, :keep].T @ store[: self._size]
        self._lengths = np.abs(mixes[:, :keep].T) @ self._lengths
        self._projected[:keep, :keep] = np.diag(values[:keep])
        self._size = keep
        return np.eye(keep)


def _row_norms(rows: Array) -> Array:
    return np.sqrt(np.einsum("ij,ij->i", rows, rows))


def _orthonormalizer(products: Array) -> Array:
    """The mixes that make vectors with these inner products orthonormal, less any that are dependent."""
    scale = products.diagonal() ** -0.5
    weights, mixes = np.linalg.eigh(scale[:, None] * products * scale)
    kept = weights > 1e-13
    return (scale[:, None] * mixes[:, kept] / np.sqrt(weights[kept])).T
