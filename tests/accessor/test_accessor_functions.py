"""The accessor's results beyond the eight of derive(), against gsw by hand."""

import inspect

import dask
import gsw
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import gsw_coastal as gc
from gsw_coastal.accessor._functions import offered

P = np.array([2.0, 10, 25, 60])
LON, LAT = np.array([-30.0, -29.5, -29]), np.array([30.0, 30.2, 30.3])
SP = np.array([[35.0], [35.2], [35.5]]) + P / 200
T = np.array([[22.0], [21], [20.5]]) - P / 10
SA = gsw.SA_from_SP(SP, P, LON[:, None], LAT[:, None])
BY_HAND = {
    "SP": SP,
    "SA": SA,
    "SR": gsw.SR_from_SP(SP),
    "Sstar": gsw.Sstar_from_SP(SP, P, LON[:, None], LAT[:, None]),
    "t": T,
    "CT": gsw.CT_from_t(SA, T, P),
    "pt": gsw.pt0_from_t(SA, T, P),
    "pt0": gsw.pt0_from_t(SA, T, P),
    "p": P,
    "z": gsw.z_from_p(P, LAT[:, None]),
    "lon": LON[:, None],
    "lat": LAT[:, None],
}
CT = BY_HAND["CT"]


@pytest.fixture
def ds():
    dims = "cast", "level"
    return xr.Dataset(
        {
            "salt": (dims, SP),
            "temp": (dims, T),
            "pres": (dims, np.broadcast_to(P, SP.shape), {"units": "dbar"}),
            "lon": ("cast", LON),
            "lat": ("cast", LAT),
            "time": ("cast", pd.date_range("2020", periods=3)),
            "mud": (dims, np.broadcast_to(P * 10, SP.shape), {"units": "mg/L"}, {"source": "a.nc"}),
        }
    )


def refuse(*args, **kwargs):
    raise AssertionError("computed too early")


def required(name):
    parameters = inspect.signature(getattr(gc, name)).parameters.values()
    return [each.name for each in parameters if each.default is each.empty]


POINTWISE = [
    name
    for name in [*gc.teos10.ROWS, *gc.salinity.__all__]
    if hasattr(gsw, name)
    and set(required(name)) <= BY_HAND.keys()
    and not ("_ice" in name and {"t", "pt0"} & set(required(name)))
]


@pytest.mark.filterwarnings("ignore::gsw_coastal.CoastalWarning")  # Baltic formulas give NaN here
@pytest.mark.parametrize("name", [name for name in POINTWISE if name != "rho"])
def test_each_function_of_gsw_that_the_dataset_can_supply(ds, name):
    expected = getattr(gsw, name)(*(BY_HAND[each] for each in required(name)))
    results = getattr(ds.coastal, name)()
    if not isinstance(expected, tuple):
        results, expected = [results], [expected]
    for result, values in zip(results, expected, strict=True):
        assert "units" in result.attrs
        full = result.broadcast_like(ds.salt).transpose(*ds.salt.dims)
        assert_allclose(full, np.broadcast_to(values, SP.shape), rtol=1e-9, atol=1e-13)


def test_other_arguments_are_keywords(ds):
    expected = gsw.pot_rho_t_exact(SA, T, P, 1000)
    assert_allclose(ds.coastal.pot_rho_t_exact(p_ref=1000), expected)
    assert_allclose(ds.coastal.pot_rho_t_exact(p_ref=pint.Quantity(10, "MPa")), expected)
    ds["dens"] = ds.salt.dims, gsw.rho(SA + 1, CT, P) / 1000, {"units": "g/cm^3"}
    assert_allclose(ds.coastal.SA_from_rho(rho="dens"), SA + 1)
    with pytest.raises(TypeError, match="needs rho="):  # and not the density that SA gives
        ds.coastal.SA_from_rho()
    with pytest.raises(TypeError, match="unknown argument 'p_ref'"):
        ds.coastal.sigma0(p_ref=1000)


def test_what_a_dataset_cannot_supply(ds):
    assert not hasattr(ds.coastal, "rho_ice")
    assert {"Nsquared", "sound_speed", "SP", "t", "p", "z"} <= set(dir(ds.coastal))
    assert "p_ref" in inspect.signature(ds.coastal.pt_from_t).parameters
    assert all(getattr(ds.coastal, name).__doc__ for name in offered())
    with pytest.raises(gc.MissingInputError, match="C="):
        ds.coastal.SP_from_C()
    with pytest.raises(gc.MissingInputError, match="estuary="):
        ds.coastal.rho_estuary(estuary="world")
    with pytest.raises(gc.InputError, match="no result 'density'"):
        ds.coastal.derive(only=["density"])
    with pytest.raises(gc.MissingInputError, match="position"):
        ds.drop_vars(["lon", "lat"]).coastal.derive(only=["chlorinity", "rho"])
    with pytest.raises(gc.InputError, match="without C25="):
        ds.coastal.rho(coefficient=0.02)


