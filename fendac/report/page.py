"""Putting the page together."""

import json
from pathlib import Path
from typing import Any

from fendac.cards.diagnostics import printable
from fendac.errors import FendacError
from fendac.files import replace_text
from fendac.output import folder as names
from fendac.output.loading import load_results
from fendac.output.ownership import OF_A_RUN, require_ours
from fendac.output.pictures.curves import drawn_rows
from fendac.output.results import Results
from fendac.report.answers import answer_charts
from fendac.report.assets import asset, chart_library, filled
from fendac.report.charts import convergence_chart, history_chart, history_table
from fendac.report.stages import scenes_of
from fendac.version import VERSION

LARGEST_PAGE = 28_000_000  # bytes
_SCRIPTS = (
    *("unpack", "raster", "camera", "symbols", "legend", "mesh", "picture", "cut", "diagrams"),
    *("charts", "profile", "pointer", "viewer"),
)
_MODES = ("data check", "solution", "rank check", "natural modes", "frequency response")
# The keys of summary.json that the page shows in places of their own.
_PLACED = ("format", "title", "mode", "status", "message", "nodes", "elements", "equations")


def write_report(folder: Path) -> Path:
    results = load_results(folder)
    require_ours(folder, OF_A_RUN, only=names.REPORT)
    try:
        page = render(results)
    except (KeyError, IndexError) as error:
        raise FendacError(f"the files in {folder} are not all of one run ({error!r}); run the deck again") from None
    replace_text(folder / names.REPORT, page)
    return folder / names.REPORT


def render(results: Results) -> str:
    summary = results.summary
    charts = {
        "answers": answer_charts(results),
        "history": history_chart(drawn_rows(results.history), results.directions.tolist(), results._measures()),
        "convergence": convergence_chart(results.convergence),
    }
    tables = _tables(results)
    library = chart_library() if summary["mode"] or any(charts.values()) else ""
    words = json.dumps([charts, tables, summary["warnings"], summary["notes"]])
    scenes = scenes_of(results, LARGEST_PAGE - len(library) - len(words))
    return filled(
        asset("page.html"),
        _shown,
        summary=summary,
        purpose=_MODES[summary["mode"]],
        version=VERSION,
        facts=_facts(summary),
        tables=[(title, list(table), list(zip(*table.values(), strict=True))) for title, table in tables.items()],
        scenes=scenes,
        charts=charts,
        style=asset("page.css"),
        library=library,
        script="\n".join(asset(f"{name}.js") for name in _SCRIPTS),
    )


def _tables(results: Results) -> dict[str, dict[str, list]]:
    groups = results.summary["groups"]
    headings = {"NTYPE": "type", "kind": "name", "elements": "elements", "materials": "materials"}
    of_groups = {heading: [group[key] for group in groups] for heading, key in headings.items()}
    histories = history_table(drawn_rows(results.history), results.directions.tolist(), results._measures())
    tables = {"histories": histories, **results._tables}
    if stages := [stage for stage in results._stages if stage]:
        keys = ("stage", "name", "procedure", "status", "steps", "time", "iterations")
        tables = {"stages": {key: [stage.summary[key] for stage in stages] for key in keys}} | tables
        for stage in stages[:-1]:
            tables |= {f"stage {stage.summary['stage']}: {title}": table for title, table in stage._tables.items()}
    tables.setdefault("element groups", {"group": list(range(1, len(groups) + 1)), **of_groups})
    return {title: table for title, table in tables.items() if table}


def _facts(summary: dict[str, Any]) -> dict[str, Any]:
    """The single figures of the summary that mean something in this mode."""
    idle = {0: ("steps", "time", "iterations", "solver"), 1: ()}.get(summary["mode"], ("time", "iterations"))
    idle += ("steps",) if summary["mode"] in (2, 3) else ()
    facts = {key: summary[key] for key in ("nodes", "elements", "equations")}
    facts |= {key: value for key, value in summary.items() if key not in (*_PLACED, *idle)}
    facts["seconds"] = float(f"{summary['seconds']['total']:.3g}")
    return {key.replace("_", " "): value for key, value in facts.items() if not isinstance(value, list | dict | None)}


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    return f"{value:,}" if isinstance(value, int) else "\n".join(map(printable, str(value).split("\n")))
