"""The part of an error bar that comes from not knowing the water's salts."""

from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

import gsw_coastal as gc
from gsw_coastal.estuary._error_bar import (
    error_by_position,
    error_from_alkalinity,
    error_in_estuary,
)

SP = np.array([0, 15, 30, 34, 35, 37])


def test_the_unknown_river_is_the_rms_of_the_presets():
    names = [name for name in gc.RIVERS if not name.startswith("changjiang-")]
    rms = np.sqrt(np.mean([gc.deltaSA_estuary(SP, estuary=name) ** 2 for name in names], axis=0))
    assert rms == pytest.approx([0.126, 0.099, 0.032, 0.007, 0, 0], rel=0.05, abs=5e-4)
    assert error_in_estuary(SP, estuary="none") == pytest.approx(rms)
    assert error_by_position(SP, 5, 60.4, estuaries="world") == pytest.approx(rms)
    assert error_by_position(SP, 122.5, 31, estuaries=()) == pytest.approx(rms)


def test_the_changjiang_holds_the_distance_of_its_other_estimates():
    # 0.027 measured, against 0.088 from ions and 0.073 from alkalinity
    assert error_in_estuary(15) == pytest.approx(np.sqrt((0.061**2 + 0.046**2) / 2), abs=0.001)
    assert error_by_position(SP, 122.5, 31) == pytest.approx(error_in_estuary(SP))
    moved = replace(gc.CHANGJIANG, region=(0, 1, 0, 1))
    assert error_by_position(15, 0.5, 0.5, estuaries=moved) == error_in_estuary(15)


def test_a_preset_has_seasons_and_your_own_estuary_has_its_own_uncertainty():
    danube = gc.RIVERS["danube"]
    anomaly = gc.deltaSA_estuary(SP, estuary=danube)
    assert error_in_estuary(SP, estuary="danube") == pytest.approx(np.hypot(0.15, 0.2) * anomaly)
    mine = replace(danube, name="mine")
    assert error_in_estuary(SP, estuary=mine) == pytest.approx(0.15 * anomaly)
    with pytest.raises(ValueError, match="relative_uncertainty"):
        error_in_estuary(15, estuary=gc.Estuary("mine", 0.1))
    assert error_from_alkalinity([0.1, -0.01]) == pytest.approx([0.02, 0.002])


def test_the_baltic_is_no_unknown_river():
    assert error_by_position(7, 20, 57) == error_in_estuary(7, estuary="baltic")
    assert error_by_position(7, 20, 57) == pytest.approx(0.29 * 0.087 * 0.8)


@pytest.mark.parametrize(("west", "lat"), [(126.5, 31), (30, 45.2), (143.5, -7.9)])
def test_no_step_and_no_dip_at_an_edge(west, lat):
    found = error_by_position(15, np.linspace(west, west + 3, 601), lat, estuaries="world")
    assert abs(np.diff(found)).max() < 0.002
    assert found.min() > 0.01
    assert found[-1] == pytest.approx(error_in_estuary(15, estuary="none"))


def test_the_uncertainty_of_one_model_says_what_it_leaves_out():
    ds = xr.Dataset({"SP": ("x", [15, 15, 15, 34, 7]), "t": 10.0, "p": 0.0})
    ds["lon"], ds["lat"] = ("x", [122.5, 5, np.nan, 5, 20]), ("x", [31, 60.4, 60.4, 60.4, 57])
    for name in ("deltaSA_uncertainty", "rho_uncertainty"):
        with pytest.warns(gc.AssumptionWarning, match="1 value below SP 30 and outside every"):
            found = getattr(ds.coastal, name)()
        assert found.values[[1, 3, 4]].tolist() == [0, 0, 0]
        assert "chosen model alone" in found.attrs["long_name"]
    for found in (gc.deltaSA_uncertainty(ds.SP), gc.rho_uncertainty(ds.SP, 10)):
        assert "chosen model alone" in found.attrs["long_name"]
