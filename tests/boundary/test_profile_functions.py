"""Formulas that need a whole profile, under unit_aware. gsw itself gives the expected values."""

import dask.array as da
import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import gsw_coastal as gc
from gsw_coastal._boundary import Profile

q = gc.quantities
WATER = {"SA": q.ABSOLUTE_SALINITY, "CT": q.CONSERVATIVE_TEMPERATURE, "p": q.SEA_PRESSURE}
PLACE = {"lon": q.LONGITUDE, "lat": q.LATITUDE}
N2 = gc.QuantityKind("N2", "squared buoyancy frequency", "1/s^2")
HEIGHT = gc.QuantityKind("height", "dynamic height", "m^2/s^2")


@gc.unit_aware(
    returns=(N2, q.SEA_PRESSURE),
    valid=gc.Validity("warm water.", {"CT": (0, 40), "lat": (-80, 80)}),
    profile="midpoints",
    lat=q.LATITUDE,
    **WATER,
)
def nsquared(SA, CT, p, lat=None, axis=0):
    return gsw.Nsquared(SA, CT, p, lat=lat, axis=axis)


@gc.unit_aware(returns=HEIGHT, profile=Profile(constants=("p_ref",)), p_ref=q.SEA_PRESSURE, **WATER)
def height(SA, CT, p, p_ref=0):
    return gsw.geo_strf_dyn_height(SA, CT, p, p_ref, max_dp=50)


@gc.unit_aware(
    returns=(q.ABSOLUTE_SALINITY, q.CONSERVATIVE_TEMPERATURE),
    profile=Profile(onto="p_i"),
    p_i=q.SEA_PRESSURE,
    **WATER,
)
def interpolate(SA, CT, p, p_i):
    return [
        np.transpose([np.interp(*each) for each in zip(p_i.T, p.T, values.T, strict=True)])
        for values in (SA, CT)
    ]


@gc.unit_aware(
    returns=q.HEIGHT, profile=Profile("reduced", per_profile=("lat",)), p=WATER["p"], lat=q.LATITUDE
)
def bottom(p, lat):
    return gsw.z_from_p(np.fmax.reduce(p), lat)


@gc.unit_aware(
    returns=(q.SPEED, q.LONGITUDE, q.LATITUDE),
    profile=Profile("midpoints", coordinates=("lon", "lat"), section=True),
    geo_strf=HEIGHT,
    **PLACE,
)
def velocity(geo_strf, lon, lat, axis=0):
    u, lon, lat = gsw.geostrophic_velocity(geo_strf.T, lon[:, 0], lat[:, 0])
    return u.T, lon[:, None], lat[:, None]


def section(levels=6, casts=4):
    rng = np.random.default_rng(0)
    dims, shape = ("z", "cast"), (levels, casts)
    return xr.Dataset(
        {
            "SA": (dims, np.sort(rng.uniform(30, 35, shape), axis=0)),
            "CT": (dims, -np.sort(-rng.uniform(5, 25, shape), axis=0)),
            "p": ("z", np.arange(levels) * 10.0),
        },
        {
            "z": ("z", np.arange(levels) * 10, {"units": "m", "bounds": "z_bounds"}),
            "bottle": ("z", [f"b{n}" for n in range(levels)]),
            "lat": ("cast", np.linspace(20, 60, casts)),
            "lon": ("cast", (np.linspace(178.5, 181.5, casts) + 180) % 360 - 180),
        },
    )


def in_bar(values, **labels):
    """A pressure as it comes from a file."""
    p = xr.DataArray(values, attrs={"units": "bar"}, **labels)
    p.encoding["source"] = "cast.nc"
    return p


def bare(ds):
    return ds.SA.values, ds.CT.values, ds.p.values


