"""NTYPE 17: the quadratic isoparametric tetrahedron (Tet10).

    N = L_a (2 L_a - 1) at corner a,   N = 4 L_a L_b midway between corners a and b

L are the volume coordinates. It has 30 unknowns and 4 integration points, from which a linear fit carries the
stresses to the nodes.
"""

import numpy as np

from fendac.arrays import Array
from fendac.cards.diagnostics import Diagnostics
from fendac.elements.connectivity_cards import GENERATION_FLAG, connectivity_card
from fendac.elements.context import ElementContext
from fendac.elements.continuum.group import IBBAR
from fendac.elements.continuum.hex8 import solid_master_card
from fendac.elements.continuum.surface_cards import SolidGroup
from fendac.elements.isoparametric.mapping import Interpolation
from fendac.elements.isoparametric.quadrature import simplex
from fendac.elements.isoparametric.shape_functions import TETRAHEDRON4, TETRAHEDRON10, TETRAHEDRON_EDGES
from fendac.elements.output_quantities import SOLID_QUANTITIES


class TetrahedronGroup(SolidGroup):
    number = 17
    title = "ten-node tetrahedron"
    master = solid_master_card("NTYPE 17", 4, IBBAR)
    element_card = connectivity_card("a ten-node tetrahedron", 10, GENERATION_FLAG)
    cell = TETRAHEDRON10.name
    quantities = SOLID_QUANTITIES
    interpolation = Interpolation(TETRAHEDRON10, simplex(2, 3), mass_rule=simplex(5, 3), fit=TETRAHEDRON4)
    ignored_nsurf = True

    def nodes(self, context: ElementContext) -> Array:
        """Nodes 5-10 belong on edges 1-2, 2-3, 3-1, 1-4, 2-4, 3-4. Any other order is told by position."""
        starts, ends = np.array(TETRAHEDRON_EDGES).T
        by_place = self.connectivity.T.copy()
        is_off = np.zeros(len(self.connectivity), bool)  # some node is not in the very middle of its edge
        by_axis = context.coordinates.T.copy()
        corners = [by_axis.take(nodes, axis=1) for nodes in by_place[:4]]
        for (first, last), nodes in zip(TETRAHEDRON_EDGES, by_place[4:], strict=True):
            start, end, middle = corners[first], corners[last], by_axis.take(nodes, axis=1)
            offset, edge = start + end - 2 * middle, end - start
            is_off |= np.einsum("ke,ke->e", offset, offset) > 1e-6 * np.einsum("ke,ke->e", edge, edge)
        nodes, points = self.connectivity.copy(), context.coordinates[self.connectivity[is_off]]
        middles = (points[:, starts] + points[:, ends]) / 2
        nearest = ((middles[:, :, None] - points[:, None, 4:]) ** 2).sum(axis=-1).argmin(axis=2)
        order = np.where((np.sort(nearest) == np.arange(6)).all(axis=1, keepdims=True), nearest, np.arange(6))
        nodes[is_off, 4:] = np.take_along_axis(nodes[is_off, 4:], order, axis=1)
        return nodes

    def check(self, context: ElementContext, report: Diagnostics) -> None:
        super().check(context, report)
        if reordered := np.count_nonzero((self.nodes(context) != self.connectivity).any(axis=1)):
            report.note(f"the mid-edge nodes of {reordered} tetrahedra were put in order by their coordinates")
