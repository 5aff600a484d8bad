"""`fendac refine DECK`"""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from fendac.cli.options import add_deck_options, add_solver_options, add_step_option, apply_options
from fendac.errors import FendacError
from fendac.files import deck_name

if TYPE_CHECKING:
    from fendac.analysis.postprocessing.error_estimate import Estimate
    from fendac.cards.diagnostics import Diagnostics
    from fendac.model.model import Model

_PASSES_TO_TARGET = 20
_ROUND_OFF = 1e-9  # a relative error below this says nothing about the mesh
_MOST_ELEMENTS = 2_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_deck_options(parser)
    add = parser.add_argument
    add("-o", "--out", type=Path, metavar="NEW", help="the new deck (default: <deck name>.refined.dat)")
    add("--force", action="store_true", help="replace that deck if it exists")
    passes = f"times to solve and split (default: 1, or with --target at most {_PASSES_TO_TARGET})"
    add("--passes", type=_up_to(50, int), metavar="N", help=passes)
    add("--target", type=_up_to(100, float), metavar="PERCENT", help="stop at this estimated relative error")
    choice = parser.add_mutually_exclusive_group().add_argument
    share = "split the worst elements, which hold this share of the squared error (default: 0.5)"
    choice("--share", type=_up_to(1, float), default=0.5, metavar="S", help=share)
    choice("--uniform", action="store_true", help="split every element; this solves nothing unless there is a target")
    add("--spread-loads", action="store_true", help="treat nodal forces along a boundary as a distributed load")
    add_step_option(parser)
    add_solver_options(parser)


def execute(arguments: argparse.Namespace) -> None:
    apply_options(arguments)
    from fendac.adaptivity.marking import check_refinable
    from fendac.cards.diagnostics import Severity
    from fendac.cli.new_deck import check_new_name, write_new_deck
    from fendac.preparation import checked_model

    path = arguments.out or arguments.deck.parent / f"{deck_name(arguments.deck)}.refined.dat"
    check_new_name(path, arguments.deck, arguments.force)
    model, report = checked_model(arguments.deck, to_run=False, parameters=arguments.parameters)
    check_refinable(model, report, to_solve=_solves(arguments))
    model = _refined(model, arguments, report)
    write_new_deck(checked_model(model, to_run=False)[0], path, arguments.deck, arguments.force)
    for warning in report.of(Severity.WARNING):
        print(warning, file=sys.stderr)
    if not arguments.quiet:
        print(f"wrote {path}: {_sizes(model)}, {len(model.hanging_nodes)} hanging nodes")


def _solves(arguments: argparse.Namespace) -> bool:
    return bool(arguments.target) or not arguments.uniform


def _refined(model: "Model", arguments: argparse.Namespace, report: "Diagnostics") -> "Model":
    from fendac.adaptivity.marking import every_element, worst_elements
    from fendac.adaptivity.refine import split_elements

    for _ in range(arguments.passes or (_PASSES_TO_TARGET if arguments.target else 1)):
        marked = every_element(model)
        if _solves(arguments):
            estimate = _estimate(model, arguments, report)
            if estimate.relative <= _ROUND_OFF:
                report.warning("the estimated error is zero, so nothing more is split")
            if estimate.relative <= max(_ROUND_OFF, (arguments.target or 0) / 100):
                return model
            marked = marked if arguments.uniform else worst_elements(model, estimate, arguments.share)
        if sum(len(mask) + 3 * mask.sum() for mask in marked.values()) > _MOST_ELEMENTS:
            report.warning(f"refinement stops here, as another pass would make over {_MOST_ELEMENTS} elements")
            break
        model = split_elements(model, marked, report, arguments.spread_loads)
    if arguments.target and (reached := 100 * _estimate(model, arguments, report).relative) > arguments.target:
        report.warning(f"the estimated error is still {reached:.3g}%, above the target of {arguments.target:g}%")
    return model


def _estimate(model: "Model", arguments: argparse.Namespace, report: "Diagnostics") -> "Estimate":
    from fendac import pipeline
    from fendac.adaptivity.marking import WorstErrors, only_solving
    from fendac.preparation import Options

    errors = WorstErrors()
    options = Options(arguments.solver, arguments.threads, arguments.auto_step, observers=[errors])
    summary = pipeline.execute(only_solving(model), None, options).summary
    for entry in errors.job.report:
        report.add(entry)
    if errors.worst is None:
        raise FendacError("the run gave no stresses to judge the mesh by")
    if not arguments.quiet:
        error = f"estimated error {100 * errors.worst.relative:.3g}%"
        print(f"{_sizes(model)}, {summary['equations']} equations: {error}", flush=True)
    return errors.worst


def _sizes(model: "Model") -> str:
    return f"{model.node_count} nodes, {sum(map(len, model.groups))} elements"


def _up_to(most: int, kind: type[int] | type[float]) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not 0 < kind(text) <= most:
            raise argparse.ArgumentTypeError(f"{text} is not above 0 and at most {most}")
        return kind(text)

    return number
