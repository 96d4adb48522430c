"""The modules import each other in one direction, as docs/contributing.md says."""

import ast
import graphlib
from importlib.util import resolve_name
from pathlib import Path

import gsw_coastal as gc

ROOT = Path(gc.__file__).parents[1]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in Path(gc.__file__).parent.rglob("*.py")
}


def imports(path):
    """Our modules that this one imports anywhere, within functions and for types too."""
    package = ".".join(path.parent.relative_to(ROOT).parts)
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = resolve_name("." * node.level + (node.module or ""), package)
            for name in (f"{module}.{each.name}" for each in node.names):
                yield name if name in FILES else module


def test_there_is_no_circle_of_imports():
    order = graphlib.TopologicalSorter({name: set(imports(path)) for name, path in FILES.items()})
    assert set(order.static_order()) == set(FILES)
