"""Connected bodies that are free to move, found without factoring.

Most bodies are cleared by their supports alone. For the others, a motion is reported only if it keeps every
constraint and the model's own matrix gives it no force, so what is reported is truly singular.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array, vstack

from fendac.arrays import Array
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.reduction import lumped_on_unknowns
from fendac.assembly.system import System
from fendac.cards.diagnostics import Diagnostics, some
from fendac.checks.connected_components import lowest_linked
from fendac.checks.distortion import is_body
from fendac.checks.rigid_body_modes import ConnectedBodies, listed
from fendac.elements.batch import EXTERNAL
from fendac.elements.group import any_finite_deformation
from fendac.materials.material import Conditions
from fendac.model.controls import Mode, Problem
from fendac.model.mesh import SCALAR_FIELDS

_NO_FORCE = 1e-12  # beside the force that the same motion of each node alone would meet
_MOST_NAMED, _MOST_CLUSTERS = 10, 200
_MOST_MOTIONS, _MOST_ENTRIES = 240, 30_000_000  # of one cluster of linked bodies; a larger is left to the solver


def check_supports(system: System, report: Diagnostics, only_checking: bool) -> None:
    model, mode = system.model, system.model.controls.mode
    if mode in (Mode.RANK, Mode.MODES) or (mode is Mode.CHECK and model.mode_count):
        return
    if model.linearized and any_finite_deformation(model.groups):
        return  # the preload of a perturbation may be what holds it, as in a taut string
    # A spring or a bar that is not linear may take hold only once it is loaded.
    is_sure = all(is_body(model.groups[part.group]) for part in system.nonlinear if part.group != EXTERNAL)
    # So may a load that joins nodes, such as contact; one that only follows them holds nothing.
    is_sure &= not any(part.group == EXTERNAL and part.batch.key is not None for part in system.nonlinear)
    # A later stage of finite deformation starts from a shape that may have turned far from this one.
    has_moved = system.setting is not None and model.controls.start_time > 0
    is_sure &= not (has_moved and any_finite_deformation(model.groups))
    say = report.error if only_checking and is_sure else report.warning
    held = _held(system)
    if held[system.constraints.unknowns].all():
        return
    bodies = ConnectedBodies(system)
    loose = ~bodies.are_held(np.flatnonzero(held))
    if loose.any():
        loose &= np.isin(
            np.arange(bodies.count), bodies.of_node[np.flatnonzero(_active(system) & ~held) // system.block]
        )
    for nodes, motions in _unrestrained_modes(system, bodies, loose) if loose.any() else ():
        subject = (
            f"the part with nodes {some(model.label(nodes))}" if len(nodes) > 1 else f"node {model.label(nodes[0])}"
        )
        field = motions.removeprefix("move in ")
        fault = f"has no prescribed {field}" if field in SCALAR_FIELDS else f"can {motions}"
        say(f"{subject} {fault}", model.at("X", nodes[0]), "restrain it in RESTRAIN, or join it to the rest")
        bodies.on_body[nodes] = True  # so that its nodes are not named again
    if not bodies.on_body.all():
        _check_joints(system, ~held & ~np.repeat(bodies.on_body, system.block), say)


def _active(system: System) -> Array:
    """The degrees of freedom that an element touches, itself or through a slave."""
    active = system.constraints.touched.copy()
    active[system.constraints.unknowns] = True
    return active


def _held(system: System) -> Array:
    """The degrees of freedom that a support holds, or that their own mass or heat capacity keeps from running away."""
    weights = system.inertia.diagonal(system.size)
    is_heat = np.isin(system.direction_names, ("potential", "temperature"))
    if is_heat.any() and system.model.controls.problem is Problem.DIFFUSION:
        weights = system.damping.diagonal(system.size) * np.tile(is_heat, system.node_count)
    return (system.constraints.restrained & system.constraints.touched) | (weights > 0)


def _first_step(system: System) -> Conditions:
    """A spring whose stiffness follows a function may have none at the very start."""
    return system.at_rest._replace(time=system.at_rest.time + system.model.controls.time_step)


def _resistance(system: System) -> NodalMatrix:
    """The matrix of the first step, but for the scheme's coefficients."""
    step, first = system.model.controls.time_step or 1.0, _first_step(system)
    stiffness = system.linear_stiffness + system.assemble(lambda part: part.batch.stiffness(first), system.nonlinear)
    return stiffness + 1 / step * system.damping + 1 / step / step * system.inertia


