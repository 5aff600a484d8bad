"""The options that the commands on a deck share. Importing this does not start NumPy."""

import argparse
import os
from pathlib import Path
from typing import Any

from fendac.cli.fast_start import start_numpy
from fendac.output.naming import default_folder
from fendac.threads import THREAD_VARIABLES


def add_deck_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("deck", type=Path, metavar="DECK")
    parser.add_argument(
        "--plugin",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="load a Python file that extends FENDAC",
    )
    parser.add_argument(
        "--set",
        action=_Assign,
        default={},
        dest="parameters",
        metavar="NAME=VALUE",
        help="overrule a parameter of the deck's PARAMETR module",
    )
    parser.add_argument("-q", "--quiet", action="store_true", help="print only warnings and errors")


def add_folder_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--out", type=Path, metavar="DIR", help="results folder (default: <deck name>.results)")


def add_solver_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--solver",
        metavar="NAME",
        help="skyline, sparse, pcg, amg, petsc, auto or a plug-in's (default: the deck's ISOLVE)",
    )
    parser.add_argument("--threads", type=_positive, metavar="N", help="threads to use (default: every core)")


def add_step_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--auto-step",
        action=argparse.BooleanOptionalAction,
        help="cut a step that fails, and grow it back (default: on, unless ILIMIT is set)",
    )


def apply_options(arguments: argparse.Namespace) -> None:
    """Call this before importing the rest of the program. Then read the deck with `arguments.parameters`."""
    if threads := getattr(arguments, "threads", None):
        os.environ.update(dict.fromkeys((*THREAD_VARIABLES, "NUMBA_NUM_THREADS"), str(threads)))
    start_numpy()
    from fendac.plugins.loading import load_installed, load_plugin

    load_installed()
    for path in arguments.plugin:
        load_plugin(path)


def results_folder(arguments: argparse.Namespace) -> Path:
    return arguments.out or default_folder(arguments.deck)


class _Assign(argparse.Action):
    def __call__(
        self, parser: argparse.ArgumentParser, arguments: argparse.Namespace, text: Any, _: Any = None
    ) -> None:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise argparse.ArgumentError(self, f"'{text}' is not of the form name=value")
        arguments.parameters = arguments.parameters | {name: value}


def _positive(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 4096:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from 1 to 4096")
    return int(text)
