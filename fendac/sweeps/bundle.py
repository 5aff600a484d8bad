"""A deck with every file that it reads, so that a worker needs no shared disk."""

import os
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from fendac.cards.diagnostics import escaped
from fendac.deck.reading import open_deck
from fendac.errors import FendacError
from fendac.files import noting_inputs
from fendac.keywords import is_keyword_input
from fendac.plugins.loaded import LOADED
from fendac.plugins.loading import load_plugin
from fendac.preparation import checked_model

_SENT: dict[tuple[str, bytes], ExitStack] = {}  # the plug-ins that bundles have brought, and what unloads each


class Bundle(NamedTuple):
    deck: str  # its key among the `files`
    files: dict[str, bytes]  # by their path from the folder that holds them all
    plugins: dict[str, bytes]  # by the path that they were loaded from

    @classmethod
    def of(cls, deck: Path, parameters: Mapping[str, float | str], varied: Sequence[str]) -> "Bundle":
        """The deck is read once here, so that its faults are reported once and not for every case."""
        with noting_inputs() as read:
            model, _ = checked_model(deck, to_run=False, parameters=parameters)
        _check_parameters(deck, varied)
        if model.controls.restart:
            raise FendacError("IREST is 1, but each case of a sweep starts afresh")
        paths = [Path(os.path.abspath(path)) for path in (deck, *read)]
        root = Path(os.path.commonpath([path.parent for path in paths]))
        files = {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}
        plugins = {source: Path(source).read_bytes() for source in LOADED if os.path.isfile(source)}
        return cls(next(iter(files)), files, plugins)

    def key_of(self, name: str) -> str:
        """Of a file that the deck reads, from its name or the end of its path."""
        matches = [key for key in self.files if key != self.deck and f"/{key}".endswith(f"/{Path(name).as_posix()}")]
        if len(matches) != 1:
            others = ", ".join(key for key in self.files if key != self.deck) or "none"
            raise FendacError(escaped(f"'{name}' must name one of the files that the deck reads, which are {others}"))
        return matches[0]

    def digest(self) -> str:
        contents = (*self.files.values(), *self.plugins.values())
        return sha256(b"".join(sha256(content).digest() for content in contents)).hexdigest()

    def unpack(self, folder: Path, instead: Mapping[str, bytes]) -> None:
        """Write the files, or others `instead`."""
        for key, content in (self.files | dict(instead)).items():
            (folder / key).parent.mkdir(parents=True, exist_ok=True)
            (folder / key).write_bytes(content)

    def load_plugins(self) -> None:
        _load_only([(source, content) for source, content in self.plugins.items() if source not in LOADED])


def _check_parameters(deck: Path, names: Sequence[str]) -> None:
    if is_keyword_input(deck):
        from fendac.keywords.reading import parameter_names

        known, where = parameter_names(deck), "a keyword input names them in *PARAMETER"
    else:
        known, where = list(open_deck(deck).source.parameters.values), "a deck names them in a PARAMETR module"
    if unknown := [name for name in names if name.lower() not in known]:
        hint = f"its parameters are {', '.join(known)}" if known else where
        raise FendacError(f"'{escaped(unknown[0])}' is varied, but is not a parameter of this deck\n  hint: {hint}")


def _load_only(plugins: list[tuple[str, bytes]]) -> None:
    """A forked process has its plug-ins already. A cluster's worker outlives a sweep, and must not keep them."""
    for earlier in _SENT.keys() - plugins:
        _SENT.pop(earlier).close()
    for source, content in (plugin for plugin in plugins if plugin not in _SENT):
        with ExitStack() as undo:
            path = Path(undo.enter_context(TemporaryDirectory(prefix="fendac-plugin-")), Path(source).name)
            path.write_bytes(content)
            undo.enter_context(load_plugin(path))
            _SENT[source, content] = undo.pop_all()
