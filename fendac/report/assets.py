"""What any page of ours is made from: its files, the library of charts, and a template that escapes text."""

import re
from collections.abc import Callable
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined


def asset(name: str) -> str:
    return files("fendac.report").joinpath(name).read_text(encoding="utf-8")


def chart_library() -> str:
    from plotly.offline import get_plotlyjs

    return re.sub(r"</(script)", r"<\\/\1", get_plotlyjs(), flags=re.IGNORECASE)


def filled(template: str, shown: Callable[[Any], str], **values: Any) -> str:
    """The template's filter `shown` puts a value in words."""
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["shown"] = shown
    environment.policies["json.dumps_kwargs"] = {"allow_nan": False, "separators": (",", ":")}
    return environment.from_string(template).render(**values)
