"""An element group: what the rest of the program may ask of the elements of one ELMNTGRP module."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from fendac.arrays import Array, labelled
from fendac.cards.diagnostics import Diagnostics, Place, some
from fendac.elements.batch import Batch, in_batches
from fendac.elements.context import Constraint, ElementContext, ElementLoad
from fendac.elements.group_cards import GroupCards
from fendac.elements.isoparametric.faces import FACES, is_collapsed, like_faces
from fendac.elements.isoparametric.facet_loads import Facets
from fendac.elements.isoparametric.shape_functions import SHAPES
from fendac.elements.output_quantities import Quantity

_MOST_NAMED = 5


class Group(GroupCards):
    """Elements of one family. It cuts them into `batches`, which do the mechanics, and checks their data."""

    dimensions: ClassVar[tuple[int, ...]] = (1, 2, 3)  # the values of NSD that it can work in
    cell: ClassVar[str | None] = None  # the name of the shape that draws it; None draws nothing
    quantities: ClassVar[Mapping[int, Quantity]] = {}  # by IQ
    projected: ClassVar[tuple[str, ...]] = ()  # the fields that are carried to the nodes
    is_continuum: ClassVar[bool] = False  # it counts in the volume averages of IAVHIST

    def label(self, elements: ArrayLike) -> Array:
        return labelled(elements, self.labels)

    # Mechanics

    def batches(self, context: ElementContext) -> Iterable[Batch]:
        raise NotImplementedError

    def loads(self, context: ElementContext) -> Iterable[ElementLoad]:
        """The surface loads on the wanted elements. Body forces come from the batches."""
        return ()

    def load_batches(self, context: ElementContext, columns: Array) -> Iterable[Batch]:
        """External batches, of the surface loads that follow the elements. `columns` are the group's in the model."""
        return ()

    def load_functions(self, context: ElementContext) -> set[int]:
        """The load-time functions of those batches."""
        return set()

    def constraints(self, context: ElementContext) -> Iterable[Constraint]:
        return ()

    def extra_nodes(self, context: ElementContext) -> int:
        """How many nodes beyond the mesh's own the group needs, to carry unknowns that belong to no node."""
        return 0

    def place_nodes(self, context: ElementContext) -> tuple[Array, Array] | None:
        """Nodes that lie elsewhere than their first coordinates say, and where."""
        return None

    def nodes(self, context: ElementContext) -> Array:
        """The connectivity in the order of the shape functions."""
        return self.connectivity

    def direction_names(self, context: ElementContext) -> Sequence[str]:
        """What each degree of freedom that the group needs at a node is called."""
        return [f"x{axis + 1}" for axis in range(context.dimensions)]

    def moving_directions(self, context: ElementContext, axis: int) -> Sequence[int]:
        """The degrees of freedom that a rigid translation along an axis moves."""
        return [axis]

    def wanted(self, context: ElementContext) -> Array:
        """The elements for which batches are wanted."""
        return np.arange(len(self)) if context.elements is None else context.elements

    def by_material(self, context: ElementContext, unknowns: int) -> Iterator[tuple[Any, Array]]:
        """Each material with its wanted elements, in batches that suit elements of so many unknowns."""
        wanted = self.wanted(context)
        # Elements that meet at a node go together, so that a batch adds to few rows of the matrix.
        lowest = self.connectivity[wanted].min(axis=1) if self.is_continuum else 0 * wanted
        order = wanted[np.lexsort((lowest, self.material_index[wanted]))]
        bounds = np.searchsorted(self.material_index[order], np.arange(1, len(self.materials)))
        for material, elements in zip(self.materials, np.split(order, bounds), strict=True):
            for batch in in_batches(elements, unknowns):
                yield material, np.sort(batch)

    @property
    def face_count(self) -> int:
        """How many faces, or in a plane sides, each element has."""
        return len(FACES[self.cell][1]) if self.cell in FACES else 0

    def face_nodes(self, context: ElementContext, elements: Array, faces: Array) -> Array:
        """(faces, nodes of each)"""
        return self.nodes(context)[elements[:, None], np.array(FACES[self.cell or ""][1])[faces]]

    def has_collapsed(self, elements: Array, faces: Array) -> Array:
        """Which of these faces repeated nodes have left without an area."""
        corners = np.array(FACES[self.cell or ""][1])[faces]
        return is_collapsed(self.cell or "", self.connectivity[elements[:, None], corners])

    def facets(self, context: ElementContext, elements: Array, faces: Array) -> Iterator[tuple[Array, Facets]]:
        """These faces, ready to be integrated over, in blocks of one shape: each with its rows among them."""
        for name, rows, nodes in like_faces(self.cell or "", self.face_nodes(context, elements, faces)):
            yield rows, Facets(SHAPES[name], nodes, context.coordinates[nodes])

    @property
    def conducts(self) -> bool:
        """Whether it has conduction batches, and so takes loads of heat."""
        return False

    @property
    def feels_temperature(self) -> bool:
        return any(getattr(material, "feels_temperature", False) for material in self.materials)

    @property
    def is_axisymmetric(self) -> bool:
        return False

    def nodal_volumes(self, context: ElementContext, elements: Array, lumped: bool) -> Array | None:
        """(e, a): how the nodes share the volume of these elements, as they would its mass. None if there is none."""
        return None

    def with_material(self, material: Any) -> Self:
        """The same elements, cut into the same batches, but all of this material."""
        return replace(self, materials=[material] * len(self.materials))

    def check_replacement(self, material: Any, report: Diagnostics, place: Place | None) -> None:
        """Report why a stage could not give elements of this group that material."""
        if not isinstance(material, type(self.materials[0])):
            report.error(f"a {self.title} group cannot take a material of the type {type(material).__name__}", place)

    # Design

    def design(self) -> Array | None:
        """Each element's design variable as the design file holds it; None if the group has none."""
        return None

    def set_design(self, values: Array) -> None:
        raise NotImplementedError

    def design_fields(self) -> dict[str, Array]:
        """The same values as the elements work with them, by their name in the field files."""
        return {}

    # Output

    def printed(self, context: ElementContext) -> Sequence[Quantity]:
        """The columns of the element results in the listing."""
        return ()

    def centroid_weights(self, context: ElementContext, volumes: Array) -> Array:
        """The weights (e, q) of points with these volumes, in the mean that gives a linear field at the centroid."""
        return volumes

    def legend(self, context: ElementContext) -> Iterable[str]:
        """Sentences for the listing, on what the group's results mean."""
        return ()

    def point_fields(self, context: ElementContext, displacement: Array) -> dict[str, tuple[Array, Array]]:
        """Nodal results besides the translation, from all the unknowns by node: name -> (nodes, values)."""
        return {}

    def cell_smoother(self, context: ElementContext) -> Callable[[dict[str, Array]], dict[str, Array]]:
        """What turns the elements' means of their fields into the cell data of the field files."""
        return lambda means: means

    def echo(self, context: ElementContext) -> Iterable[str]:
        """Further lines for the listing's echo of the data."""
        return ()

    # Checks

    def check(self, context: ElementContext, report: Diagnostics) -> None:
        """Report faults in the group's own data. Its node and material numbers are known to be in range."""

    def check_function(
        self,
        context: ElementContext,
        report: Diagnostics,
        name: str,
        number: int,
        loaded: bool,
        place: Place | None = None,
    ) -> None:
        """An element load needs a load-time function that exists."""
        place = place or self.at(name)
        if number == 0 and loaded:
            report.warning(f"{name} is 0, so the load that it governs is off", place, "give a function's number")
        elif number and number not in context.functions:
            say = report.error if loaded else report.warning
            say(f"{name} is {number}, but there is no load-time function {number}", place)

    def report_elements(self, say: Callable[..., None], faulty: Array, fault: str, hint: str = "") -> None:
        """Say of the first few `faulty` elements, at their cards, that each has this fault."""
        elements = np.flatnonzero(faulty)
        places = {self.at("IEN", element): element for element in elements[:_MOST_NAMED][::-1]}
        named = sorted(places.values())
        for element in named:
            others = np.setdiff1d(elements, named) if element == named[-1] else ()
            also = f"; likewise elements {some(self.label(others))}" if len(others) else ""
            say(
                f"element {self.label(element)} of this {self.title} group {fault}{also}",
                self.at("IEN", element),
                hint,
            )


def any_finite_deformation(groups: Iterable[Group]) -> bool:
    """Only the families that can follow large motion have the switch."""
    return any(getattr(group, "finite_deformation", False) for group in groups)
