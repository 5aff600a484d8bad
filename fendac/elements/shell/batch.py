"""The shell element's forces and matrices, integrated over the points of its surface and NFINT laminae.

    strain = (B0 + t B1) d                  (e, q, l, 6), in the lamina axes
    f = integral of (B0 + t B1)' stress     (e, n)
    K = integral of (B0 + t B1)' D (B0 + t B1)

t runs through the thickness from -1 to 1, and D is condensed to zero normal stress. The axes e, q and l are the
element, the point of the surface and the lamina.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fendac.arrays import Array, State
from fendac.elements.batch import Batch, Forces, PointResults, Prestress
from fendac.elements.context import ElementLoad
from fendac.elements.continuum.b_matrix import integrate_products
from fendac.elements.isoparametric.quadrature import gauss
from fendac.elements.material_points import MaterialPoints
from fendac.elements.shell.b_matrix import TRANSVERSE, ReducedIntegration, shear_factors, strain_matrices
from fendac.elements.shell.geometry import MID_SURFACE, Fibres
from fendac.elements.shell.lamina import InLamina, LaminaPoints
from fendac.elements.shell.resultants import shell_sample
from fendac.materials.material import Conditions, Law, Tangent
from fendac.materials.numerics import voigt
from fendac.materials.wrappers.plane_stress import PlaneStress


class ShellFormulation(NamedTuple):
    """The choices that all the batches of a shell or plate group share."""

    reduced: ReducedIntegration
    laminae: int  # NFINT
    isotropic: bool
    tangent: Tangent
    gravity: tuple[float, ...]
    gravity_function: int
    turning: bool = False  # by large rotations


class ShellBatch(Batch):
    """The material is also followed on the bottom and the top, with no weight, to give the stresses there.

    It sees the transverse shear strains times the root of the shear factor, which keeps its tangent symmetric.
    """

    takes_stress = True
    _is_sampled = False

    def __init__(self, form: ShellFormulation, law: Law, fibres: Fibres, elements: Array, nodes: Array) -> None:
        super().__init__(elements, nodes, range(3 + fibres.axes.shape[2]))
        self.form, self.fibres = form, fibres
        self.linear, self.symmetric = law.linear, law.linear or law.affine
        self.has_stiffness_update, self.is_elastic = law.affine, law.linear or law.affine
        self.rate_dependent = law.rate_dependent
        self.triangles = nodes[:, 2] == nodes[:, 3]
        rule = gauss(form.laminae, 1)
        self.heights = np.append(rule.points, [-1, 1] if form.laminae > 1 else [0, 0])
        self.weights = np.append(rule.weights, [0, 0])
        self.powers = np.vander(self.heights, 2, increasing=True)  # (l, 2): 1 and t
        self.volumes = np.multiply(fibres.jacobians(self.heights), self.weights, order="C")  # (e, q, l)
        self.scales = np.ones((len(elements), 1, 1, 6))
        self.scales[..., TRANSVERSE] = np.sqrt(shear_factors(fibres, self.triangles, form.reduced))[:, None, None, None]
        self.axes = fibres.lamina_axes(MID_SURFACE)[:, :, 0]

        positions = fibres.positions(self.heights).reshape(len(elements), -1, 3)
        adapted = PlaneStress(law if form.isotropic else InLamina(law))
        self.material = MaterialPoints(adapted, elements, positions, form.tangent)
        if not form.isotropic:
            rotations = voigt.strain_rotation(self.axes.mT).reshape(-1, 6, 6)
            self.material.points = LaminaPoints.of(self.material.points, rotations.repeat(len(self.heights), axis=0))

    @cached_property
    def strain_matrix(self) -> Array:
        """(e, q 2 6, n): B0 and B1 at each point of the surface."""
        return self._strain_matrix(self.fibres)

    def _strain_matrix(self, fibres: Fibres) -> Array:
        matrices = strain_matrices(fibres, self.triangles, self.form.reduced)
        matrices *= self.scales[..., None]
        return matrices.reshape(len(self.elements), -1, matrices.shape[-1])

    def _linear_strain(self, displacement: Array) -> Array:
        """B outweighs all else in a batch, so it is kept only once a second strain is asked for."""
        is_first, self._is_sampled = not self._is_sampled, True
        if not is_first or np.iscomplexobj(displacement):
            return self.strains(displacement)[0]
        by_node = self._strain_matrix(self.fibres._replace(moved=displacement.reshape(*self.nodes.shape, -1)))
        return self.on_laminae(by_node, np.ones(self.nodes.shape))

    def initial_state(self) -> State:
        return {} if self.linear else self.material.initial_state()

    def stressed_state(self, prestress: Prestress) -> State:
        """It drops the component along its normal."""
        stress = prestress.total_at(self.material.by_element(self.material.points.positions))
        axes = self.axes[:, :, None]
        turned = axes @ voigt.stress_matrix(stress.reshape(*self.volumes.shape, 6)) @ axes.mT
        in_lamina = voigt.stress_vector(turned) / self.scales
        return self.initial_state() | self.material.carrying(in_lamina, np.zeros(in_lamina.shape), {})

    def continued_state(self, previous: Batch, displacement: Array, state: State, conditions: Conditions) -> State:
        assert isinstance(previous, ShellBatch)
        trial = previous.respond(displacement, state, conditions).state
        return self.material.continuing(previous.material, trial)

    def respond(self, displacement: Array, state: State, conditions: Conditions) -> Forces:
        strain, matrix = self.strains(displacement)
        stress, trial, moduli = self.material.respond(strain, state, conditions)
        resultants = self.powers.T @ (stress.reshape(*self.volumes.shape, 6) * self.volumes[..., None])
        force = (resultants.reshape(len(stress), 1, -1) @ matrix)[:, 0]
        stiffness = self._stiffness(moduli, matrix) if conditions.tangent and moduli is not None else None
        return Forces(force, trial, stiffness)

    def stiffness(self, conditions: Conditions) -> Array:
        law, points, frequency = self.material.law, self.material.points, conditions.frequency
        moduli = law.elastic_moduli(points) if frequency is None else law.complex_moduli(frequency, points)
        return self._stiffness(moduli, self._strain_matrix(self.fibres) if self.linear else self.strain_matrix)

    def mass(self, lumped: bool) -> Array:
        consistent = self.consistent_mass()
        if not lumped:
            return consistent
        count, corners = self.nodes.shape
        by_node = consistent.reshape(count, corners, -1, corners, len(self.slots) // corners)
        # A triangle's repeated node counts as one, so that its corners weigh alike.
        diagonal = np.einsum("eadbd,eab->ead", by_node, self.nodes[:, :, None] == self.nodes[:, None, :])
        scales = by_node[:, :, 0, :, 0].sum(axis=(1, 2)) / diagonal[..., 0].sum(axis=1).clip(np.finfo(float).tiny)
        return diagonal.reshape(count, -1) * scales[:, None]

    def consistent_mass(self) -> Array:
        """The integral of density N' N over the volume, which includes the fibres' rotary inertia."""
        matrix, masses = self._mass_points()
        return integrate_products(matrix, matrix, masses)

    def loads(self, lumped: bool = False) -> Iterator[ElementLoad]:
        if not any(self.form.gravity):
            return
        gravity = np.array(self.form.gravity)
        if lumped:  # the mass then sits on the nodes, so its weight has no moment about them
            weights = self.mass(lumped).reshape(*self.nodes.shape, -1)[..., :3] * gravity
        else:
            matrix, masses = self._mass_points()
            weights = (masses[:, None] @ (gravity @ matrix)).reshape(*self.nodes.shape, -1)
        yield ElementLoad(self.form.gravity_function, self.nodes, weights)

    def sample(self, displacement: Array, velocity: Array, state: State, conditions: Conditions) -> PointResults:
        if self.linear:
            state = self.material.respond(self._linear_strain(displacement), {}, conditions).state
        fields = {
            name: values.reshape(*self.volumes.shape, *values.shape[2:])
            for name, values in self.material.fields(state).items()
        }
        fields |= {"stress": fields["stress"] * self.scales, "strain": fields["strain"] / self.scales}
        in_lamina = fields.keys() if self.form.isotropic else ("stress", "strain")
        return shell_sample(self.fibres, self.axes, gauss(self.form.laminae, 1), self.volumes, fields, in_lamina)

    def energy(self, displacement: Array, state: State, conditions: Conditions) -> float:
        if self.linear:
            return super().energy(displacement, state, conditions)
        return float(np.vdot(self.material.energy(state), self.volumes))

    def strains(self, displacement: Array) -> tuple[Array, Array]:
        """The strain (e, q, l, 6), and its derivative in the form of `strain_matrix`."""
        return self.on_laminae(self.strain_matrix, displacement), self.strain_matrix

    def on_laminae(self, matrix: Array, displacement: Array) -> Array:
        return self.powers @ (matrix @ displacement[..., None]).reshape(len(displacement), -1, 2, 6)

    def _stiffness(self, moduli: Array, matrix: Array) -> Array:
        """The moduli are first summed through the thickness, into those of the section."""
        count, points, laminae = self.volumes.shape
        products = (self.powers[:, :, None] * self.powers[:, None, :]).reshape(laminae, 4)
        if moduli.ndim == 2:
            of_laminae = np.stack([np.kron(own.reshape(2, 2), moduli).ravel() for own in products])
            section = (self.volumes.reshape(-1, laminae) @ of_laminae).reshape(count, points, 12, 12)
        else:
            section = (products.T * self.volumes[:, :, None]) @ moduli.reshape(count, points, laminae, 36)
            section = section.reshape(count, points, 2, 2, 6, 6).swapaxes(3, 4).reshape(count, points, 12, 12)
        return matrix.mT @ (section @ matrix.reshape(count, points, 12, -1)).reshape(matrix.shape)

    def _mass_points(self) -> tuple[Array, Array]:
        """N as (e, points, 3, n), and the mass of each point. Two laminae are enough, whatever NFINT is."""
        heights, count = gauss(2, 1).points[:, 0], len(self.elements)
        fibres = self.fibres.fully_integrated()
        masses = fibres.jacobians(heights).reshape(count, -1) * self.material.densities()[:, None]
        return fibres.displacement_matrix(heights).reshape(count, -1, 3, len(self.slots)), masses
