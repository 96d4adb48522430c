"""Saved estuaries. Those in released/ were written by the first release, from the bundled data."""

import dataclasses
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import gsw_coastal as gc

RELEASED = Path(__file__).parents[1] / "released"
PICKLED, BALTIC, CHANGJIANG = pickle.loads((RELEASED / "estuaries.pickle").read_bytes())
LOADED = gc.Estuary.load(RELEASED / "estuary.json")


@pytest.mark.parametrize("old", [PICKLED, LOADED], ids=["pickle", "file"])
def test_what_the_first_release_stored_works(old, tmp_path):
    assert (old, hash(old), str(old)) == (LOADED, hash(LOADED), str(LOADED))
    assert dataclasses.replace(old) == pickle.loads(pickle.dumps(old)) == old
    assert np.isnan(old.fit.residuals).nonzero()[0].tolist() == [4]
    SA = gc.SA_from_SP(10, 0, 124.1, 31, estuaries=old)
    assert pytest.approx(10.069597149041675, abs=1e-13) == SA
    found = gc.rho_uncertainty(10, 20, estuary=old, scatter=True)
    assert found == pytest.approx(0.001795451137325848, rel=1e-9)
    assert gc.SP_from_SA(SA, 0, 124.1, 31, estuaries=old) == pytest.approx(10)
    found = gc.deltaSA_uncertainty_from_SP(10, 122, 31, estuaries=[old, "world"])
    assert found == gc.deltaSA_uncertainty(10, estuary=old)
    old.save(tmp_path / "again.json")
    again, first = (
        each.read_text("utf-8") for each in (tmp_path / "again.json", RELEASED / "estuary.json")
    )
    assert again == first


def test_pickled_presets_are_still_the_presets():
    assert (BALTIC, CHANGJIANG) == (gc.BALTIC, gc.CHANGJIANG)
    assert gc.SA_from_SP(5, 0, 20, 58, estuaries=BALTIC) == gc.SA_from_SP(5, 0, 20, 58)


def test_an_estuary_from_ions_needs_version_2(tmp_path):
    gc.RIVERS["danube"].save(path := tmp_path / "danube.json")
    assert json.loads(path.read_text("utf-8"))["version"] == 2
    assert gc.Estuary.load(path) == gc.RIVERS["danube"]


@pytest.mark.parametrize("depth", [4, 600, 100_000])
@pytest.mark.parametrize("brackets", [("[", "]"), ('{"a":', "}")])
def test_too_deeply_nested(depth, brackets, tmp_path):
    nested = brackets[0] * depth + "1" + brackets[1] * depth
    text = f'{{"format": "gsw_coastal estuary", "version": 1, "name": "x", "a": {nested}}}'
    (path := tmp_path / "x.json").write_text(text)
    with pytest.raises(ValueError, match=r"^[^\n]*too deeply nested$"):
        gc.Estuary.load(path)


def test_too_large(tmp_path):
    with (path := tmp_path / "x.json").open("wb") as stream:
        stream.truncate(10**8)
    with pytest.raises(ValueError, match=r"^[^\n]*too large, at over 16 MB$"):
        gc.Estuary.load(path)


def test_a_number_too_large_for_a_float(tmp_path):
    record = {"format": "gsw_coastal estuary", "version": 1, "name": "x", "a": 10**400}
    (path := tmp_path / "x.json").write_text(json.dumps(record))
    with pytest.raises(ValueError, match="not an estuary"):
        gc.Estuary.load(path)
