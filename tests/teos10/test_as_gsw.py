"""We have all of gsw: its functions and submodules, and its own tests pass with us."""

import importlib
import inspect
import os
import pickle
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import gsw
import pytest

import gsw_coastal as gc
from gsw_coastal.teos10._rows import SINCE
from gsw_coastal.teos10._submodules import SUBMODULES

THEIRS = dict(inspect.getmembers(gsw, inspect.isfunction))


@pytest.mark.parametrize("options", [[], ["--quantities"], ["--dropin"]], ids=" ".join)
def test_gsws_own_suite_passes_with_us_in_its_place(options, tmp_path):
    (tmp_path / "pytest.ini").touch()
    paths = [
        Path(__file__).parents[1],
        Path(gc.__file__).parents[1],
        os.environ.get("PYTHONPATH", ""),
    ]
    command = ["-m", "pytest", "-q", "-c", "pytest.ini", "-p", "gsw_stand_in", *options]
    run = subprocess.run(
        [sys.executable, "-B", *command, Path(gsw.__file__).with_name("tests")],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, paths))},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout[-5000:] + run.stderr
    assert int(re.search(r"(\d+) passed", run.stdout)[1]) > 600
    assert options != ["--dropin"] or "xfail" not in run.stdout


def arguments(function):
    parameters = inspect.signature(function).parameters.values()
    return [(each.name, each.kind, each.default) for each in parameters if each.name != "kwargs"]


def test_we_have_every_function_of_gsw_with_its_arguments_and_defaults():
    assert not THEIRS.keys() - set(dir(gc))
    for name, function in THEIRS.items():
        theirs, ours = arguments(function), arguments(getattr(gc, name))
        assert ours[: len(theirs)] == theirs, name
        assert all(kind is inspect.Parameter.KEYWORD_ONLY for _, kind, _ in ours[len(theirs) :])
        assert (getattr(gc, name) is function) == (name in gc.teos10.HELPERS)


def test_we_have_every_submodule_of_gsw():
    modules = {path.stem for path in Path(gsw.__file__).parent.glob("[a-z]*.py")}
    assert modules <= set(SUBMODULES)
    for name in modules:
        theirs, ours = (importlib.import_module(f"{top}.{name}") for top in ("gsw", "gsw_coastal"))
        assert ours is getattr(gc, name)
        for function in vars(theirs).keys() & THEIRS:
            assert getattr(ours, function) is getattr(gc, function)
            assert function in dir(ours)
    assert gc.geostrophy.unwrap is gsw.geostrophy.unwrap
    assert not hasattr(gc.ice, "rho")


@pytest.mark.parametrize("name", SUBMODULES)
def test_a_submodule_can_be_found_without_importing_it(name):
    assert Path(find_spec(f"gsw_coastal.{name}").origin).name == f"{name}.py"


@pytest.mark.parametrize("module", ["gsw_coastal", "gsw_coastal.teos10", "gsw_coastal.ice"])
def test_star_imports(module):
    names = {}
    exec(f"from {module} import *", names)
    assert names["rho_ice"] is gc.rho_ice


def test_a_submodule_that_both_have_gives_the_names_of_both():
    names = {}
    exec("from gsw_coastal.density import *", names)
    assert (names["rho"], names["rho_estuary"]) == (gc.rho, gc.rho_estuary)


def test_every_function_can_be_pickled():
    for name in THEIRS:
        assert pickle.loads(pickle.dumps(getattr(gc, name))) is getattr(gc, name)


@pytest.mark.parametrize("name", SINCE)
def test_a_function_that_gsw_lacks_names_the_version_it_needs(name, monkeypatch):
    monkeypatch.delattr(gsw, name, raising=False)
    with pytest.raises(ImportError, match=f"{name} needs gsw {SINCE[name]}"):
        getattr(gc, name)([34, 35], [20, 10], [0, 100], 50)


def test_importing_leaves_the_rest_for_later():
    script = "import sys, gsw_coastal; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True, text=True)
    later = "surfactants", "_discovery.finder", "_io"
    unwanted = {"scipy", "matplotlib", "phreeqc", *(f"gsw_coastal.{name}" for name in later)}
    assert not unwanted & set(run.stdout.split())


def test_importing_builds_few_of_the_functions():
    script = "import sys, gsw_coastal; print(sum(n in vars(sys.modules['gsw_coastal.teos10']) "
    script += "for n in gsw_coastal.teos10.ROWS))"
    built = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert int(built) < 20
