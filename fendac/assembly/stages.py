"""The system of equations of one stage."""

import numpy as np

from fendac.assembly.system import System, SystemMaker
from fendac.cards.diagnostics import Diagnostics
from fendac.elements.batch import EXTERNAL
from fendac.model.model import Model
from fendac.model.stages.cohorts import cohorts_of
from fendac.model.stages.setting import Setting


def stage_system(
    whole: Model, model: Model, setting: Setting, report: Diagnostics, make: SystemMaker, earlier: System | None = None
) -> System:
    """`model` is one stage of the `whole` job. An `earlier` system lends its equations if they are still the same."""
    alike = (
        earlier is not None
        and np.array_equal(earlier.present, setting.present)
        and np.array_equal(earlier.model.restraints, model.restraints)
        and earlier.parts[-1].group != EXTERNAL  # the batch of a load may join nodes that no element joins
        and not any(load.has_batches for load in model.loads)
        and not setting.contacts
    )
    cohorts = cohorts_of(whole, setting)
    system = make(model, report, like=earlier if alike else None, cohorts=cohorts, setting=setting)
    if not setting.prescribes_rates:
        system.loads.keep_standing(system.constraints.standing(system.from_nodes(setting.start.displacement)))
    return system
