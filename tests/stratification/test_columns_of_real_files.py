"""Every column result on a survey, a glider and a model, against gsw and a loop over the casts.

``pytest -s`` prints the figures.
"""

import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
import xgcm
from numpy.testing import assert_allclose
from test_stratification_files import CAST, korean_casts

import gsw_coastal as gc

pytestmark = pytest.mark.filterwarnings("ignore::gsw_coastal.CoastalWarning")
nan = np.nan


def ours(ds, isopycnal):
    water = ds.coastal
    return {
        "mean σ₀": water.depth_mean("sigma0"),
        "integral of CT": water.depth_integral("CT"),
        "SA, bottom less top": water.bottom_less_top("SA"),
        "isopycnal": water.depth_of("sigma0", isopycnal),
        "fresh water": water.freshwater_thickness(),
        "pycnocline": water.pycnocline_depth(),
        "resolution": water.mixed_layer_resolution(),
        "layer by temperature": water.mixed_layer_depth(temperature_threshold=0.2),
    }


def by_hand(SP, SA, CT, p, lat, isopycnal):
    """The same for one cast that runs downwards."""
    good = ~np.isnan(SA + CT + p)
    if good.sum() < 2:
        return [nan] * 8
    SP, SA, CT, p = (each[good] for each in (SP, SA, CT, p))
    z, sigma = -gsw.z_from_p(p, lat), gsw.sigma0(SA, CT)
    depth = np.maximum(z, 0)

    def integral(values):
        sampled = 2 * p[0] <= p[-1]
        return np.trapezoid(np.r_[values[0], values], np.r_[0, depth]) if sampled else nan

    def crossing(values, target):
        for i in range(p.size - 1):
            if (values[i] - target) * (values[i + 1] - target) <= 0:
                share = (target - values[i]) / (values[i + 1] - values[i])
                return max(z[i] + share * (z[i + 1] - z[i]), 0), depth[i + 1] - depth[i]
        return nan, nan

    with np.errstate(divide="ignore", invalid="ignore"):
        N2, p_mid = gsw.Nsquared(SA, CT, p, lat)
    N2[~np.isfinite(N2)] = 0
    top = np.flatnonzero(p == p[0])[-1]  # a repeated pressure is a step, and the layer lies below
    by_temperature = np.nanmin([crossing(CT, CT[top] + d)[0] for d in (0.2, -0.2)] + [depth[-1]])
    return [
        integral(sigma) / depth[-1],
        integral(CT),
        SA[-1] - SA[0],
        crossing(sigma, isopycnal)[0],
        integral(np.maximum((35 - SP) / 35, 0)),
        max(-gsw.z_from_p(p_mid[N2.argmax()], lat), 0) if N2.max() > 0 else nan,
        crossing(sigma, sigma[top] + 0.03)[1] if depth[0] <= 20 else nan,
        by_temperature if depth[0] <= 20 else nan,
    ]


def compare(found, expected, at_least):
    for (name, result), values in zip(found.items(), np.transpose(expected), strict=True):
        result = result.values.ravel()
        number, error = np.isfinite(result).sum(), np.nanmax(abs(result - values))
        print(f"{name}: {number} casts, median {np.nanmedian(result):.4g}, off by {error:.1g}")
        assert number >= at_least
        assert_allclose(result, values, rtol=1e-7, atol=1e-5, err_msg=name)


def test_the_korean_survey(ocean):
    path = ocean / "ecs_kodc_nso_2016.txt"
    salinities = pd.read_csv(path, sep="\t").groupby(CAST, sort=False)["Salinity(psu)"]
    expected = [
        by_hand(SP.to_numpy(), *cast, 25)
        for (_, SP), cast in zip(salinities, korean_casts(path), strict=True)
    ]
    compare(ours(gc.open_dataset(path).coastal.profiles(by=CAST), 25), expected, 500)


