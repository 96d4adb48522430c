"""Only one module touches the private parts of other libraries, or the filters of warnings."""

import ast
from pathlib import Path

import gsw_coastal as gc

PACKAGE = Path(gc.__file__).parent
TREES = {
    path.relative_to(PACKAGE).as_posix(): ast.parse(path.read_text("utf-8"))
    for path in PACKAGE.rglob("*.py")
}
# Public in spite of the underscore: a named tuple's methods, and the one way to walk the stack.
DOCUMENTED = {"_replace", "_asdict", "_fields", "_make", "_getframe"}


def defined(tree):
    """The names that a module gives to its functions, classes, variables and attributes."""
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(getattr(node, "ctx", None), ast.Store):
            yield getattr(node, "id", None) or getattr(node, "attr", None)
        elif isinstance(node, ast.keyword):
            yield node.arg


def used(tree):
    """The attributes that a module asks of anything but self, and the keywords that it passes."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") != "self":
            yield node.attr
        elif isinstance(node, ast.keyword):
            yield str(node.arg)
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("getattr", "hasattr"):
            yield str(getattr(node.args[1], "value", ""))


def test_private_parts_of_other_libraries_stay_in_one_module():
    ours = {name for tree in TREES.values() for name in defined(tree)}
    # The drop-in stands in for gsw, and so may know its insides.
    ours = (ours | DOCUMENTED | {"_gsw_ufuncs"}) - {"_data", "_meta", "_REGISTRY", "fastpath"}
    foreign = {
        (path, name)
        for path, tree in TREES.items()
        for name in used(tree)
        if (name == "fastpath" or name[:1] == "_" != name[1:2]) and name not in ours
    }
    assert {path for path, _ in foreign} == {"_boundary/internals.py"}, foreign


def test_only_the_command_swaps_the_filters_of_the_whole_process():
    swapping = {path for path, tree in TREES.items() if "catch_warnings" in used(tree)}
    assert {path for path in swapping if not path.startswith("cli/")} == set()