def _unrestrained_modes(system: System, bodies: ConnectedBodies, loose: Array) -> Iterator[tuple[Array, str]]:
    """Nodes that can move together, with their motion in words."""
    sizes, misfits = _trials(system, bodies, loose)
    coupled = (abs(misfits).T @ abs(misfits)).tocoo()
    clusters = lowest_linked(bodies.count, [np.column_stack(coupled.coords) // bodies.motion_count])
    tried, named = np.flatnonzero(np.diff(sizes.indptr)), 0
    owners = clusters[tried // bodies.motion_count]
    for cluster in np.flatnonzero(np.bincount(owners))[:_MOST_CLUSTERS]:
        motions = tried[owners == cluster][::-1]  # so that a turn, not a slide, is dropped where the two are one
        free = _null_space(sizes[:, motions], misfits[:, motions])
        alike: dict[str, list[int]] = {}
        for body in np.flatnonzero(clusters == cluster).tolist() if len(free) else ():
            own = motions // bodies.motion_count == body
            shares = np.zeros((len(free), bodies.motion_count))
            shares[:, motions[own] % bodies.motion_count] = free[:, own]
            if words := bodies.describe(shares):
                alike.setdefault(listed(words) if len(words) < 3 else ", ".join(words), []).append(body)
        for words_for, members in alike.items():
            nodes = np.flatnonzero(np.isin(bodies.of_node, members)[: system.model.node_count])
            if len(nodes) and (named := named + 1) <= _MOST_NAMED:
                yield nodes, words_for
        if named >= _MOST_NAMED:
            return


def _trials(system: System, bodies: ConnectedBodies, loose: Array) -> tuple[csc_array, csc_array]:
    """For each trial motion, in one measure: its size, and the forces and broken constraints that it meets."""
    constraints, matrix, active = system.constraints, _resistance(system), _active(system)
    trials = bodies.matrix(np.flatnonzero(active & np.repeat(loose[bodies.of_node], system.block)))
    allowed = constraints.matrix @ trials[constraints.unknowns]
    diagonal = np.abs(matrix.diagonal(system.size))
    # An inverted element cancels its neighbour's share of the diagonal, and leaves only round-off.
    diagonal[~(diagonal > _NO_FORCE * (abs(matrix) @ np.ones(system.size)))] = diagonal.max() or 1.0
    forces = csr_array(matrix @ allowed)
    forces = diags_array(lumped_on_unknowns(constraints, diagonal) ** -0.5) @ (constraints.matrix.T @ forces)
    weights = diags_array(np.sqrt(diagonal) * active)
    return csc_array(weights @ trials), csc_array(vstack([forces, weights @ (trials - allowed)]))


def _null_space(sizes: csc_array, misfits: csc_array) -> Array:
    """(count, motions): the sums of these trial motions that move something, and meet nothing."""
    count = sizes.shape[1]
    rows = np.flatnonzero(np.bincount(misfits.indices))
    if count > _MOST_MOTIONS or len(rows) * count > _MOST_ENTRIES or not np.isfinite(misfits.data).all():
        return np.empty((0, count))
    products, basis = (sizes.T @ sizes).toarray(), np.empty((count, 0))
    for motion, unit in enumerate(np.eye(count)):  # Gram and Schmidt, dropping the motions that repeat others
        rest = unit - basis @ (basis.T @ products[motion])
        if (square := rest @ products @ rest) > 1e-9 * products[motion, motion]:
            basis = np.column_stack([basis, rest / np.sqrt(square)])
    dense = np.vstack([misfits[rows].toarray() @ basis, np.zeros((count, basis.shape[1]))])
    _, values, vectors = np.linalg.svd(np.linalg.qr(dense, mode="r"))
    free = vectors[values < _NO_FORCE] @ basis.T
    return np.linalg.qr(free.T)[0].T


def _check_joints(system: System, candidates: Array, say: Callable[..., None]) -> None:
    """A node that only bars and springs touch may have a direction in which none of them acts."""
    model, constraints = system.model, system.constraints
    links = [part for part in system.parts if part.group == EXTERNAL or not is_body(model.groups[part.group])]
    first = _first_step(system)
    stiffness = system.assemble(lambda part: np.abs(part.batch.stiffness(first)).sum(axis=2), links)
    resisted = (stiffness.diagonal(system.size) > 0) | (system.damping.diagonal(system.size) > 0)
    slack = constraints.unknowns[lumped_on_unknowns(constraints, resisted | (constraints.touched & ~candidates)) == 0]
    nodes, directions = np.divmod(slack[slack < model.restraints.size], system.block)
    for direction in sorted(set(directions.tolist())):
        own = nodes[directions == direction]
        name = system.direction_names[direction]
        message = f"node {some(model.label(own))} can move along {name}, in which no element acts"
        say(message, model.at("X", own[0]), "restrain that direction in RESTRAIN, or add a bar")
