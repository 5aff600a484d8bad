"""`fendac homogenize DECK`"""

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from fendac.cli.options import add_deck_options, add_folder_option, add_solver_options, apply_options, results_folder
from fendac.files import replace_text, writing_to
from fendac.output.ownership import OF_A_CELL, require_ours

if TYPE_CHECKING:
    from fendac.analysis.homogenization.effective_stiffness import Homogenized

FILE_NAME = "homogenized.json"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_deck_options(parser)
    add_folder_option(parser)
    add_solver_options(parser)
    parser.add_argument("--tied", type=Path, metavar="NEW", help="also write the cell as a strain-controlled deck")
    parser.add_argument("--force", action="store_true", help="replace that deck if it exists")


def execute(arguments: argparse.Namespace) -> None:
    apply_options(arguments)
    from fendac.analysis.homogenization.unit_cell import strain_controlled
    from fendac.api.homogenization import homogenize
    from fendac.cli.new_deck import check_new_name, write_new_deck
    from fendac.preparation import checked_model

    path = results_folder(arguments) / FILE_NAME
    require_ours(path.parent, OF_A_CELL)
    if arguments.tied:
        check_new_name(arguments.tied, arguments.deck, arguments.force)
    model, _ = checked_model(arguments.deck, to_run=False, parameters=arguments.parameters)
    cell = homogenize(model, solver=arguments.solver, threads=arguments.threads)
    for warning in cell.warnings:
        print(warning, file=sys.stderr)
    if arguments.tied:
        write_new_deck(strain_controlled(model), arguments.tied, arguments.deck, arguments.force)
    with writing_to(path.parent):
        path.parent.mkdir(parents=True, exist_ok=True)
    content = {"format": 1, "title": model.title, **vars(cell)}
    replace_text(path, json.dumps(content, indent=1, default=lambda array: array.tolist()) + "\n")
    if not arguments.quiet:
        print(f"{_tables(cell)}\nresults are in {path}")


def _tables(cell: "Homogenized") -> str:
    from fendac.output.columns import table

    edges = {f"x{axis}": column for axis, column in enumerate(cell.periods.T, 1)}
    without_noise = cell.stiffness * (abs(cell.stiffness) > 1e-13 * cell.stiffness.max())
    stiffness = {f"e{label}": column for label, column in zip(cell.components, without_noise.T, strict=True)}
    properties = cell.constants | {"density": cell.density}
    tables = {
        "periods of the cell": {"edge": list(range(1, len(edges) + 1)), **edges},
        "effective stiffness (engineering shear strain)": {"": [f"s{label}" for label in cell.components], **stiffness},
        "engineering constants": {"": list(properties), "value": list(properties.values())},
    }
    return "\n".join(f"{title}\n{table(columns)}" for title, columns in tables.items())
