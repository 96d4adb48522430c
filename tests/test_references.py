"""A result cites what contributed to it, from the one table of references."""

import dask.array as da
import gsw
import numpy as np
import pytest
import xarray as xr
from formulas import FORMULAS, call

import gsw_coastal as gc
from gsw_coastal import _sources
from gsw_coastal.estuary._anomaly import in_force

TEOS10 = {"IOC et al. 2010", "McDougall and Barker 2011"}
ATLAS, BALTIC, CHEN = "McDougall et al. 2012", "Feistel et al. 2010", "Chen et al., accepted 1991"
FROM_IONS = {"Gaillardet et al. 1999", "Parkhurst and Appelo 2013", "Pawlowicz 2015"}
NORWAY, GOTLAND, SHANGHAI, DANUBE = (5.0, 60.4), (20.0, 57.0), (122.5, 31.0), (29.7, 45.2)


def cites(result):
    return {each.short for each in _sources.cited(result.attrs["references"])}


def SA_at(*places, wrap=np.asarray, **options):
    lon, lat = (xr.DataArray(wrap(each), dims="x") for each in np.transpose(places))
    return gc.SA_from_SP(15, 0, lon, lat, **options)


@pytest.mark.parametrize(
    ("places", "estuaries", "expected"),
    [
        ([NORWAY], "changjiang", {ATLAS}),
        ([NORWAY, (np.nan, 31.0), (122.5, np.nan)], "world", {ATLAS}),
        ([GOTLAND], "world", {BALTIC}),
        ([GOTLAND], gc.Estuary("mine", 0.1, region=(19, 21, 56, 58)), set()),
        ([SHANGHAI], "world", {ATLAS, CHEN}),
        ([(127.7, 31.0)], "changjiang", {ATLAS, CHEN}),  # in the taper
        ([(127.8, 31.0)], "changjiang", {ATLAS}),
        ([SHANGHAI], ["changjiang-ions", "changjiang"], {ATLAS, *FROM_IONS}),
        ([DANUBE, GOTLAND], "world", {ATLAS, BALTIC, *FROM_IONS}),
        ([NORWAY] * 40_000 + [SHANGHAI], "changjiang", {ATLAS, CHEN}),
    ],
)
def test_only_what_has_weight_is_cited(places, estuaries, expected):
    SA = SA_at(*places, estuaries=estuaries)
    assert cites(SA) == TEOS10 | expected
    assert ("Changjiang" in SA.attrs["references"]) == (CHEN in expected)


def test_positions_in_any_unit_and_on_their_own_dimensions(ureg):
    lon = xr.DataArray(ureg.Quantity(np.radians([5, 122.5]), "radian"), dims="lon")
    lat = xr.DataArray(np.array([31, 60], "f4"), dims="lat")
    assert CHEN in cites(gc.SA_from_SP(15, 0, lon, lat))
    assert CHEN not in cites(gc.SA_from_SP(15, 0, lon, lat[1:]))


def test_lazy_positions_are_not_computed_and_the_credit_has_conditions():
    def lazily(values):
        return da.from_array(values).map_blocks(lambda _: 1 / 0, meta=values)

    references = SA_at(NORWAY, wrap=lazily).attrs["references"]
    assert "only in its region, anomaly with a = 0.029" in references
    assert "only in the Baltic Sea, Feistel" in references


def test_in_force_agrees_with_the_anomaly():
    rng = np.random.default_rng(0)
    lon, lat = rng.uniform(-10, 60, 3000), rng.uniform(25, 70, 3000)
    found = in_force("world", lon, lat).estuaries
    assert len(found) > 3
    assert (
        gc.SA_from_SP(5, 0, lon, lat, estuaries=found)
        == gc.SA_from_SP(5, 0, lon, lat, estuaries="world")
    ).all()
    for each in found:
        assert (
            gc.SA_from_SP(0, 0, lon, lat, estuaries=each) > gsw.SA_from_SP(0, 0, lon, lat)
        ).any()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("rho", {*TEOS10, "Roquet et al. 2015"}),
        ("rho_t_exact", TEOS10),
        (
            "SP_from_C",
            {"Fofonoff and Millard 1983", "Hill et al. 1986", "McDougall and Barker 2011"},
        ),
        ("density_excess", {*TEOS10, CHEN, "Fofonoff and Millard 1983"}),
        ("deltaSA_from_nutrients", {"Pawlowicz et al. 2011"}),
        ("surface_tension", {"Chen et al., accepted 1993"}),
    ],
)
def test_a_formula_cites_its_own(name, expected):
    assert name in FORMULAS
    (result,) = call(name, lambda values, _: xr.DataArray(values))
    assert cites(result) == expected


def test_the_table():
    assert all(hasattr(gc, name) for name in _sources._OF_GSW)
    for each in _sources.TABLE:
        assert "; " not in each.full
        assert each in _sources.cited(each.full)
    for river in (*gc.RIVERS.values(), gc.BALTIC):
        assert _sources.cited(river.source), river.name