def test_inputs_as_they_were_worked_out(ds):
    kelvin = ds.assign(temp=(ds.temp + 273.15).assign_attrs(units="K"))
    for name in ("SP", "t", "p", "z"):
        result = getattr(kelvin.coastal, name)()
        assert result.name == name
        assert_allclose(result, np.broadcast_to(BY_HAND[name], SP.shape))
    ds["SpCond"] = ds.salt.dims, gsw.C_from_SP(SP, T, P) / (1 + 0.02 * (T - 25)), {"units": "mS/cm"}
    assert_allclose(ds.coastal.SP(C25="SpCond", coefficient=0.02), SP)


def test_shared_steps_run_once(ds, monkeypatch):
    calls, real = [], gsw.CT_from_t
    monkeypatch.setattr(gsw, "CT_from_t", lambda *args: calls.append(1) or real(*args))
    results = ds.coastal.derive(only=["sigma2", "rho", "rho_alpha_beta", "Nsquared"])
    assert list(results) == ["sigma2", "rho", "rho_alpha_beta_rho", "alpha", "beta", "Nsquared"]
    assert len(calls) == 1


@pytest.mark.parametrize(
    "layout", [lambda ds: ds, xr.Dataset.transpose, lambda ds: ds.chunk(cast=1)]
)
def test_profile_functions_find_the_vertical(ds, layout):
    with dask.config.set(scheduler=refuse):
        water = layout(ds.rename(level="sample")).coastal
        N2, (Tu, _), height = water.Nsquared(), water.Turner_Rsubrho(), water.geo_strf_dyn_height()
        depth, speed = water.mixed_layer_depth(threshold=1), water.geostrophic_velocity(p_ref=60)
    expected, p_mid = gsw.Nsquared(SA, CT, P[None], LAT[:, None], axis=1)
    assert_allclose(N2.transpose("cast", ...), expected)
    assert_allclose(N2.p_mid.transpose("cast", ...), p_mid)
    assert_allclose(Tu.transpose("cast", ...), gsw.Turner_Rsubrho(SA, CT, P[None], axis=1)[0])
    assert_allclose(height.transpose("cast", ...), gsw.geo_strf_dyn_height(SA, CT, P, axis=1))
    assert_allclose(depth, gc.mixed_layer_depth(SA, CT, P, LAT, threshold=1, axis=1))
    by_hand = gsw.geostrophic_velocity(gsw.geo_strf_dyn_height(SA.T, CT.T, P, 60), LON, LAT)
    assert_allclose(speed.transpose("sample", ...), by_hand[0], atol=1e-12)
    assert_allclose(water.distance(), gsw.distance(LON, LAT))


def test_an_unclear_vertical_is_asked_for(ds):
    unclear = ds.rename(level="sample").assign(lon=LON[0], lat=LAT[0])
    with pytest.raises(gc.InputError, match="give dim="):
        unclear.coastal.Nsquared()
    assert unclear.coastal.Nsquared(dim="sample").sizes == {"cast": 3, "sample_mid": 3}


def test_interpolation_takes_new_levels(ds):
    if not hasattr(gsw, "sa_ct_interp"):
        pytest.skip("needs a later gsw")
    SA_i, _ = ds.coastal.sa_ct_interp(p_i=[5, 20])
    assert_allclose(SA_i[1], gsw.sa_ct_interp(SA[1], CT[1], P, np.array([5.0, 20]))[0])
    assert set(SA_i.coords) == {"p_i", "longitude", "latitude", "date_time"}


def test_sediment_counts_towards_density_and_stratification(ds):
    SSC, clear = P / 100, gsw.rho_t_exact(SA, T, P)
    turbid = clear + SSC * (1 - clear / 2650)
    assert_allclose(ds.coastal.rho(), clear, rtol=1e-13)  # never unasked
    for rho in (ds.coastal.rho(SSC="mud"), ds.coastal.rho_turbid(SSC="mud")):
        assert_allclose(rho, turbid, rtol=1e-13)
        assert "sediment" in rho.long_name
    light = ds.coastal.sigma0(SSC="mud", rho_sediment=2000) - ds.coastal.sigma0()
    assert_allclose(light, SSC * (1 - (1000 + gsw.sigma0(SA, CT)) / 2000))
    assert (ds.coastal.Nsquared(SSC="mud") > ds.coastal.Nsquared()).all()
    assert "sediment" in ds.coastal.density_excess(SSC="mud").long_name


