"""The presets, and estuaries="world"."""

from dataclasses import astuple

import gsw
import numpy as np
import pytest
import rivers as tool
import xarray as xr
from numpy.testing import assert_allclose
from PIL import Image

import gsw_coastal as gc
from gsw_coastal import _sources

NAMED = """amazon congo mississippi ganges-brahmaputra mekong pearl huanghe danube rhine st-lawrence
ob yenisei lena kolyma mackenzie yukon pechora northern-dvina changjiang changjiang-ions"""


def added(SP, lon, lat, estuaries="world"):
    return gc.SA_from_SP(SP, 0, lon, lat, estuaries=estuaries) - gsw.SA_from_SP(SP, 0, lon, lat)


def around(river, n=120):
    """A grid over a region, its taper and a little more."""
    west, east, south, north, taper = astuple(river.region)
    margin = 1.2 * taper
    lat = np.linspace(south - margin, north + margin, n)
    return np.linspace(west - margin, east + margin, n), lat[:, None]


def test_the_mapping():
    assert len(gc.RIVERS) >= 40
    assert set(NAMED.split()) <= set(gc.RIVERS)
    assert gc.RIVERS["changjiang"] is gc.CHANGJIANG
    with pytest.raises(TypeError):
        gc.RIVERS["mine"] = gc.BALTIC
    with pytest.raises(KeyError, match="Did you mean 'mississippi'"):
        gc.RIVERS["missisipi"]
    assert gc.RIVERS.get("missisipi") is None


def test_every_name_serves():
    for name, river in gc.RIVERS.items():
        assert river.name == name
        assert 0.01 < gc.deltaSA_estuary(0, estuary=name) == river.a + river.b < 0.35
    assert gc.rho_estuary(5, 9, estuary="St. Lawrence") == gc.rho_estuary(
        5, 9, estuary="st-lawrence"
    )
    assert gc.rho_estuary(5, 9, estuary="Rhône") == gc.rho_estuary(5, 9, estuary="rhone")


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("Amazon River", "mean 'amazon'"),
        ("Yangtze", "mean 'changjiang'"),
        ("ganges", "mean 'ganges-brahmaputra'"),
        ("tyne", "estuary_from_ions"),
        ("Potomac", "mean 'chesapeake'"),
        ("Hudson Bay", "mean 'nelson'"),
        ("world", "estuaries="),
        (["amazon"], "estuary_from_ions"),
    ],
)
def test_a_wrong_name_is_helped(name, hint):
    with pytest.raises(ValueError, match=hint):
        gc.deltaSA_estuary(5, estuary=name)


@pytest.mark.parametrize("name", tool.ALL_PLACES)
def test_each_river_has_its_own_mouths(name):
    place = tool.ALL_PLACES[name]
    lon, lat = np.transpose([place["head"], *place.get("reaches", []), *place["mouths"]])
    assert_allclose(added(10, lon, lat), gc.deltaSA_estuary(10, estuary=name), atol=1e-12)
    found = gc.deltaSA_uncertainty_from_SP(10, lon, lat, estuaries="world")
    share = 0.15 if name in tool.PLACES else gc.RIVERS[name].relative_uncertainty
    assert_allclose(found, share * added(10, lon, lat))


@pytest.mark.parametrize(
    ("name", "expected", "data"),
    [
        ("Chesapeake Bay", (0.065, 0.052), "USGS data"),  # three parts Susquehanna, one Potomac
        ("delaware", (0.047, 0.037), "USGS data"),
        ("hudson", (0.068, 0.055), "USGS data"),
        ("San Francisco Bay", (0.078, 0.065), "IEP data"),
        ("fraser", (0.053, 0.043), "ECCC data"),
        ("thames", (0.216, 0.171), "UKCEH data"),
        ("loire", (0.100, 0.082), "Meybeck and Ragu 1998"),
        ("gironde", (0.103, 0.085), "Meybeck and Ragu 1998"),
        ("changjiang-alkalinity", (0.083, 0.071), "Li, undated"),
    ],
)
def test_values_worked_out_apart_from_this_package(name, expected, data):
    found = gc.deltaSA_estuary(xr.DataArray([0, 15]), estuary=name)
    assert found.values == pytest.approx(expected, rel=0.08)
    cited = {each.short for each in _sources.cited(found.attrs["references"])}
    assert data in cited
    assert "Gaillardet et al. 1999" not in cited


