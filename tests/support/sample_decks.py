"""Decks as text, and ways to read them, which the tests of cards, decks and checks share."""

from functools import cache

import numpy as np
import pytest

import fendac
from fendac.analysis.observer import Observer
from fendac.cards.diagnostics import Severity
from fendac.cards.source import Source
from fendac.checks.model import check_model
from fendac.deck.formatting import format_deck
from fendac.deck.reading import open_source, read_deck
from fendac.preparation import Options, prepare
from tests.support.builders import DECKS

EXAMPLES = sorted(DECKS.glob("*.dat"))
every_example = pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)

# Two squares side by side, held at the left and pulled at the right.
STRIP = """\
Strip
    6    2    2    1    0    1    1
    1    1    1    1    1    0        0.        0.        1.

ITERALGO
   10    1    1.E-08        0.    0       0.5    0

NODCOORD
    1    4              0.              0.
    0    0              2.              0.
    0    0              2.              1.
    0    0              0.              1.
    2    1    1    3

RESTRAIN
    1    0    1    1    0
    4    0    1    0    0

LOADCASE
    1
    3    0              5.              0.
    6    0              5.              0.

LOADTIME
    1    1          0.          0.
                    1.          1.

NODEHIST
    6    1    1

ELMNTGRP
    3    2    1    1    1    0    0    0    0    0    0
    1
        2.
     1000.     1000.     1000.      500.        0.
        0.        0.        0.        0.        0.

        0.        0.
    1    1    1    2    5    4    0
    2    1    2    3    6    5    0
"""


def edited(*changes, text=STRIP):
    """The text with each (old, new) change made at its one place."""
    for old, new in changes:
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text


def card(*values, width=10):
    """Whole numbers in five columns each, and reals in `width`."""
    return "".join(f"{value:5d}" if isinstance(value, int) else f"{value:#{width}.{width - 6}g}" for value in values)


def read_text(text, path="deck.dat", **overrides):
    """The model on the cards, unchecked. Files beside the deck are looked for beside `path`."""
    reader = open_source(Source(str(path), text), overrides)
    model = read_deck(reader).model
    reader.report.raise_errors()
    return model


def formatted(text, path="deck.dat", expand=False, **overrides):
    return format_deck(open_source(Source(str(path), text), overrides), expand)


@cache
def example(path):
    """Its text and its model, which no test may change."""
    text = path.read_text(encoding="utf-8")
    return text, read_text(text, path)


def findings(model, only_check=True):
    """The errors and warnings of the data check, on a model or the text of a deck."""
    try:
        if isinstance(model, str):
            reader = open_source(Source("deck.dat", model))
            model, failed = read_deck(reader)
            check_model(model, reader.report, failed, to_run=True)
        with np.errstate(all="ignore"):
            report = prepare(model, Options(only_check=only_check, threads=1)).report
    except fendac.DeckError as error:
        return error.diagnostics
    return [entry for entry in report if entry.severity is not Severity.NOTE]


def said(model, only_check=True):
    return [f"{entry.severity.value}: {entry.message}" for entry in findings(model, only_check)]


class Enough(Exception):
    pass


class FirstStepOnly(Observer):
    def after_step(self, solution):
        if solution.step:
            raise Enough


def survives(text, path="deck.dat", most_nodes=200):
    """Whether a deck is accepted. It fails the test if anything is raised but a message for the user."""
    try:
        model = read_text(text, path)
        assert read_text(formatted(text, path), path) == model
        if model.node_count <= most_nodes:
            fendac.run(model, threads=1, observers=[FirstStepOnly()])
    except fendac.DeckError as error:
        assert error.diagnostics and str(error)
        return False
    except (Enough, fendac.SolutionError):
        pass
    except fendac.FendacError as error:
        assert "IREST" in str(error)
    return True