def test_sediment_is_never_ignored(ds):
    with pytest.raises(gc.InputError, match="clear water"):
        ds.coastal.sigma2(SSC="mud")
    with pytest.warns(gc.AssumptionWarning, match="does not count towards sigma2"):
        ds.coastal.derive(only=["sigma0", "sigma2"], SSC="mud")
    with pytest.raises(gc.MissingInputError, match="SSC="):
        ds.coastal.rho_turbid()
    with pytest.raises(gc.UnitError, match="scattered light"):
        ds.coastal.rho(SSC="mud", units={"mud": "NTU"})


@pytest.mark.parametrize("whose", [{}, {"estuary": "amazon"}, {"estuaries": "world"}])
def test_the_correction_is_ours_less_gsw(whose):
    SP, place = np.array([0.2, 15]), {"p": 3, "lon": 122.5, "lat": 31}
    water = xr.Dataset({"salt": ("x", SP), "temp": 20.0, **place}).coastal
    plain = gsw.SA_from_SP(SP, **place)
    assert_allclose(water.SA_correction(**whose), water.SA(**whose) - plain)
    assert_allclose(
        water.rho_correction(**whose), water.rho(**whose) - gsw.rho_t_exact(plain, 20, 3)
    )
    river = {"estuary": whose.get("estuary", "changjiang")}
    assert_allclose(water.deltaSA_uncertainty(**whose), gc.deltaSA_uncertainty(SP, **river))
    assert_allclose(water.rho_uncertainty(**whose), gc.rho_uncertainty(SP, 20, 3, **river), 1e-5)
    labels = water.derive(only=["deltaSA", "SA_correction", "rho_correction", "rho_uncertainty"])
    assert len({each.long_name for each in labels.values()}) == 4


def test_a_saved_result_carries_its_place(ds, tmp_path):
    ds.coastal.rho().to_netcdf(tmp_path / "rho.nc")
    with xr.open_dataarray(tmp_path / "rho.nc") as saved:
        place = {each.standard_name: each for each in saved.coords.values()}
        assert_allclose(place["longitude"], LON)
        assert_allclose(place["latitude"], LAT)
        assert_allclose(place["sea_water_pressure_due_to_sea_water"], ds.pres)
        assert (place["time"] == ds.time).all()
    assert ds.coastal.rho(p=100, lat=31).computed_for == "lat = 31 degrees_north, p = 100 dbar"


def test_results_still_join_their_dataset_and_each_other(ds):
    xr.Dataset({"top": ds.coastal.rho(p=0), "deep": ds.coastal.rho(p=1000)})
    ds = ds.merge(ds.coastal.derive(method="sharqawy"))
    ds["N2"], ds["mld"] = ds.coastal.Nsquared(), ds.coastal.mixed_layer_depth()
    ds["pres"] = ds.pres + 100
    assert_allclose(ds.coastal.rho().p, ds.pres)  # and not the pressure of the stored results


def test_a_drifting_profile_is_placed_by_its_first_position(ds):
    ds["lon"] = ds.salt.dims, LON[:, None] + [np.nan, 0.01, 0.02, 0.03]
    assert_allclose(ds.coastal.mixed_layer_depth().longitude_profile, LON + 0.01)


@pytest.mark.parametrize("layout", ["OceanSITES", "ragged"])
def test_a_position_on_a_dimension_of_its_own_comes_with_the_result(layout):
    ds = xr.Dataset({"salinity": ("TIME", [31.0, 32.0]), "temperature": ("TIME", [9.0, 8.0])})
    dims = ("LONGITUDE", "LATITUDE") if layout == "OceanSITES" else ("cast", "cast")
    ds = ds.assign_coords(LONGITUDE=(dims[0], [-30.0, -31.0]), LATITUDE=(dims[1], [40.0, 41.0]))
    if layout == "ragged":
        ds["rows"] = ("cast", [1, 1], {"sample_dimension": "TIME"})
    rho = ds.coastal.rho(p=0)
    assert (rho.lon.values.tolist(), rho.lat.values.tolist()) == ([-30, -31], [40, 41])
    assert rho.equals(ds.assign(rho=rho).coastal.rho(p=0))