@pytest.mark.parametrize("shape", [(6, 4), (5, 5), (2, 1), (100, 900), (50_000, 2)])
def test_profiles_are_never_cut(shape):
    ds = section(*shape)
    SA, CT, p = bare(ds)
    p, lat = p / p[-1] * 500, ds.lat.values
    expected = gsw.Nsquared(SA, CT, p[:, None], lat)
    assert_array_equal(nsquared(SA, CT, p, lat), expected)
    assert_array_equal(nsquared(SA.T, CT.T, p, lat[:, None], axis=-1)[0], expected[0].T)
    assert_array_equal(nsquared(SA, CT, p)[0], gsw.Nsquared(SA, CT, p[:, None])[0])
    assert_array_equal(height(SA, CT, p), gsw.geo_strf_dyn_height(SA, CT, p, max_dp=50))


def test_a_latitude_for_each_profile_is_never_guessed():
    SA, CT, p = bare(ds := section())
    assert_array_equal(
        nsquared(SA.T, CT.T, p, ds.lat.values, axis=1)[0].T, nsquared(SA, CT, p, ds.lat.values)[0]
    )
    SA, CT, p = bare(ds := section(4, 4))
    with pytest.raises(ValueError, match=r"\(1, 4\) or \(4, 1\)"):
        nsquared(SA.T, CT.T, p, ds.lat.values, axis=1)
    assert_array_equal(bottom(SA.T, ds.lat.values, axis=1), gsw.z_from_p(SA[-1], ds.lat.values))


@pytest.mark.parametrize("chunks", [None, {"z": 2, "cast": 3, "time": 1}])
@pytest.mark.parametrize("where", [{}, {"dim": "z"}, {"axis": 2}, {"axis": -1}])
def test_midpoints_get_labels_of_their_own(chunks, where):
    ds = section()
    expected = gsw.Nsquared(ds.SA.values, ds.CT.values, ds.p.values[:, None], ds.lat.values)[0]
    ds = ds.assign(SA=ds.SA.T.expand_dims(time=[1, 2]))
    ds = ds.chunk(chunks) if chunks else ds
    result, p_mid = nsquared(ds.SA, ds.CT, ds.p, ds.lat, **where)
    assert result.dims == p_mid.dims == ("time", "cast", "z_mid")
    assert result.chunks == (chunks and ((1, 1), (3, 1), (5,)))
    assert set(result.coords) == {"time", "lat", "lon", "z_mid"}
    assert result.z_mid.values.tolist() == [5, 15, 25, 35, 45]
    assert result.z_mid.attrs == {"units": "m"}
    assert_array_equal(ds.assign(N2=result).N2[1].T, expected)


def test_the_labels_show_the_dimension_or_it_is_asked_for():
    ds = section().drop_vars(["z", "bottle"]).transpose()
    p = ds.p.broadcast_like(ds.SA)
    argo = [each.rename(z="N_LEVELS") for each in (ds.SA, ds.CT, p)]
    assert nsquared(*argo)[0].dims == ("cast", "N_LEVELS_mid")
    SA, CT, p = (each.rename(z="a") for each in (ds.SA.expand_dims("time"), ds.CT, p))
    with pytest.raises(ValueError, match="give dim="):
        nsquared(SA, CT, p)


def test_units_of_levels_and_of_constants(ureg):
    SA, CT, p = bare(section())
    result = height(SA, ureg.Quantity(CT + 273.15, "K"), p, ureg.Quantity(3, "bar"))
    assert_allclose(
        result.m_as("m^2/s^2"), gsw.geo_strf_dyn_height(SA, CT, p, 30, max_dp=50), atol=1e-12
    )


def test_a_result_states_its_constants():
    ds = section()
    result = height(ds.SA, ds.CT, ds.p, in_bar(3), dim="z")
    assert result.attrs["source"] == "height(p_ref=30.0) by gsw_coastal"


