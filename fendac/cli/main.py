"""Choosing the command, and turning every failure into a message and an exit status."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from fendac.cli.launch import launched_ranks, once_for_all_ranks, require_shared
from fendac.cli.streams import forgiving_streams, require_printed
from fendac.errors import FendacError, SolutionError
from fendac.plugins.loaded import blaming, temporary_plugins
from fendac.version import VERSION

BAD_INPUT, NOT_SOLVED, INTERRUPTED = 2, 3, 130

# The module of each command, and what it is for.
COMMANDS = {
    "run": ("run", "solve a deck; 'fendac DECK' is the same"),
    "check": ("check", "check a deck and describe its model, without solving"),
    "safety": ("safety", "solve a job, then find its factor of safety by strength reduction"),
    "report": ("report", "make one web page of a results folder"),
    "examples": ("examples", "list the shipped decks, or copy one here"),
    "format": ("format", "rewrite a deck in clean columns"),
    "import": ("importing", "turn a Gmsh or Abaqus mesh into a deck"),
    "homogenize": ("homogenize", "find the effective stiffness of a unit cell"),
    "optimize": ("optimize", "optimize a topology, or size a truss"),
    "spectrum": ("spectrum", "find the response spectrum of an earthquake record or of a history"),
    "refine": ("refine", "split the quadrilaterals with the largest error"),
    "sweep": ("sweep", "run a deck for many values, files or random samples"),
}


def start() -> int:
    """The program's entry."""
    status = main() if launched_ranks() == 1 else once_for_all_ranks(main)
    gc.freeze()  # nothing needs collecting on the way out
    return status


def main(words: Sequence[str] | None = None) -> int:
    with forgiving_streams():
        return _status(list(sys.argv[1:] if words is None else words))


def _status(words: list[str]) -> int:
    try:
        arguments = _parse(words)
        require_shared(words[0])
        with temporary_plugins(), blaming():
            arguments.execute(arguments)
    except SystemExit as request:
        return int(request.code or 0)
    except FendacError as error:
        is_placed = hasattr(error, "diagnostics")
        print(error if is_placed else f"fendac: error: {error}", file=sys.stderr)
        return NOT_SOLVED if isinstance(error, SolutionError) else BAD_INPUT
    except KeyboardInterrupt:
        print("fendac: interrupted", file=sys.stderr)
        return INTERRUPTED
    except MemoryError:
        print("fendac: error: out of memory; --solver auto needs the least", file=sys.stderr)
        return NOT_SOLVED
    except Exception as error:
        if os.environ.get("FENDAC_DEBUG"):
            raise
        print(
            f"fendac: internal error: {error!r}\n  hint: please report it; FENDAC_DEBUG=1 shows where", file=sys.stderr
        )
        return NOT_SOLVED
    return 0


def _parse(words: list[str]) -> argparse.Namespace:
    if words and words[0] not in (*COMMANDS, "-h", "--help", "--version"):
        if words[0].isalpha() and not os.path.exists(words[0]):
            from difflib import get_close_matches

            for nearest in get_close_matches(words[0], COMMANDS, 1):
                raise FendacError(f"'{words[0]}' is neither a command nor a file; did you mean {nearest}?")
        words.insert(0, "run")
    parser = argparse.ArgumentParser(prog="fendac", description="A finite element program for FENDAC decks.")
    parser.add_argument("--version", action="version", version=f"fendac {VERSION}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, (module_name, purpose) in COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose)
        if words and words[0] == name:
            module = import_module(f"fendac.cli.{module_name}")
            module.add_arguments(command)
            command.set_defaults(execute=module.execute)
    try:
        return parser.parse_args(words)
    except SystemExit:  # as after --help
        require_printed()
        raise
