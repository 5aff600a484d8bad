"""sweep.html: each result against each thing that was varied, and the table."""

import math
from collections import Counter
from importlib.resources import files
from typing import Any

from fendac.cards.diagnostics import printable
from fendac.report.assets import asset, chart_library, filled
from fendac.sweeps.table import Sweep

_MOST_RESULTS, _MOST_VARIED, _MOST_ROWS = 8, 5, 2000
_MOST_CURVES, _MOST_POINTS = 12, 5000
_FEWEST_IN_A_HISTOGRAM = 50


def render(sweep: Sweep, title: str) -> str:
    rows = list(zip(*sweep.table.values(), strict=True))
    varied, results = sweep.varied[:_MOST_VARIED], sweep.results[:_MOST_RESULTS]
    plotted = range(0, len(rows), math.ceil(len(rows) / _MOST_POINTS))
    charts = {
        "columns": {
            name: [_plotted(sweep.table[name][row]) for row in plotted] for name in ("case", *varied, *results)
        },
        "results": [(name, printable(name.replace("_", " "))) for name in results],
        "varied": [(name, printable(name), _curves(sweep, name, plotted)) for name in varied],
        "histograms": sweep.probability_of_failure is not None or len(rows) >= _FEWEST_IN_A_HISTOGRAM,
    }
    return filled(
        _own("page.html"),
        _shown,
        title=title,
        style=asset("page.css"),
        library=chart_library(),
        script=asset("unpack.js") + asset("charts.js") + _own("page.js"),
        statuses=Counter(sweep.table["status"]),
        probability=sweep.probability_of_failure,
        charts=charts,
        stride=plotted.step,
        unplotted=sweep.results[_MOST_RESULTS:] + sweep.varied[_MOST_VARIED:],
        headings=list(sweep.table),
        rows=rows[:_MOST_ROWS],
        count=len(rows),
    )


def _curves(sweep: Sweep, along: str, plotted: range) -> list[tuple[str, list[int]]]:
    """Cases that differ in this parameter alone are joined, unless that makes too many curves, or too short."""
    values, curves = [sweep.table[along][row] for row in plotted], dict[str, list[int]]()
    if any(isinstance(value, str) for value in values):
        return []
    for point in sorted(range(len(values)), key=values.__getitem__):
        others = (name for name in sweep.varied if name != along)
        label = ", ".join(f"{printable(name)} = {_shown(sweep.table[name][plotted[point]])}" for name in others)
        curves.setdefault(label, []).append(point)
        if len(curves) > min(_MOST_CURVES, len(values) / 2):
            return []
    return list(curves.items())


def _plotted(value: float | str) -> Any:
    return printable(value) if isinstance(value, str) else value if math.isfinite(value) else None


def _shown(value: float | str) -> str:
    return printable(value) if isinstance(value, str) else "" if math.isnan(value) else f"{value:.6g}"


def _own(name: str) -> str:
    return files("fendac.sweeps").joinpath(name).read_text(encoding="utf-8")
