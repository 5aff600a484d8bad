"""Every restraint, slave and constraint as one sparse map: d = T q + g.

The degrees of freedom d run node by node. The unknowns q are some of them, in equation order. The
imposed part g is zero at those, so q can be read straight from d. Both are in global axes, even at a node
that is supported along its own.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array

from fendac.arrays import Array, places_of, spread_out
from fendac.assembly.constraints.elimination import Elimination, solved_at_once
from fendac.assembly.constraints.hanging import hanging_constraints
from fendac.assembly.constraints.multipoint import Equations
from fendac.cards.diagnostics import Place
from fendac.elements.context import Constraint
from fendac.model.model import Model


class ConstraintMap:
    def __init__(
        self, model: Model, touched: Array, constraints: Iterable[Constraint], multipoint: Equations | None = None
    ) -> None:
        """`touched` marks the degrees of freedom that some element uses, those of extra nodes included."""
        self.touched = touched
        self.size, self.block = len(touched), model.dofs_per_node
        self.supported = np.zeros(self.size, bool)  # along the nodes' own axes
        self.supported[: model.restraints.size] = model.restraints.ravel()
        self._local = multipoint.local_supports if multipoint else np.empty(0, int)
        self._local_axes = multipoint.axes if multipoint else None
        self.restrained = self.supported.copy()  # along global axes
        self.restrained[self._local] = False
        self.leader = self._leaders(model)
        self.elimination = Elimination(np.append(self.restrained, np.ones(len(self._local), bool)))
        self.linked = np.zeros(self.size, bool)  # by one of the `multipoint` equations
        self.uses = np.zeros(self.size, np.int32)  # in how many equations of any kind each stands
        self._in_bulk: csr_array | None = None
        if multipoint and len(multipoint.pivots):
            self._add_multipoint(multipoint)
        tagged = [*hanging_constraints(model), *((-1, entry) for entry in constraints)]
        supports = [(tag, entry) for tag, entry in tagged if entry.is_support]
        self._ties, self._local_ties = self._eliminate(pair for pair in tagged if not pair[1].is_support)
        self._spread, self._local_spread = self._eliminate(supports) if supports else (self._ties, self._local_ties)
        grounded = np.zeros(self.size)
        for _, entry in supports:
            grounded[self._dofs(entry)] += np.abs(entry.coefficients)
        self._supported = abs(self._ties).T @ grounded > 0
        leads = self.leader == np.arange(self.size)
        unknown = ~self.restrained & (self._spread.diagonal() != 0)
        resisted = abs(self._spread).T @ touched > 0
        self.idle = unknown & ~resisted  # held still, because no element would resist them
        self.held = leads & self.restrained
        self.renumber(np.flatnonzero(unknown & resisted))

    def renumber(self, unknowns: Array) -> None:
        """Take these degrees of freedom, in this order, as the equations."""
        self.unknowns = unknowns
        self.count = len(unknowns)
        self._places = places_of(unknowns, self.size)
        self.matrix = csr_array(self._spread[:, unknowns])
        self.is_selection = self.matrix.nnz == self.count

    @property
    def stiff_rows(self) -> csr_array:
        """T, less the rows of dependent reference nodes, whose empty diagonal would couple all that they follow."""
        bare = self.linked & ~self.touched & (self._spread.diagonal() == 0)
        return csr_array(diags_array(1.0 * ~bare) @ self.matrix) if bare.any() else self.matrix

    def expand(self, values: Array) -> Array:
        """T q"""
        if not self.is_selection:
            return self.matrix @ values
        return spread_out(values, self._places)

    def reduce(self, forces: Array) -> Array:
        """T' f: the force on a slave goes to its masters."""
        return forces.take(self.unknowns, axis=0) if self.is_selection else self.matrix.T @ forces

    def gathered(self, masses: Array) -> Array:
        """Lumped masses, with those of hanging nodes moved to their masters, restrained ones included."""
        moved = self.elimination.is_solved()[self.leader]
        return masses * ~moved + abs(self._ties).T @ (masses * moved)

    def free_part(self, motion: Array) -> Array:
        return self.expand(motion[self.unknowns])

    def imposed(self, values: Array) -> Array:
        """The g that gives the supported degrees of freedom these values."""
        return self._spread @ np.where(self.held, values, 0) + self._local_spread @ values[self._local]

    def forbidding(self, model: Model, values: Array, tolerance: float) -> Iterator[tuple[int, Place | None]]:
        """Where these values of the supports break a constraint: a node, and the constraint's place if it has one."""
        dofs = np.append(np.arange(self.size), self._local) if self.elimination.conditions else self._local
        for tag, terms in self.elimination.conditions:
            if abs(sum(weight * values[dofs[column]] for column, weight in terms.items())) > tolerance:
                place = model.hanging_nodes.at("SLAVE", tag) if tag >= 0 else None
                yield (
                    int(dofs[next(iter(terms))]) // self.block,
                    model.constraints[-2 - tag].at() if tag < -1 else place,
                )

    @cached_property
    def unresisted(self) -> Array:
        """The degrees of freedom whose force would reach one that no element resists."""
        return abs(self._spread) @ self.idle > 0

    def standing(self, displacement: Array) -> Array:
        """The g that leaves the idle degrees of freedom where they are."""
        return self._spread @ (displacement * self.idle)

    def reactions(self, residual: Array) -> Array:
        """The support forces within a residual, with what slaves pass on to the supports."""
        rest = np.where(self.restrained, 0, residual)
        forces = np.where(self.restrained, residual, 0) + np.where(self.held | self._supported, self._ties.T @ rest, 0)
        return forces if self._local_axes is None else forces + self._local_axes.T @ (self._local_ties.T @ rest)

    def _add_multipoint(self, equations: Equations) -> None:
        """Most are solved in bulk. The tags of the others count down from -2, for the model's first constraint."""
        known = self.elimination.known
        leaders = np.append(self.leader, np.arange(self.size, len(known)))
        matrix = csr_array(equations.matrix @ eye_array(len(known), format="csr")[leaders])
        self.uses += np.bincount(equations.matrix.indices, minlength=len(known))[: self.size]
        self.linked = self.uses > 0
        self._in_bulk, is_done = solved_at_once(matrix, leaders[equations.pivots], known)
        for row in np.flatnonzero(~is_done).tolist():
            span, pivot = slice(*matrix.indptr[row : row + 2]), int(leaders[equations.pivots[row]])
            terms = zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True)
            self.elimination.add([(pivot, 0.0), *terms], -2 - int(equations.owners[row]))

    def _eliminate(self, tagged: Iterable[tuple[int, Constraint]]) -> tuple[csr_array, csr_array]:
        """Add these, and give every degree of freedom in terms of those that are left, and of the local supports."""
        for tag, entry in tagged:
            dofs, weights = self._dofs(entry), list(entry.coefficients)
            self.uses[dofs] += 1
            if self._in_bulk is not None:
                rows = self._in_bulk[dofs]
                dofs, weights = rows.indices, (rows.data * np.repeat(weights, np.diff(rows.indptr))).tolist()
            self.elimination.add(zip(dofs.tolist(), weights, strict=True), tag)
        spread = self.elimination.matrix()
        spread = csr_array((spread if self._in_bulk is None else self._in_bulk @ spread)[self.leader])
        if not len(self._local):
            return spread, csr_array((self.size, 0))
        return spread[:, : self.size], spread[:, self.size :]

    def _dofs(self, constraint: Constraint) -> Array:
        return self.leader[np.array(constraint.nodes) * self.block + constraint.directions]

    def _leaders(self, model: Model) -> Array:
        """One degree of freedom stands for all that are tied together: a restrained one, if any is."""
        if not model.slaves:
            return np.arange(self.size)
        from scipy.sparse.csgraph import connected_components

        rows, directions = np.nonzero(model.slaves.directions)
        pairs = [nodes[rows] * self.block + directions for nodes in (model.slaves.masters, model.slaves.slaves)]
        _, family = connected_components(csr_array((np.ones(len(rows)), pairs), (self.size,) * 2), directed=False)
        order = np.lexsort((np.isin(np.arange(self.size), pairs[1]), ~self.restrained, family))
        return order[np.searchsorted(family[order], family)]