def test_no_steps_and_none_of_the_baltic():
    for river in gc.RIVERS.values():
        lon, lat = around(river)
        found = added(0, lon, lat)
        for axis, step in enumerate([lat[1] - lat[0], lon[1] - lon[0]]):
            # The largest anomaly, 0.31 g/kg, over its taper of 0.25°; and the Elbe's over 0.15°.
            assert abs(np.diff(found, axis=axis) / step).max() < 1.5
        own = added(0, lon, lat, river)
        assert np.isnan(gsw.SA_from_SP_Baltic(0, lon, lat)[abs(own) > 1e-12]).all()


@pytest.mark.parametrize(
    ("lon", "lat"),
    {
        "Kiel": (10.15, 54.35),
        "Gulf of Thailand": (105.0, 9.9),
        "Puget Sound": (-122.9, 47.05),
        "Long Island Sound": (-73.3, 41.0),
        "Albemarle Sound": (-76.1, 36.05),
        "Arcachon Bay": (-1.15, 44.7),
        "Gulf of Suez": (32.5, 29.9),
        "Chaleur Bay": (-66.6, 48.0),
        "Gulf St Vincent": (138.45, -35.1),
        "Baydaratskaya Bay": (68.8, 68.6),
        "the open Atlantic": (-30, 10),
    }.values(),
)
def test_other_seas_are_left_alone(lon, lat):
    assert added(10, lon, lat) == pytest.approx(0, abs=1e-12)


def test_the_world_has_the_measured_changjiang():
    place = around(gc.CHANGJIANG, 30)
    assert (added(10, *place) == added(10, *place, "changjiang")).all()
    assert gc.SA_from_SP(0, 0, 29.7, 45.2) == 0


def test_the_first_prevails_over_the_world_too():
    mine = gc.Estuary("mine", 0.5, region=(29, 30, 45, 46))
    danube, amazon = (gc.deltaSA_estuary(0, estuary=name) for name in ("danube", "amazon"))
    place = [29.7, -50], [45.2, 1]
    assert added(0, *place, [mine, "World"]) == pytest.approx([0.5, amazon])
    assert added(0, *place, ["world", mine, "world"]) == pytest.approx([danube, amazon])


def test_round_trips_between_neighbours():
    lon, lat = around(gc.RIVERS["kikori"], 40)
    SP = np.array([0, 0.2, 15, 36])[:, None, None]
    SA = gc.SA_from_SP(SP, 0, lon, lat, estuaries="world")
    assert abs(gc.SP_from_SA(SA, 0, lon, lat, estuaries="world") - SP).max() < 1e-13


def test_the_changjiangs_disagreement():
    both = [gc.rho_estuary(15, 20, estuary=name) for name in ("changjiang-ions", "changjiang")]
    assert both[0] - both[1] == pytest.approx(0.046, abs=0.001)
    assert gc.rho_uncertainty(15, 20, estuary="changjiang-ions") == pytest.approx(0.01, abs=5e-4)


def test_a_relative_uncertainty_is_a_fraction():
    with pytest.raises(ValueError, match="write 15% as"):
        gc.Estuary("mine", 0.1, relative_uncertainty=15)


def test_the_manual_shows_the_presets():
    assert tool.manual_table() in (tool.ROOT / "docs" / "rivers.md").read_text("utf-8")
    with Image.open(tool.MAP) as image:
        assert image.info["Comment"] == tool.fingerprint(), "run tools/river_map.py"
