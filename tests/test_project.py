"""The manual is current and whole, and the packages keep their order and have no import cycle."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from fendac.cli.examples import shipped_decks

ROOT = Path(__file__).parent.parent
TREE = re.findall(r"^[├└]── ([\w.]+)", (ROOT / "manual/architecture.md").read_text(encoding="utf-8"), re.MULTILINE)
ORDER = TREE[: TREE.index("preparation.py")]


@pytest.mark.parametrize("name", ["card_tables", "api_page", "plot_shapes", "gallery"])
def test_what_a_tool_writes_is_current(name):
    tool = subprocess.run([sys.executable, "-m", f"tools.{name}", "--check"], cwd=ROOT, capture_output=True, text=True)
    assert tool.returncode == 0, tool.stderr


def test_the_manual_builds_with_every_page_link_and_equation(tmp_path):
    words = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    built = subprocess.run(words, cwd=ROOT, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    theory = (tmp_path / "theory/solution/index.html").read_text(encoding="utf-8")
    assert 'class="equation"><img' in theory and "$<code>" not in theory
    assert not re.search(r'(src|stylesheet" href)="(https?:)?//', theory)


def test_every_example_that_the_manual_names_is_shipped():
    text = "".join(page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *ROOT.glob("manual/**/*.md")])
    assert set(re.findall(r"fendac examples ([a-z_]+)", text)) <= shipped_decks().keys()


def test_the_manual_shows_every_package():
    assert {path.parent.name for path in ROOT.glob("fendac/*/__init__.py")} == {
        name for name in TREE if "." not in name
    }


@pytest.mark.parametrize("package", ORDER)
def test_a_package_imports_only_from_those_before_it(package):
    later = {f"fendac.{name}" for name in [*ORDER[ORDER.index(package) + 1 :], "preparation", "pipeline", "api", "cli"]}
    for path in (ROOT / "fendac" / package).rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        imported = {".".join(node.module.split(".")[:2]) for node in nodes if isinstance(node, ast.ImportFrom)}
        assert not imported & later, path


def imports_of(path):
    """Every name that a file imports, even inside a function or only for annotations."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_no_modules_import_each_other_in_a_cycle():
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in ROOT.glob("fendac/**/*.py")
    }
    graph = {
        module: {name if name in paths else name.rpartition(".")[0] for name in imports_of(path)}
        for module, path in paths.items()
    }
    order = list(TopologicalSorter(graph).static_order())  # a CycleError names the modules
    assert order.index("fendac.assembly.system") < order.index("fendac.pipeline")
