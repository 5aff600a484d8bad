"""`fendac optimize DECK`"""

import argparse
import sys
from pathlib import Path
from time import monotonic

from fendac.cli.options import (
    add_deck_options,
    add_folder_option,
    add_solver_options,
    add_step_option,
    apply_options,
    results_folder,
)
from fendac.errors import FendacError
from fendac.files import deck_name, replacing, writing_to
from fendac.output.naming import former_folder_hint, require_unshared

EARLIER_DESIGN = "earlier_design.csv"
_SECONDS_BETWEEN_LINES = 1.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_deck_options(parser)
    add_folder_option(parser)
    add_solver_options(parser)
    parser.add_argument("--radius", type=float, metavar="R", help="radius of the density filter (default: none)")
    parser.add_argument(
        "--minimum", type=float, metavar="X", help="least volume fraction (default: 0), or least area (AREA/100)"
    )
    parser.add_argument("--analyses", type=int, default=1000, metavar="N", help="stop after so many (default: 1000)")
    parser.add_argument("--resume", action="store_true", help="go on from the best design of a stopped optimization")
    add_step_option(parser)


def execute(arguments: argparse.Namespace) -> None:
    apply_options(arguments)
    from fendac.api.optimization import optimize
    from fendac.cards.diagnostics import DeckError, Severity
    from fendac.deck.design_file import FILE_NAME
    from fendac.design.optimization.checkpoint import CHECKPOINT, DESIGN
    from fendac.preparation import checked_model

    # A warning about the deck should not wait until the search is over.
    model, report = checked_model(arguments.deck, to_run=True, parameters=arguments.parameters)
    early = [str(entry) for entry in report.of(Severity.WARNING)]
    _warn(early)
    design = arguments.deck.with_name(FILE_NAME.format(deck=deck_name(arguments.deck)))
    if design.exists() and not (arguments.quiet or arguments.resume):
        print(f"starting from {design}")
    folder, progress = results_folder(arguments), _Progress()
    if not arguments.out:
        require_unshared(folder, arguments.deck)
    if arguments.resume and (hint := former_folder_hint(arguments.deck, folder, CHECKPOINT)):
        raise FendacError(f"there is nothing to resume in {folder}{hint}")
    names = ("radius", "minimum", "analyses", "resume", "solver", "threads", "auto_step")
    choices = {name: getattr(arguments, name) for name in names}
    try:
        optimum = optimize(model, folder, **choices, progress=None if arguments.quiet else progress.show)
    except DeckError as error:
        raise DeckError(entry for entry in error.diagnostics if str(entry) not in early) from None
    except KeyboardInterrupt:
        print("fendac: add --resume to go on from the best design so far", file=sys.stderr)
        raise
    if design.exists():
        _copy(design, folder / EARLIER_DESIGN)
    _copy(folder / DESIGN, design)
    _warn([line for line in optimum.results.summary["warnings"] if line not in "".join(early)])
    if not optimum.converged:
        _warn(["warning: the analyses ran out before the design settled; add --resume to go on"])
    if not arguments.quiet:
        figures = dict(optimum.results.summary["optimization"])
        print(f"{figures.pop('status')} after {figures.pop('analyses')} analyses")
        print("\n".join(f"  {name} = {value:.7g}" for name, value in figures.items()))
        print(f"the design is in {design}\nresults are in {folder}")


def _warn(warnings: list[str]) -> None:
    for warning in warnings:
        print(warning, file=sys.stderr)


def _copy(source: Path, target: Path) -> None:
    with writing_to(target), replacing(target) as file:
        file.write(source.read_bytes())


class _Progress:
    """A line for each design that is the best so far, but at most one a second."""

    def __init__(self) -> None:
        self._shown: float | None = None

    def show(self, row: dict[str, float]) -> None:
        widths = {name: max(len(name), 11) + 2 for name in row if name != "best"}
        if self._shown is None:
            print("".join(name.rjust(width) for name, width in widths.items()))
        if self._shown is None or (row["best"] and monotonic() > self._shown + _SECONDS_BETWEEN_LINES):
            print("".join(f"{row[name]:{width}.6g}" for name, width in widths.items()), flush=True)
            self._shown = monotonic()
