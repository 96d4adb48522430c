"""gsw's profile and section functions keep labels, units and laziness."""

import gsw
import numpy as np
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import gsw_coastal as gc

Q = pint.UnitRegistry(force_ndarray_like=True).Quantity
RNG = np.random.default_rng(0)
p = np.array([0.0, 20, 50, 100, 200, 400])
SA = 34 + p[:, None] / 400 + RNG.uniform(0, 0.05, (6, 4))
CT = 20 - p[:, None] / 30 + RNG.uniform(0, 0.5, (6, 4))
lon, lat = np.array([178.0, 179.5, -179, -177]), np.array([30.0, 31, 31, 33])
p_i = np.array([10.0, 75, 300])


def needs(name):
    return pytest.mark.skipif(not hasattr(gsw, name), reason=f"this gsw has no {name}")


def field(values, units):
    """With the stations first, which is not gsw's default, and one chunk for each value."""
    array = xr.DataArray(values.T, {"station": list("abcd")}, ("station", "level"))
    array.encoding["source"] = "section.nc"
    return array.assign_attrs(units=units).chunk(1)


LABELLED = field(SA * 1000, "mg/kg"), field(CT + 273.15, "K")
BAR = xr.DataArray(p / 10, dims="level", attrs={"units": "bar"})
BAR.encoding["source"] = "cast.nc"  # so its label is trusted
LON, LAT = (xr.DataArray(each, dims="station") for each in (lon, lat))


@pytest.mark.parametrize(
    ("name", "bare", "ours", "dim", "units"),
    [
        ("Nsquared", {"lat": lat}, {"lat": LAT}, "level_mid", "1/s^2 dbar"),
        ("Nsquared", {}, {}, "level_mid", "1/s^2 dbar"),
        ("Turner_Rsubrho", {}, {}, "level_mid", "degree 1 dbar"),
        ("IPV_vs_fNsquared_ratio", {"p_ref": 100}, {"p_ref": BAR[3]}, "level_mid", "1 dbar"),
        ("geo_strf_dyn_height", {"p_ref": 400}, {"p_ref": BAR[5]}, "level", "m^2/s^2"),
        pytest.param(
            "geo_strf_steric_height",
            *({"max_dp": 20}, {"max_dp": BAR[1]}, "level", "m"),
            marks=needs("geo_strf_steric_height"),
        ),
        pytest.param(
            "sa_ct_interp",
            *({"p_i": np.tile(p_i, (4, 1)).T}, {"p_i": p_i}, "p_i", "g/kg degC"),
            marks=needs("sa_ct_interp"),
        ),
    ],
)
def test_functions_of_a_cast(name, bare, ours, dim, units):
    expected = getattr(gsw, name)(SA, CT, np.tile(p, (4, 1)).T, **bare)
    found = getattr(gc, name)(*LABELLED, BAR, dim="level", **ours)
    if not isinstance(found, tuple):
        expected, found = [expected], [found]
    assert [result.attrs["units"] for result in found] == units.split()
    for result, values in zip(found, expected, strict=True):
        assert result.dims == ("station", dim)
        assert result.chunks
        assert result.station.values.tolist() == list("abcd")
        assert_allclose(result.T, values, rtol=1e-9, atol=1e-12)


def test_a_wide_section_is_not_cut_along_its_profiles():
    wide = [np.tile(each, (1, 2500)) for each in (SA, CT)]
    expected = gsw.geo_strf_dyn_height(SA, CT, p, 400, max_dp=200)
    found = gc.geo_strf_dyn_height(*wide, p, 400, max_dp=200)
    assert_array_equal(found, np.tile(expected, (1, 2500)))


def test_a_section_across_the_date_line():
    height = gc.geo_strf_dyn_height(*LABELLED, BAR, 400)
    expected = gsw.geostrophic_velocity(height.values.T, lon, lat, p[:, None] + 0 * lon)
    velocity, mid_lon, mid_lat = gc.geostrophic_velocity(height, LON, LAT, BAR)
    assert velocity.dims == ("station_mid", "level")
    assert velocity.chunks
    assert mid_lon.dims == mid_lat.dims == ("station_mid",)
    for found, values in zip((velocity.T, mid_lon, mid_lat), expected, strict=True):
        assert_allclose(found, values)
    assert_allclose(gc.distance(LON, LAT), gsw.distance(lon, lat))
    assert_allclose(
        gc.geostrophic_velocity(height.values, lon, lat, axis=1)[0], velocity, rtol=1e-4
    )


