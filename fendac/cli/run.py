"""`fendac run DECK`"""

import argparse
from contextlib import closing, suppress

from fendac.cli.launch import launched_ranks, solver_on_ranks
from fendac.cli.options import (
    add_deck_options,
    add_folder_option,
    add_solver_options,
    add_step_option,
    apply_options,
    results_folder,
)
from fendac.cli.report import make_report
from fendac.errors import FendacError, SolutionError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_deck_options(parser)
    add_folder_option(parser)
    add_solver_options(parser)
    add_step_option(parser)
    parser.add_argument("--energy", action="store_true", help="add momenta, energies and work to the histories")
    parser.add_argument("--report", action="store_true", help="also write report.html")
    parser.set_defaults(only_check=False)


def execute(arguments: argparse.Namespace) -> None:
    apply_options(arguments)
    from fendac import pipeline
    from fendac.cli.console import Console
    from fendac.preparation import Options

    if launched_ranks() > 1:
        arguments.solver = solver_on_ranks(arguments.solver)
    folder = results_folder(arguments)
    choices = {name: value for name, value in vars(arguments).items() if name in Options._fields}
    try:
        with closing(Console(folder, arguments.quiet)) as console:
            options = Options(**choices, observers=[console], folder_is_default=not arguments.out)
            pipeline.execute_into(arguments.deck, folder, options)
    except SolutionError:
        if arguments.report:
            with suppress(FendacError):  # the failure itself is the news
                make_report(folder, arguments.quiet)
        raise
    if arguments.report:
        make_report(folder, arguments.quiet)
