"""Any small-strain law at finite deformation, through the Lagrangian logarithmic strain."""

from itertools import combinations_with_replacement

import numpy as np

from fendac.arrays import Array, State
from fendac.errors import PointFailure
from fendac.materials.material import Conditions, Points, Response
from fendac.materials.numerics import tensors, voigt
from fendac.materials.numerics.stacks import congruent, leading, product, trailing, transposed
from fendac.materials.wrappers.base import Wrapper, recoverable_energy

_TRIPLES = list(combinations_with_replacement(range(3), 3))
_LOW, _MIDDLE, _HIGH = np.array(_TRIPLES).T
# The 27 terms T_ab ln[c_a, c_b, c_c] dC_ac dC_cb of the second variation, and where each goes in the moduli.
_A, _B, _C = np.indices((3, 3, 3)).reshape(3, -1)
_TRIPLE_OF_TERM = [_TRIPLES.index(tuple(sorted(term))) for term in zip(_A, _B, _C, strict=True)]
_UNIT_CHANGES = 2 * voigt.strain_matrix(np.eye(6))
_TERMS = np.einsum("st,rt->tsr", _UNIT_CHANGES[:, _A, _C], _UNIT_CHANGES[:, _C, _B]).reshape(27, 36)
# Closer than this, the series (error 1e-12) is used for the quotient (which loses three digits).
_NEARLY_EQUAL = 1e-3
_NO_GAP = 1e-100  # between equal values, so that a quotient takes its limit


class LogarithmicStrain(Wrapper):
    """Uses `law` unchanged with the Lagrangian logarithmic (Hencky) strain E = ln(C)/2, C = F'F.

    The law's stress T does work on E. On the principal axes of C, with principal values c, the second
    Piola-Kirchhoff stress is S_ab = ln[c_a, c_b] T_ab, and P = F S. The brackets are divided differences,
    which stay accurate where stretches repeat. The tangent is exact, and adds to the law's own

        T : d2E = sum over a, b, c of T_ab ln[c_a, c_b, c_c] dC_ac dC_cb

    and the initial-stress term. The history variables are the law's, and refer to the undeformed axes.
    F and P are (n, 3, 3), E and T are (n, 6), and the tangent dP/dF is (n, 9, 9).
    """

    finite = True

    def respond(self, strain: Array, state: State, conditions: Conditions, points: Points) -> Response:
        return self.law.respond(strain, state, conditions, points)

    def carrying_deformed(self, stress: Array, gradient: Array, history: State, points: Points) -> State:
        extensions, axes = tensors.principal_extensions(gradient)
        second_piola = voigt.stress_vector(axes.mT @ np.linalg.solve(gradient, stress) @ axes)
        conjugate = axes @ voigt.stress_matrix(second_piola / _first_differences(extensions.T).T) @ axes.mT
        return self.law.carrying(voigt.stress_vector(conjugate), tensors.logarithmic_strain(gradient), history, points)

    def deform(self, gradient: Array, state: State, conditions: Conditions, points: Points) -> Response:
        gradient = trailing(leading(gradient))
        require_volume(gradient, points)
        extensions, axes = tensors.principal_extensions(gradient)
        _require(extensions[:, 0] > -1, "the material is crushed flat", points)
        # From here on the components lead.
        extensions, axes = np.ascontiguousarray(extensions.T), leading(axes)
        strain = product(axes * (np.log1p(extensions) / 2), transposed(axes))[voigt.ROWS, voigt.COLUMNS]
        response = self.law.respond(np.multiply(strain.T, voigt.ENGINEERING, order="C"), state, conditions, points)

        slopes = _first_differences(extensions)
        principal = congruent(axes, response.stress.T[voigt.POSITION])
        second_piola = congruent(transposed(axes), slopes[voigt.POSITION] * principal)
        stress = trailing(product(leading(gradient), second_piola)).copy()
        if conditions.tangent is None:
            return Response(stress, response.state)

        # The moduli that relate S to the Green strain, on the principal axes.
        assert response.tangent is not None
        projection = leading(voigt.strain_rotation(trailing(axes))) * slopes
        own = leading(response.tangent) if response.tangent.ndim == 3 else response.tangent[..., None]
        terms = principal[_A, _B] * _second_differences(extensions, slopes)[_TRIPLE_OF_TERM]
        moduli = congruent(projection, own) + (_TERMS.T @ terms).reshape(6, 6, -1)
        tangent = congruent(_green_variation(product(leading(gradient), axes), axes), moduli)
        for row in range(0, 9, 3):  # the initial-stress term
            tangent[row : row + 3, row : row + 3] += second_piola
        return Response(stress, response.state, trailing(tangent))

    def energy(self, strain: Array, stress: Array, state: State, points: Points) -> Array:
        return self.law.energy(strain, stress, state, points)

    def finite_energy(self, gradient: Array, state: State, points: Points) -> Array:
        return recoverable_energy(self.law, tensors.logarithmic_strain(gradient), state, points)


def require_volume(gradient: Array, points: Points) -> None:
    volume = tensors.determinant(gradient)
    _require((volume > 0) & (volume < np.inf), "the material is turned inside out (det F <= 0)", points)


def _require(holds: Array, reason: str, points: Points) -> None:
    if not holds.all():
        raise PointFailure(reason, int(points.elements[holds.argmin()]))


def _first_differences(values: Array) -> Array:
    """(6, n): ln[c_a, c_b] = (ln c_b - ln c_a)/(c_b - c_a) for the six pairs, given ascending c - 1 as (3, n)."""
    lower = values[[0, 1, 0]]
    gap = np.maximum((values[[1, 2, 2]] - lower) / (1 + lower), _NO_GAP)
    return np.concatenate([1 / (1 + values), np.log1p(gap) / gap / (1 + lower)])


def _second_differences(values: Array, slopes: Array) -> Array:
    """(10, n): ln[c_a, c_b, c_c] for the ten triples, by a series about their mean where they nearly coincide."""
    low, middle, high = values[_LOW], values[_MIDDLE], values[_HIGH]
    centre = (low + middle + high) / 3
    scale = 1 / (1 + centre)
    first, second, third = (low - centre) * scale, (middle - centre) * scale, (high - centre) * scale
    squares = first * first + second * second + third * third
    series = (first * second * third / 5 - squares / 8 - 1 / 2) * (scale * scale)
    rise = slopes[voigt.POSITION[_MIDDLE, _HIGH]] - slopes[voigt.POSITION[_LOW, _MIDDLE]]
    return np.where(third - first > _NEARLY_EQUAL, rise / np.maximum(high - low, _NO_GAP), series)


def _green_variation(deformed_axes: Array, axes: Array) -> Array:
    """(6, 9, n): the derivative by F of the Green strain's components on the axes given as columns."""
    deformed_axes, axes = transposed(deformed_axes)[:, :, None], transposed(axes)[:, None]
    variation = np.multiply(deformed_axes[voigt.ROWS], axes[voigt.COLUMNS], order="C")
    variation[3:] += deformed_axes[voigt.COLUMNS[3:]] * axes
    return variation.reshape(6, 9, -1)