def test_a_bad_level_spoils_only_its_neighbours():
    SA, CT, p = (each[:, 0] if each.ndim > 1 else each for each in bare(section()))
    spoilt = [False, True, True, False, False]
    at = np.arange(6) == 2
    assert nsquared(np.ma.array(SA, mask=at), CT, p)[0].mask.tolist() == spoilt
    assert np.isnan(height(np.where(at, np.nan, SA), CT, p)).tolist() == at.tolist()
    with pytest.warns(gc.ImpossibleValueWarning, match="1 value.*fill value"):
        assert np.isnan(nsquared(np.where(at, -999, SA), CT, p)[0]).tolist() == spoilt
    result, p_mid = nsquared(SA, np.where(at, -1, CT), p, outside="nan")
    assert np.isnan(result).tolist() == spoilt
    assert np.isfinite(p_mid).all()


def test_a_reduction_loses_the_dimension():
    ds = section()
    result = bottom(ds.p.chunk(2), ds.lat)
    assert result.chunks
    assert (result.dims, set(result.coords)) == (("cast",), {"lon", "lat"})
    assert_array_equal(result, gsw.z_from_p(50, ds.lat.values))
    for p in ([0, 50, np.nan], pd.Series([0, 50])):
        assert isinstance(bottom(p, 30), float)
        assert bottom(p, 30) == gsw.z_from_p(50, 30)


@pytest.mark.parametrize(
    ("p_i", "dim", "label"),
    [
        ([5, 25], "p_i", "p_i"),
        (in_bar([0.5, 2.5], dims="new"), "new", "p_i"),
        (xr.DataArray([5, 25], {"z": [5, 25]}), "z", "z"),
        (xr.DataArray([[5, 25]] * 4, dims=("cast", "new")), "new", None),
    ],
)
def test_new_levels_come_from_an_argument(p_i, dim, label):
    ds = section().chunk(2)
    result = interpolate(ds.SA, ds.CT, ds.p, p_i)[1]
    assert result.dims == (dim, "cast")
    assert set(result.coords) == {"lon", "lat", label} - {None}
    assert_allclose(result, (ds.CT.values[[0, 2]] + ds.CT.values[[1, 3]]) / 2)


def test_a_tracer_keeps_any_unit(ureg):
    @gc.unit_aware(
        returns=(tracer := gc.QuantityKind("tracer", "tracer", "1")),
        profile=Profile("reduced", carried="y"),
        y=tracer,
    )
    def top(y):
        return y[0]

    assert top(ureg.Quantity([3, 4], "umol/kg")) == ureg.Quantity(3, "umol/kg")
    result = top(xr.DataArray([3, 4], name="chl", attrs={"units": "RFU", "valid_max": 9}))
    assert (result.name, result.item(), set(result.attrs)) == ("chl", 3, {"units", "source"})


def test_a_series_keeps_a_true_index():
    cast = section().isel(cast=0).to_dataframe()
    result = nsquared(cast.SA, cast.CT, cast.p)[0]
    assert (result.index.name, result.index.tolist()) == ("z_mid", [5, 15, 25, 35, 45])
    assert interpolate(cast.SA, cast.CT, cast.p, [5])[0].index.tolist() == [5]
    assert height(cast.SA, cast.CT, cast.p).index.equals(cast.index)


def test_a_section_across_the_date_line():
    ds = section()
    strf = height(ds.SA, ds.CT, ds.p)
    expected = gsw.geostrophic_velocity(strf.values, ds.lon.values, ds.lat.values)
    for arguments in (strf.values, ds.lon.values, ds.lat.values), (strf.chunk(2), ds.lon, ds.lat):
        for result, wanted in zip(velocity(*arguments), expected, strict=True):
            assert_array_equal(result, wanted, strict=True)
    assert_array_equal(velocity(strf.values.T, ds.lon.values, ds.lat.values, 1)[0], expected[0].T)
    u, lon, _ = velocity(strf.T, ds.lon, ds.lat)
    assert (u.dims, lon.dims) == (("cast_mid", "z"), ("cast_mid",))
    assert_allclose(u.lon_mid % 360, [179, 180, 181])


