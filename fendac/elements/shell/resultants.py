"""A shell's results: stresses in the global axes, and forces and moments per unit length in the output axes."""

from collections.abc import Collection

import numpy as np

from fendac.arrays import Array
from fendac.elements import output_quantities
from fendac.elements.batch import PointResults
from fendac.elements.isoparametric.quadrature import Rule
from fendac.elements.output_quantities import Fields, Quantity, component
from fendac.elements.shell.geometry import Fibres, summed
from fendac.materials.numerics import voigt

PROJECTED = ("stress", "top_stress", "bottom_stress", "membrane_force", "moment", "shear_force")
_IN_PLANE = (0, 1, 3)


def shell_sample(
    fibres: Fibres, axes: Array, rule: Rule, volumes: Array, fields: dict[str, Array], in_lamina: Collection[str]
) -> PointResults:
    """`fields` are (e, q, l, ...) on the laminae of `rule`, then on the bottom and the top.

    The tensors named `in_lamina` are in these `axes` (e, q, 3, 3). The output points are those of the rule,
    and what belongs to a whole fibre is repeated at each point of it.
    """
    turns = {"stress": voigt.strain_rotation(axes), "strain": voigt.strain_rotation(axes.mT).mT}
    fields = {
        name: _turned(values, turns[name[-6:]]) if name in in_lamina and values.ndim == 4 else values
        for name, values in fields.items()
    }
    output_axes, thicknesses = fibres.output_axes(), fibres.thicknesses()
    weights, halves = rule.weights * np.vander(rule.points[:, 0], 2, increasing=True).T, thicknesses[..., None] / 2
    sums = _turned(summed("pl,eqls->eqps", weights, fields["stress"][:, :, :-2]), voigt.strain_rotation(output_axes.mT))
    forces, moments = halves * sums[:, :, 0], halves**2 * sums[:, :, 1]
    of_fibres = {
        "membrane_force": forces[..., _IN_PLANE],
        "moment": moments[..., _IN_PLANE],
        "shear_force": forces[..., [5, 4]],
        "top_stress": fields["stress"][:, :, -1],
        "bottom_stress": fields["stress"][:, :, -2],
        "thickness": thicknesses,
        "axis_1": output_axes[:, :, 0],
        "normal": output_axes[:, :, 2],
    }
    count = len(volumes)
    fields = {name: values[:, :, :-2].reshape(count, -1, *values.shape[3:]) for name, values in fields.items()}
    fields |= {name: values.repeat(len(rule.weights), axis=1) for name, values in of_fibres.items()}
    to_nodes = fibres.surface.extrapolation(fibres.surface.shape.nodes)
    return PointResults(volumes[:, :, :-2].reshape(count, -1), fields, np.kron(to_nodes, rule.weights / 2))


def _turned(tensors: Array, rotations: Array) -> Array:
    return summed("eqls,eqst->eqlt", np.asfortranarray(tensors), np.asfortranarray(rotations))


def _in_output_axes(name: str, field: str, position: int, section: str = "") -> Quantity:
    """One component of a tensor that is kept in the global axes."""

    def value(fields: Fields) -> Array:
        axes = fields["axis_1"], np.cross(fields["normal"], fields["axis_1"]), fields["normal"]
        dyad = axes[voigt.ROWS[position]][..., :, None] * axes[voigt.COLUMNS[position]][..., None, :]
        weights = voigt.ENGINEERING[position] if field == "strain" else voigt.ENGINEERING
        return (fields[field] * voigt.stress_vector(dyad) * weights).sum(axis=-1)

    return Quantity(name, value, section=section)


def _on_surface(side: str) -> list[Quantity]:
    field, section = f"{side}_stress", "stresses on the top and the bottom"
    stresses = [_in_output_axes(f"{side}_s{voigt.LABELS[i]}", field, i, section) for i in _IN_PLANE]
    von_mises = Quantity(f"{side}_mises", lambda fields: voigt.von_mises(fields[field]), linear=False, section=section)
    return [*stresses, von_mises]


STRESSES = [_in_output_axes(f"s{label}", "stress", i) for i, label in enumerate(voigt.LABELS)]
STRAINS = [_in_output_axes(f"e{label}", "strain", i) for i, label in enumerate(voigt.LABELS)]
RESULTANTS = [
    component(name, field, position)._replace(section="forces and moments per unit length")
    for field, names in (("membrane_force", "n11 n22 n12"), ("moment", "m11 m22 m12"), ("shear_force", "q1 q2"))
    for position, name in enumerate(names.split())
]
SURFACE_STRESSES = [*_on_surface("top"), *_on_surface("bottom")]


def _iq_table(of_continuum: dict[int, Quantity]) -> dict[int, Quantity]:
    """A continuum's table in the output axes, with the shell's own results after it."""
    turned = {quantity.name: quantity for quantity in (*STRESSES, *STRAINS)}
    table = {number: turned.get(quantity.name, quantity) for number, quantity in of_continuum.items()}
    return table | dict(enumerate(RESULTANTS, 21)) | dict(enumerate(SURFACE_STRESSES, 31))


SHELL_QUANTITIES = _iq_table(output_quantities.SOLID_QUANTITIES)
PLATE_QUANTITIES = _iq_table(output_quantities.PLANE_QUANTITIES)