def test_the_glider(ocean):
    path = ocean / "glider_pyglider_eva035.nc"
    expected = []
    for number, cast in xr.load_dataset(path).to_dataframe().groupby("profile_index"):
        if number:  # 0 is between dives
            cast = cast[:: 1 if cast.profile_direction.mean() > 0 else -1]
            cast = cast.sort_values("pressure", kind="stable").dropna(subset="salinity")
            SP, p, lat = cast.salinity.values, cast.pressure.values, cast.latitude.values
            SA = gsw.SA_from_SP(SP, p, cast.longitude.values, lat)
            CT = gsw.CT_from_t(SA, cast.temperature.values, p)
            expected.append(by_hand(SP, SA, CT, p, (lat.min() + lat.max()) / 2, 26))
    casts = gc.open_dataset(path).coastal.profiles(by="profile_index").sel(profile=slice(1, None))
    compare(ours(casts, 26), expected, 15)


@pytest.fixture
def roms(ocean):
    """The file, its columns from the top down, and a way to make more of those."""
    raw = xr.load_dataset(ocean / "roms_nordic4km.nc").squeeze()
    z = (raw.zeta + raw.h) * (raw.hc * raw.s_rho + raw.h * raw.Cs_r) / (raw.hc + raw.h)
    p = gsw.p_from_z(z.where(raw.mask_rho > 0.5), raw.lat_rho)
    SA = gsw.SA_from_SP(raw.salt, p, raw.lon_rho, raw.lat_rho)
    water = raw.salt.astype(float), SA, gsw.CT_from_pt(SA, raw.temp), p, z
    return raw, [each.transpose(*raw.salt.dims).values[::-1] for each in water]


def test_roms(roms, ocean):
    raw, (*water, _) = roms
    columns = zip(*(a.reshape(35, -1).T for a in water), raw.lat_rho.values.flat, strict=True)
    found = ours(gc.open_dataset(ocean / "roms_nordic4km.nc").chunk(xi_rho=16, s_rho=20), 27)
    assert all(each.chunks for each in found.values())
    compare(found, [by_hand(*each, 27) for each in columns], 100)


def test_the_manuals_recipe_for_the_velocities_of_roms(roms, ocean):
    # This extract has a u and a v beyond its last salinity, which a whole grid has not.
    ds = gc.open_dataset(ocean / "roms_nordic4km.nc").isel(xi_u=slice(-1), eta_v=slice(-1))
    with pytest.raises(gc.InputError, match="xgcm"):
        ds.coastal.Richardson_number(u="u", v="v")
    ds = ds.rename(eta_u="eta_rho", xi_v="xi_rho")
    axes = {d: {"center": f"{d}_rho", "inner": f"{d}_{c}"} for d, c in [("xi", "u"), ("eta", "v")]}
    grid = xgcm.Grid(ds, axes, padding="extend", autoparse_metadata=False)
    ds["u_rho"] = grid.interp(ds.u.where(ds.mask_u > 0.5, 0), "xi")
    ds["v_rho"] = grid.interp(ds.v.where(ds.mask_v > 0.5, 0), "eta")
    Ri = ds.coastal.Richardson_number(u="u_rho", v="v_rho")
    assert Ri.dims == ds.coastal.Nsquared().dims

    raw, (_, SA, CT, p, z) = roms
    u, v = ((raw[c] * (raw[f"mask_{c}"] > 0.5)).values[::-1] for c in "uv")
    u, v = (u[:, 1:-1, :-2] + u[:, 1:-1, 1:-1]) / 2, (v[:, :-2, 1:-1] + v[:, 1:-1, 1:-1]) / 2
    inside = np.s_[..., 1:-1, 1:-1]
    du, dv, dz = (np.diff(each.astype(float), axis=0) for each in (u, v, z[inside]))
    N2 = gsw.Nsquared(SA, CT, p, raw.lat_rho.values)[0][inside]
    expected = N2 * dz**2 / np.where(du**2 + dv**2, du**2 + dv**2, nan)
    found = Ri.squeeze().values[::-1][inside]
    error = np.nanmax(abs(found / expected - 1), where=N2 != 0, initial=0)
    print(f"Ri: {np.isfinite(found).sum()} values, off by {error:.1g} of themselves")
    assert np.isfinite(found).sum() > 10_000
    assert_allclose(found, expected, rtol=1e-6, atol=1e-9)