def test_no_profiles_or_no_midpoints():
    assert nsquared(np.ones((3, 0)), 10, [0, 1, 2])[0].shape == (2, 0)
    assert nsquared([35], [10], [0])[0].shape == (0,)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda ds: nsquared(35, 10, 0), "give arrays"),
        (lambda ds: nsquared(*bare(ds), dim="z"), "needs DataArrays"),
        (lambda ds: nsquared(*bare(ds), axis=2), "out of bounds"),
        (lambda ds: nsquared(*bare(ds), axis=1), "do not broadcast"),
        (lambda ds: nsquared(ds.SA, ds.CT, ds.p, dim="depth"), "one of 'z', 'cast'"),
        (lambda ds: nsquared(ds.SA, ds.CT, ds.p, dim="z", axis=1), "only one"),
        (lambda ds: height(*bare(ds), p_ref=[0, 1]), "single value"),
        (lambda ds: height(*bare(ds), p_ref=1e6), "pascals"),
        (lambda ds: bottom(ds.p, ds.p), "for each profile"),
        (lambda ds: gc.unit_aware(returns=N2, profile="all"), "one of 'levels'"),
        (
            lambda ds: gc.unit_aware(returns=N2, profile="midpoints", p=WATER["p"])(lambda p: p)(
                ds.p
            ),
            r"promises \(5, 1\)",
        ),
    ],
)
def test_errors_name_the_fix(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt(section())


def test_formulas_run_on_plain_arrays():
    SA, CT, p = bare(section())
    arguments = {"SA": da.from_array(SA, 2), "CT": CT, "p": p[:, None]}
    assert_array_equal(gc.rho._formula.on_arrays(arguments)[0], gsw.rho(SA, CT, p[:, None]))
    assert_array_equal(nsquared._formula.on_arrays(arguments), gsw.Nsquared(SA, CT, p[:, None]))
    with pytest.warns(gc.ImpossibleValueWarning):
        assert np.isnan(gc.rho._formula.on_arrays({"SA": -1.0, "CT": 10, "p": 0})[0])


def test_only_what_missing_levels_do_not_explain_is_told():
    SA, CT, p = bare(section())
    SA[3:, 0] = SA[:, 1] = np.nan
    with pytest.warns(gc.ImpossibleValueWarning, match="3 values came out as NaN"):
        height(SA, CT, p, p_ref=40)
    with pytest.warns(gc.ImpossibleValueWarning, match="2 values.*infinite, at .*p = 30"):
        nsquared(SA, CT, [0, 10, 20, 30, 30, 40])
    assert np.isnan(bottom(SA, 30)).tolist() == [False, True, False, False]


def test_labels_give_way_to_bare_arrays_of_more_dimensions():
    SA, CT, p = bare(section())
    lat = np.linspace(0, 60, SA.shape[1])
    expected = gsw.Nsquared(SA, CT, p[:, None], lat)
    assert_allclose(gc.Nsquared(SA, CT, p[:, None], pd.Series(lat)), expected)
    assert_allclose(gc.Nsquared(SA, CT, in_bar(p / 10), lat), expected)
    assert_allclose(gc.Nsquared(SA[:, 0], CT[:, 0], p, xr.DataArray(0))[0], expected[0][:, 0])
    assert_array_equal(gc.rho(SA, CT, pd.Series(lat)), gsw.rho(SA, CT, lat))
    with pytest.raises(ValueError, match="reach beyond"):
        gc.rho(SA, CT, xr.DataArray(lat))


@pytest.mark.parametrize("dim", ["siglay", "sigma", "st_ocean", "N_LEVELS", "model_level", "zl"])
def test_the_vertical_is_known_by_the_names_that_models_use(dim):
    p = xr.DataArray([[0, 10, 20], [1, 11, 21]], dims=("time", dim))
    SA, CT = 30 + p / 10, 20 - p / 10
    expected = gsw.Nsquared(SA.values, CT.values, p.values, axis=1)[0]
    np.testing.assert_allclose(gc.Nsquared(SA, CT, p)[0], expected)


ANY = gc.QuantityKind("any", "anything", "1")


def squared(attrs, inputs):
    return attrs | {"units": f"({inputs['tracer']['units']})^2"}


@gc.unit_aware(
    returns=ANY,
    profile=Profile(
        "reduced",
        carried="tracer",
        constants=("about",),
        per_profile=("about",),
        in_carried_unit=("about",),
        relabel=squared,
        one_grid=True,
    ),
    tracer=ANY,
    about=ANY,
    weight=ANY,
)
def scatter(tracer, about, weight=1):
    return (weight * (tracer - about) ** 2).sum(axis=0)


def test_an_argument_and_a_result_follow_the_carried_unit(ureg):
    tracer = xr.DataArray([[1, 2], [3, 4]], dims=("z", "x"), attrs={"units": "cm"})
    found = scatter(tracer, 10 * ureg.mm)
    assert_allclose(found, [4, 10])
    assert found.units == "(cm)^2"
    assert found.source == "scatter(about=1.0) by gsw_coastal"
    about = xr.DataArray([0.01, 0.02], dims="x", attrs={"units": "m"})
    with pytest.warns(gc.AssumptionWarning, match="converted from m to cm"):
        assert_allclose(scatter(tracer, about), [4, 4])
    assert scatter([1, 3] * ureg.cm, 1) == 4 * ureg.cm**2


def test_one_grid_refuses_an_outer_product_but_for_values_for_each_profile():
    tracer = xr.DataArray([1, 3], dims="z", attrs={"units": "cm"})
    assert_allclose(scatter(tracer, xr.DataArray([1, 2], dims="trial"), dim="z"), [4, 2])
    with pytest.raises(gc.InputError, match=r"weight is on \('z_w',\), but tracer"):
        scatter(tracer, 1, xr.DataArray([1, 1, 1], dims="z_w"))


def test_a_vertical_dimension_is_not_guessed_in_silence():
    p = xr.DataArray([[0, 1], [10, 11], [20, 21]])
    expected = gsw.Nsquared(30 + p.values / 10, 20, p.values)[0]
    np.testing.assert_allclose(gc.Nsquared(30 + p / 10, 20, p)[0], expected)
    p = p.rename(dim_0="scan", dim_1="time")
    for sure in (p, p.rename(time="profile")):
        np.testing.assert_allclose(gc.Nsquared(30 + sure / 10, 20, sure)[0], expected)
    unsure = p.rename(time="n")
    with pytest.warns(gc.AssumptionWarning, match="'scan' is taken to be vertical.*give dim="):
        np.testing.assert_allclose(gc.Nsquared(30 + unsure / 10, 20, unsure)[0], expected)
    with pytest.raises(ValueError, match="give dim="):
        gc.Nsquared(30 + p.T / 10, 20, p.T)
    np.testing.assert_allclose(gc.Nsquared(30 + p.T / 10, 20, p.T, dim="scan")[0].T, expected)


@pytest.mark.parametrize(
    ("name", "attrs", "middle"),
    [
        ("long_shore", {}, 179),
        ("long_shore", {"units": "m"}, 179),
        ("east", {"units": "km"}, 179),
        ("lon_distance", {"units": "m"}, 179),
        ("nav_lon", {}, 359),
        ("Long", {"units": "degrees"}, 359),
        ("x", {"units": "degrees_east"}, 359),
    ],
)
def test_only_a_longitude_is_wrapped_at_midpoints(name, attrs, middle):
    p = xr.DataArray([0, 10], {name: ("z", [358.0, 0.0], attrs)}, "z")
    assert gc.Nsquared(35, 10, p)[0][f"{name}_mid"] == middle
