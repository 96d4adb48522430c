"""What was released keeps working. tools/freeze.py wrote the records, from the release itself."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import freeze
import gsw
import pytest

import gsw_coastal as gc

RELEASED = Path(__file__).with_name("released")
STORED = pickle.loads((RELEASED / "f26ef23.pickle").read_bytes())


def test_every_released_name_still_takes_its_arguments():
    now = freeze.public_names()
    for key, listed in json.loads((RELEASED / "f26ef23.json").read_text("utf-8")).items():
        owner, name = key.split()
        if name not in now[owner] and _is_of_a_newer_gsw(owner, name):
            continue
        old, new = listed.split(), now[owner][name]
        by_position = [each for each in old if not each.startswith("*")]
        assert new[: len(by_position)] == by_position, key
        assert {each.lstrip("*") for each in old} <= {each.lstrip("*") for each in new}, key
        added = {each.lstrip("*") for each in new} - {each.lstrip("*") for each in old}
        assert all("=" in each for each in added), key


def _is_of_a_newer_gsw(owner, name):
    """The record was made with the newest gsw, whose helpers and submodules we pass on."""
    if owner == "gsw_coastal.interpolation" and not hasattr(gsw, "interpolation"):
        return True
    return not hasattr(gsw, name) and (name in gc.teos10.HELPERS or name in gc.teos10.__all__)


@pytest.mark.parametrize("name", [name for name in STORED if ":" not in name])
def test_a_released_object_opens_whole(name):
    data, text = STORED[name]
    thing = pickle.loads(data)
    if name == "RIVERS":
        assert all(gc.RIVERS[key] == each for key, each in thing.items())
    elif name != "set_options":
        assert str(thing) == text or str(thing).startswith(text.removesuffix(")"))
    assert type(thing) is type(pickle.loads(pickle.dumps(thing)))


def test_a_released_function_or_class_is_found_by_its_pickle():
    for name, (data, _) in STORED.items():
        if ":" in name:
            assert pickle.loads(data) is getattr(gc, name.partition(":")[2]), name


@pytest.mark.filterwarnings("ignore::gsw_coastal.CoastalWarning")
def test_released_objects_still_compute():
    old, new = {name: pickle.loads(data) for name, (data, _) in STORED.items()}, freeze.examples()
    for name in ("Szyszkowski", "log-cubic", "CMCFit"):
        assert old[name].sigma(0.002) == pytest.approx(new[name].sigma(0.002), rel=1e-6)
    assert gc.rho_estuary(15, 20, estuary=old["Estuary"]) == pytest.approx(gc.rho_estuary(15, 20))

    @gc.unit_aware(
        returns=old["QuantityKind"],
        valid=old["Validity"],
        profile=old["Profile"],
        t=old["QuantityKind"],
        lat=gc.quantities.LATITUDE,
    )
    def warmest(t, lat):
        return t.max(axis=0)

    assert warmest([16, 18], 30) == 18


def test_pickles_open_before_the_package_is_imported():
    code = (
        "import pickle, sys\n"
        "stored = pickle.load(open(sys.argv[1], 'rb'))\n"
        "for data, _ in [stored['Profile'], *stored.values()]: pickle.loads(data)"
    )
    subprocess.run([sys.executable, "-c", code, RELEASED / "f26ef23.pickle"], check=True)
