"""Modes and Sturm counts from factors in single precision, which must first prove near enough to their matrices."""

import numpy as np
import pytest
from scipy.linalg import eigh

from fendac.solvers import SOLVERS, automatic
from fendac.solvers.direct import pardiso
from fendac.solvers.direct.mkl import load_mkl
from fendac.solvers.eigen.block_lanczos import BlockLanczos
from fendac.solvers.eigen.buckling import buckling_factors
from fendac.solvers.eigen.lowest_modes import lowest_modes
from fendac.solvers.interface import SingularMatrix
from fendac.solvers.matrix_tools import shifted
from tests.support.matrices import box

pytestmark = pytest.mark.skipif(not load_mkl(), reason="only PARDISO factors in single precision")


@pytest.fixture(autouse=True)
def precisions(monkeypatch):
    """The bits of each factorization. Small matrices are treated as large ones are."""
    found, factor = [], pardiso.PardisoFactors._factor

    def recorded(self, *arguments, **options):
        found.append(32 if self.single_precision else 64)
        return factor(self, *arguments, **options)

    monkeypatch.setattr(pardiso.PardisoFactors, "_factor", recorded)
    monkeypatch.setattr(pardiso, "THREADED_ENTRIES", 0)
    monkeypatch.setattr(automatic, "MIXED_PRECISION_SIZE", 0)
    return found


def by_lapack(body):
    return eigh(body.stiffness.toarray(), body.mass.toarray(), eigvals_only=True)


@pytest.mark.parametrize("in_blocks", [False, True])
@pytest.mark.parametrize("below", [1, 5, 12])
def test_a_rough_count_is_that_of_lapack(below, in_blocks):
    body = box(10, 5, 4)
    between = by_lapack(body)[below - 1 : below + 1].mean()
    solver = automatic.sparse_direct(body.properties)
    assert solver.factor_roughly(shifted(body.stiffness, -between, body.mass), False, in_blocks) == below


def test_a_shift_that_single_precision_cannot_tell_from_a_mode_gives_no_count():
    body = box(10, 5, 4)
    matrix = shifted(body.stiffness, -(1 + 1e-11) * by_lapack(body)[0], body.mass)
    assert automatic.sparse_direct(body.properties).factor_roughly(matrix, definite=False) is None


@pytest.mark.parametrize(
    ("body", "count", "bits"),
    [
        (box(10, 5, 4), 3, {32}),
        (box(10, 4, 4), 1, {32, 64}),  # one of a pair, so no gap lies above it
        (box(10, 5, 4, clamped=False), 8, {64}),
    ],
    ids=["held", "pair", "free"],
)
def test_the_modes_are_those_of_lapack(body, count, bits, precisions):
    values = lowest_modes(body.stiffness, body.mass, count, SOLVERS["auto"], body.properties).values
    assert values == pytest.approx(by_lapack(body)[:count], rel=1e-9, abs=1e-10)
    assert set(precisions) == bits


def test_a_mode_that_the_search_misses_is_still_caught(monkeypatch):
    body, search, calls = box(10, 5, 4), BlockLanczos.search, []

    def missing_the_first(self):
        calls.append(self)
        self._count = 4 if len(calls) == 1 else 3
        return search(self)[:, -3:]

    monkeypatch.setattr(BlockLanczos, "search", missing_the_first)
    values = lowest_modes(body.stiffness, body.mass, 3, SOLVERS["auto"], body.properties).values
    assert len(calls) == 2 and values == pytest.approx(by_lapack(body)[:3], rel=1e-9)


def test_buckling_factors_are_counted_roughly(precisions):
    body = box(10, 5, 4)
    geometric = shifted(0 * body.stiffness, -1.0, body.mass)
    found = buckling_factors(body.stiffness, geometric, 3, automatic.sparse_direct(body.properties))
    assert found.values == pytest.approx(by_lapack(body)[:3], rel=1e-8)
    assert precisions == [64, 32, 32]


def test_a_factor_in_nodal_blocks_solves_and_still_finds_a_free_body():
    held, free = box(30, 20), box(30, 20, clamped=False)
    solver, expected = automatic.sparse_direct(held.properties), np.sin(np.arange(held.stiffness.shape[0]))
    solver.factor(held.stiffness)
    assert solver.factors._handle.settings[pardiso.Setting.STORAGE] < 0
    assert solver.solve(held.stiffness @ expected) == pytest.approx(expected, abs=1e-9)
    with pytest.raises(SingularMatrix):
        automatic.sparse_direct(free.properties).factor(free.stiffness)


@pytest.mark.parametrize("error", [None, -13])
def test_a_matrix_that_is_not_definite_is_found_out_in_nodal_blocks(error, monkeypatch):
    """Now and then MKL reports its bad pivot as the error -13."""
    call = pardiso._call

    def misreported(*arguments):
        reported, in_blocks = call(*arguments), arguments[6][pardiso.Setting.STORAGE]
        return error if error and reported and in_blocks else reported

    monkeypatch.setattr(pardiso, "_call", misreported)
    body = box(14, 12)
    solver = automatic.sparse_direct(body.properties)
    solver.factor(shifted(body.stiffness, -0.05, body.mass))
    assert solver.negative_eigenvalues() == (by_lapack(body) < 0.05).sum() > 0
