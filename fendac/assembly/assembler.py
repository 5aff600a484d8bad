"""Cutting a model into parts, and placing each among the degrees of freedom."""

from collections.abc import Iterable, Sequence

import numpy as np

from fendac.arrays import Array, State
from fendac.assembly.loads.followers import external_batches
from fendac.assembly.point_fields.prestress import initial_state
from fendac.assembly.summation import Summation
from fendac.elements.batch import EXTERNAL, Batch, Part
from fendac.elements.context import ElementContext
from fendac.elements.group import Group
from fendac.elements.preloaded import preloadable
from fendac.materials.material import Conditions, Tangent
from fendac.model.controls import Problem
from fendac.model.loads.load import Site
from fendac.model.model import Model
from fendac.model.stages.cohorts import Cohort, cohorts_of
from fendac.model.stages.setting import Setting


class Assembler(Summation):
    """The parts are the batches of the elements that are present, then those of follower loads and contact pairs."""

    def __init__(
        self, model: Model, threads: int, cohorts: Sequence[Cohort] | None = None, setting: Setting | None = None
    ) -> None:
        """A stage of a job gives its `cohorts` and its `setting`."""
        self.model = model
        self.setting = setting
        self.context = model.context()
        self.columns = [model.columns(group) for group in model.groups]
        node_count = model.node_count  # and the extra nodes, once the groups have asked for theirs
        self._connectivities: dict[int, Array] = {}
        self.contexts: list[ElementContext] = []
        for group in model.groups:
            self.contexts.append(self.context._replace(first_extra_node=node_count))
            node_count += group.extra_nodes(self.contexts[-1])
        at_rest = Conditions(model.controls.start_time, tangent=Tangent.CONSISTENT)
        super().__init__(node_count, model.dofs_per_node, threads, at_rest, [group.labels for group in model.groups])
        cohorts = cohorts_of(model) if cohorts is None else cohorts
        for cohort in cohorts:
            self._add_cohort(cohort)
        self.present = setting.present if setting else np.ones(model.element_count, bool)
        lumped = model.controls.lumped_mass and model.controls.problem is Problem.DYNAMIC
        lumped &= setting is None or setting.lumps_weights
        self.site = Site(model, self.context, list(self.parts), self.present, lumped)
        for batch in external_batches(model, self.site, setting):
            self.parts.append(self._placed(batch, EXTERNAL, batch.slots[:, 1])._replace(key=batch.key))
        if setting and setting.contacts and not self.context.linearized:
            self._add_contacts(setting)
        # Whatever ISYMM says, the stiffness of loads and finite rotations is kept whole, lest Newton's method crawl.
        self.unsymmetric = model.controls.unsymmetric or any(
            getattr(part.batch, "unsymmetric", False) or (part.group == EXTERNAL and not part.batch.symmetric)
            for part in self.parts
        )
        materials = [own for c in cohorts for own in ([c.material] if c.material else model.groups[c.group].materials)]
        self.soils = [] if self.context.linearized else [own for own in materials if getattr(own, "frictional", False)]
        self.unsymmetric |= any(soil.unsymmetric for soil in self.soils)
        self.nonlinear = [part for part in self.parts if not part.batch.linear]

    def _add_cohort(self, cohort: Cohort) -> None:
        group, context = self.model.groups[cohort.group], self.contexts[cohort.group]
        group = group if cohort.material is None else group.with_material(cohort.material)
        context = context._replace(elements=cohort.elements, prestressed=cohort.prestressed and not context.linearized)
        birth = None if cohort.birth is None or context.linearized else self.from_nodes(cohort.birth)
        if cohort.birth is not None and getattr(group, "finite_deformation", False):
            context = context._replace(coordinates=context.coordinates + cohort.birth[:, : context.dimensions])
        # An unknown that belongs to no node may take a column that none of the group's directions has.
        columns = np.append(self.columns[cohort.group], np.arange(len(self.columns[cohort.group]), self.block))
        for number, batch in enumerate(self._batches(cohort.group, group, context)):
            batch = preloadable(batch) if context.prestressed else batch
            part = self._placed(batch, cohort.group, columns[batch.slots[:, 1]])
            part = part._replace(key=(cohort.group, *cohort.key, number), material=cohort.material)
            self.parts.append(part if birth is None else part._replace(birth=birth[part.dofs]))

    def _batches(self, number: int, group: Group, context: ElementContext) -> Iterable[Batch]:
        return group.batches(context)

    def _add_contacts(self, setting: Setting) -> None:
        from fendac.assembly.contact.pairs import contact_batches

        for pair in contact_batches(self.site, setting, self.model.controls):
            self.parts.append(self._placed(pair, EXTERNAL, pair.slots[:, 1])._replace(key=pair.key))
            self.contacts.append((self.parts[-1], pair))

    def _placed(self, batch: Batch, group: int, directions: Array) -> Part:
        dofs = np.ascontiguousarray(batch.nodes[:, batch.slots[:, 0]] * self.block + directions)
        return Part(len(self.parts), group, batch, dofs, directions)

    def by_node(self, values: Array) -> Array:
        """A vector over all degrees of freedom as (nodes, dofs), without the extra nodes."""
        return values.reshape(-1, self.block)[: self.model.node_count]

    def from_nodes(self, values: Array | None) -> Array:
        full = np.zeros(self.size)
        if values is not None:
            full[: values.size] = values.ravel()
        return full

    def moving_directions(self, group: int, axis: int) -> Array:
        """The model's degrees of freedom that a rigid translation of a group moves."""
        return self.columns[group][list(self.model.groups[group].moving_directions(self.context, axis))]

    def connectivity(self, group: int) -> Array:
        """In the order of the shape functions, which some groups take long to find."""
        if group not in self._connectivities:
            self._connectivities[group] = self.model.groups[group].nodes(self.context)
        return self._connectivities[group]

    def parts_of(self, group: int) -> list[Part]:
        return [part for part in self.parts if part.group == group]

    def initial_states(self) -> list[State]:
        return [initial_state(self.model, self.context, part) for part in self.parts]