def test_high_pressure_is_to_the_right_of_a_northern_current():
    velocity, _, _ = gc.geostrophic_velocity(Q([10.0, 11], "J/kg"), [0, 1], [30, 30])
    f, dx = gc.f(Q(30, "degree")), gc.distance(Q([0, 1], "degree"), [30, 30])
    assert_allclose(velocity.m_as("m/s"), (Q(1, "J/kg") / f / dx).m_as("m/s"))
    assert dx.m_as("km") == pytest.approx(111.195 * np.cos(np.pi / 6), rel=1e-4)


def test_buoyancy_frequency_is_that_of_the_density_gradient():
    cast = Q(SA[:2, 0], "g/kg"), CT[:2, 0]
    N2, p_mid = gc.Nsquared(*cast, p[:2], 30)
    expected = gc.grav(30, p_mid) ** 2 * np.diff(gc.rho(*cast, p_mid)) / Q(p[1], "dbar")
    assert_allclose(N2.m_as("1/s^2"), expected.m_as("1/s^2"), rtol=1e-5)


def test_dynamic_height_feeds_z_from_p():
    cast = Q(np.full(401, 30.0), "g/kg"), 25, Q(np.arange(401.0), "dbar")
    weight = gc.rho(*cast) * gc.grav(30, cast[2])
    depth = np.trapezoid(1 / weight.m_as("Pa/m"), cast[2].m_as("Pa"))
    z = gc.z_from_p(cast[2], 30, gc.geo_strf_dyn_height(*cast))
    assert z[-1].m_as("m") == pytest.approx(-depth, abs=1e-3)
    with pytest.raises(gc.UnitError, match="steric height"):
        gc.z_from_p(400, 30, Q(1.0, "m"))


@needs("tracer_ct_interp")
def test_a_tracer_keeps_its_name_and_unit():
    oxygen = field(SA, "umol/kg").rename("O2")
    found, _ = gc.tracer_ct_interp(oxygen, LABELLED[1], BAR, p_i, factor=2)
    assert (found.name, found.attrs["units"]) == ("O2", "umol/kg")
    assert_allclose(found[0], gsw.tracer_ct_interp(SA[:, 0], CT[:, 0], p, p_i, factor=2)[0])


@needs("sa_ct_interp")
def test_missing_new_levels_and_short_profiles_are_nan():
    gappy, levels = SA.copy(), np.tile(p_i, (4, 1)).T
    gappy[3:, 0] = levels[1, 1] = levels[:, 2] = np.nan
    with pytest.warns(gc.ImpossibleValueWarning, match="3 values .* fewer than four"):
        found, _ = gc.sa_ct_interp(gappy, CT, p, levels)
    assert np.isnan(found[:, [0, 2]]).all()
    whole, _ = gsw.sa_ct_interp(SA[:, 1], CT[:, 1], p, p_i)
    assert_allclose(found[:, 1], whole * [1, np.nan, 1])
    assert_allclose(found[:, 3], gsw.sa_ct_interp(SA[:, 3], CT[:, 3], p, p_i)[0])


def test_pchip_reads_xi_in_the_unit_of_x():
    expected = gsw.pchip_interp(p[:, None], SA, p_i).T * 1000
    for xi in (p_i / 10, Q(p_i, "dbar")):
        found = gc.pchip_interp(BAR, LABELLED[0], xi)
        assert (found.dims, found.attrs["units"]) == (("station", "xi"), "mg/kg")
        assert found.chunks
        assert_allclose(found, expected)
    with pytest.raises(gc.UnitError, match="xi"):
        gc.pchip_interp(BAR, LABELLED[0], Q(p_i, "m"))


def test_pchip_makes_nothing_up():
    y = [[1, np.nan], [2, np.nan], [3, 5]]
    with pytest.warns(gc.ImpossibleValueWarning, match="1 value .* fewer than two"):
        found = gc.pchip_interp([0, 1, 2], y, [0.5, np.nan])
    assert_array_equal(found, [[1.5, np.nan], [np.nan] * 2])
