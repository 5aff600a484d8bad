"""`fendac safety JOB`"""

import argparse
from contextlib import closing

from fendac.cli.options import add_deck_options, add_folder_option, add_solver_options, apply_options, results_folder
from fendac.cli.report import make_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_deck_options(parser)
    add_folder_option(parser)
    add_solver_options(parser)
    parser.add_argument("--tolerance", type=float, metavar="SHARE", help="of the factor (default: 0.005)")
    parser.add_argument("--on", metavar="SET", help="weaken only this set of elements (default: all soil)")
    parser.add_argument("--report", action="store_true", help="also write report.html")


def execute(arguments: argparse.Namespace) -> None:
    apply_options(arguments)
    from fendac import pipeline
    from fendac.api.safety import with_strength_reduction
    from fendac.cli.console import Console
    from fendac.output.pictures.safety_picture import draw_safety
    from fendac.preparation import Options

    folder = results_folder(arguments)
    model = with_strength_reduction(arguments.deck, arguments.parameters, arguments.tolerance, arguments.on)
    with closing(Console(folder, arguments.quiet)) as console:
        options = Options(arguments.solver, arguments.threads, observers=[console], folder_is_default=not arguments.out)
        results = pipeline.execute(model, folder, options)
    path = draw_safety(results, folder)
    if not arguments.quiet:
        print(f"the picture is {path}")
    if arguments.report:
        make_report(folder, arguments.quiet)
