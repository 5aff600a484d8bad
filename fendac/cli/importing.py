"""`fendac import MESH`"""

import argparse
import math
import sys
from collections.abc import Callable
from pathlib import Path

from fendac.cli.streams import require_printed
from fendac.importing.choices import Choices, Given


def _is_material(numbers: list[float]) -> bool:
    return len(numbers) in (2, 3) and numbers[0] > 0 and -1 < numbers[1] < 0.5 and min(numbers[2:], default=0) >= 0


def _is_size(numbers: list[float]) -> bool:
    return len(numbers) == 1 and numbers[0] > 0


# The form of each option that may be repeated, a test of its numbers, and what it does.
_ON_SETS: dict[str, tuple[str, Callable[[list[float]], bool], str]] = {
    "material": ("[SET=]E,NU[,RHO]", _is_material, "an elastic material, with E > 0 and -1 < NU < 0.5"),
    "shell": ("[SET=]THICKNESS", _is_size, "make surface cells plate-shells of a thickness above 0"),
    "bar": ("[SET=]AREA", _is_size, "make line cells bars of an area above 0"),
    "restrain": ("SET[=1,2,..]", lambda numbers: True, "hold the set's nodes in these directions, or in all"),
    "displace": ("SET=U1,U2,..", bool, "move the set's nodes; a component left blank stays free"),
    "load": ("SET=F1,F2,..", bool, "a total force, spread evenly over the set"),
    "pressure": ("SET=P", lambda numbers: len(numbers) == 1, "a pressure on the set's faces or sides, pushing in"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("mesh", type=Path, metavar="MESH", help="a Gmsh .msh or an Abaqus .inp file")
    parser.add_argument("-o", "--out", type=Path, metavar="DECK", help="the new deck (default: <mesh name>.dat)")
    parser.add_argument("--force", action="store_true", help="replace a deck that exists")
    parser.add_argument("--list", action="store_true", help="list the mesh's sets, and write nothing")
    parser.add_argument("--whole", action="store_true", help="take a .inp file's whole job, not its mesh alone")
    parser.add_argument("--analysis", choices=("plane-strain", "plane-stress", "axisymmetric"), help="of a 2-D mesh")
    for name, (form, fits, purpose) in _ON_SETS.items():
        reader = _reader(form, fits, purpose)
        parser.add_argument(f"--{name}", type=reader, action="append", default=[], metavar=form, help=purpose)
    gravity = "the acceleration of gravity"
    parser.add_argument("--gravity", type=_reader("G1,G2,..", bool, gravity), metavar="G1,G2,..", help=gravity)
    parser.add_argument("-q", "--quiet", action="store_true", help="print only warnings and errors")


def _reader(form: str, fits: Callable[[list[float]], bool], purpose: str) -> Callable[[str], Given]:
    def read(text: str) -> Given:
        name, _, listed = text.rpartition("=") if "=" in text or not form.startswith("SET") else (text, "", "")
        try:
            given = Given(name, tuple(float(word) if word.strip() else None for word in listed.split(",") if listed))
        except ValueError:
            given = Given(name, (math.nan,))
        is_named_right = bool(name) == form.startswith("SET") or form.startswith("[SET")
        if not (is_named_right and all(map(math.isfinite, given.numbers)) and fits(given.numbers)):
            raise argparse.ArgumentTypeError(f"'{text}' is not of the form {form}: {purpose}")
        return given

    return read


def _import_whole(arguments: argparse.Namespace) -> None:
    from fendac.cards.diagnostics import Severity, escaped
    from fendac.cli.new_deck import write_new_deck
    from fendac.errors import FendacError
    from fendac.preparation import checked_model

    if arguments.mesh.suffix.lower() != ".inp":
        raise FendacError("--whole is for a .inp file, since a Gmsh mesh holds no job")
    if given := [name for name in ("list", *Choices._fields) if getattr(arguments, name)]:
        raise FendacError(f"--whole takes the job as the file has it, so it cannot go with --{given[0]}")
    model, report = checked_model(arguments.mesh, to_run=False)
    deck = arguments.out or arguments.mesh.with_suffix(".dat")
    write_new_deck(model, deck, arguments.mesh, arguments.force)
    for warning in report.of(Severity.WARNING):
        print(warning, file=sys.stderr)
    if not arguments.quiet:
        print(*report.of(Severity.NOTE), f"wrote {escaped(str(deck))}, with {model.node_count} nodes", sep="\n")


def execute(arguments: argparse.Namespace) -> None:
    from fendac.cards.diagnostics import Diagnostics, Severity, escaped
    from fendac.cli.new_deck import check_new_name
    from fendac.files import replace_text
    from fendac.importing.convert import deck_text, model_of, read_mesh

    if arguments.whole:
        _import_whole(arguments)
        return
    report = Diagnostics()
    mesh = read_mesh(arguments.mesh, report)
    if arguments.list:
        for warning in report.of(Severity.WARNING):
            print(warning, file=sys.stderr)
        print("\n".join(mesh.listing()) or "the mesh has no named sets")
        require_printed()
        return
    deck = arguments.out or arguments.mesh.with_suffix(".dat")
    check_new_name(deck, arguments.mesh, arguments.force, instead="name the deck with -o")
    choices = Choices(**{name: getattr(arguments, name) for name in Choices._fields})
    model, descriptions = model_of(mesh, f"Imported from {arguments.mesh.name}", choices, report)
    replace_text(deck, deck_text(model, descriptions))
    for warning in report.of(Severity.WARNING):
        print(warning, file=sys.stderr)
    if not arguments.quiet:
        wrote = f"wrote {escaped(str(deck))}, with {model.node_count} nodes"
        print(*report.of(Severity.NOTE), *descriptions, wrote, sep="\n")
