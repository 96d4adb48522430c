"""Real files give the values of an explicit gsw chain on the right variables."""

import gzip
import io
import re

import ctd
import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from compare import assert_nothing_lost, cf_errors
from numpy.testing import assert_allclose

import gsw_coastal as gc

pytestmark = pytest.mark.filterwarnings("ignore::gsw_coastal.CoastalWarning")


def chain(SP, p, lon, lat, t=None, pt=None):
    """Density by gsw, with the Changjiang's anomaly written out."""
    SP, p, lon, lat = (each * np.float64(1) for each in (SP, p, lon, lat))
    ramp = np.clip(1 + 2 * np.minimum(lon - 117.5, 127.25 - lon), 0, 1)
    ramp = ramp * np.clip(1 + 2 * np.minimum(lat - 29.5, 33.5 - lat), 0, 1)
    f = np.maximum(1 - SP / 35, 0)
    SA = gsw.SA_from_SP(SP, p, lon, lat) + (0.02916 * f + 0.03141 * f**2) * ramp
    if t is None:
        t = gsw.t_from_CT(SA, gsw.CT_from_pt(SA, pt), p)
    return gsw.rho_t_exact(SA, t, p)


def argo(ds):
    def best(name):
        values = ds[name].where(ds.DATA_MODE == b"R", ds[f"{name}_ADJUSTED"])
        return values.where((values >= ds[name].valid_min) & (values <= ds[name].valid_max))

    return chain(best("PSAL"), best("PRES"), ds.LONGITUDE, ds.LATITUDE, best("TEMP"))


def nemo(ds):
    lon, lat = ds.nav_lon_grid_T, ds.nav_lat_grid_T
    p = gsw.p_from_z(-ds.deptht.astype(float), lat.astype(float))
    return chain(ds.soce.where(ds.soce != 0), p, lon, lat, pt=ds.toce)


def oceansites(ds):
    lon, lat = ds.LONGITUDE.values[:, None], ds.LATITUDE.values[:, None]
    return chain(ds.PSAL, gsw.p_from_z(-ds.DEPH, lat), lon, lat, ds.TEMP)


def roms(ds):
    z = (ds.zeta + ds.h) * (ds.hc * ds.s_rho + ds.h * ds.Cs_r) / (ds.hc + ds.h)
    p = gsw.p_from_z(z.where(ds.mask_rho == 1), ds.lat_rho)
    return chain(ds.salt, p, ds.lon_rho, ds.lat_rho, pt=ds.temp)


def smap(ds):
    SP, T = (each.where(each < 1e30).astype(float) for each in (ds.smap_sss, ds.anc_sst))
    return chain(SP, 0, ds.longitude, ds.latitude, T - 273.15)


NETCDF = {
    "argo_2901746_prof.nc": argo,
    "cchdo_bottle_cf.nc": lambda ds: chain(
        ds.ctd_salinity, ds.pressure, ds.longitude, ds.latitude, ds.ctd_temperature
    ),
    "cmems_glorys_na.nc": lambda ds: chain(
        ds.so, gsw.p_from_z(-ds.depth, ds.latitude), ds.longitude, ds.latitude, pt=ds.thetao
    ),
    "ecs_smap_yangtze.nc": smap,
    "glider_pyglider_eva035.nc": lambda ds: chain(
        ds.salinity, ds.pressure, ds.longitude, ds.latitude, ds.temperature
    ),
    "nemo5_gyre_T.nc": nemo,
    "oceansites_biscay.nc": oceansites,
    "roms_nordic4km.nc": roms,
}


@pytest.mark.parametrize("name", NETCDF)
def test_netcdf(name, ocean, command):
    ds = xr.load_dataset(ocean / name)
    expected = NETCDF[name](ds)
    assert expected.count() > 100
    command(ocean / name, "-o", "out.nc")
    out = xr.load_dataset("out.nc")
    for found in (ds.coastal.rho(), out.rho, ds.coastal.quantify().coastal.rho()):
        assert found.dims == expected.dims
        assert_allclose(getattr(found.data, "magnitude", found.data), expected, rtol=0, atol=1e-9)
    assert_nothing_lost(ocean / name, "out.nc")
    assert cf_errors("out.nc") <= cf_errors(ocean / name)
    if "smap" in name:
        assert out.rho.count() == out.surface_tension.count() == 64_467


def kodc(path):
    table = pd.read_csv(path, sep="\t")
    p = gsw.p_from_z(-table["Depth(m)"], table.Latitude)
    return chain(
        table["Salinity(psu)"], p, table.Longitude, table.Latitude, table["Water Temperature(℃)"]
    )


def castaway(path):
    p, _, t, _, _, SP, *_ = pd.read_csv(path, comment="%").to_numpy().T
    return chain(SP, p, 150.2301061, -36.2199169, t)


def erddap(path):
    lat, lon, p, _, SP, t = pd.read_csv(path).iloc[:, :6].to_numpy().T
    return chain(SP, p, lon, lat, t)


def whp(path):
    p, _, t68, _, SP, *_ = np.loadtxt(path, delimiter=",", skiprows=13, comments="END").T
    return chain(SP, p, -52.5945, 47.5483, t68 / 1.00024)


def seabass(path):
    table = np.loadtxt(path, delimiter=",", comments=("/", "!"))
    lat, lon, t, SP = table[:, [7, 8, 9, 14]].T
    return chain(SP, 0, lon, lat, t)


def ysi(path):
    t, _, _, SP, depth = np.loadtxt(path, delimiter=",", skiprows=4, usecols=range(2, 7)).T
    return chain(SP, gsw.p_from_z(-depth, 28), -97, 28, t)


def rbr(path):
    with pytest.warns(UserWarning, match="style"):
        table = pd.read_excel(path, "Data", header=1)
    return chain(table.Salinity, table["Sea pressure"], 51, 26, table.Temperature)


POSITIONS = {
    "ysi6_ecowatch.txt": {"lon": -97, "lat": 28},
    "rbr_ruskin.xlsx": {"lon": 51, "lat": 26},
}
TEXT = {
    "castaway.csv": castaway,
    "ecs_kodc_nso_2016.txt": kodc,
    "erddap_glider_whoi406.csv": erddap,
    "rbr_ruskin.xlsx": rbr,
    "seabass_fice22.sb": seabass,
    "whp_18HU2010014_ct1.csv": whp,
    "ysi6_ecowatch.txt": ysi,
}


@pytest.mark.parametrize("name", TEXT)
def test_text(name, ocean, command):
    position, expected = POSITIONS.get(name, {}), TEXT[name](ocean / name)
    command(ocean / name, "-o", "out.nc", *(f"--{key}={x}" for key, x in position.items()))
    in_python = gc.open_dataset(ocean / name).coastal.rho(**position)
    for found in (xr.load_dataset("out.nc").rho, in_python):
        assert_allclose(found, expected, rtol=0, atol=1e-9)


def test_specific_conductance_gives_the_sondes_own_salinity(ocean):
    path = ocean / "ysi6_ecowatch.txt"
    t, C25, _, SP, depth = np.loadtxt(path, delimiter=",", skiprows=4, usecols=range(2, 7)).T
    assert_allclose(gc.SP_from_C25(C25, t, depth), SP, rtol=0, atol=0.013)


@pytest.mark.parametrize(
    "name", ["sbe_t068C_latin1.cnv", "sbe_raw_plume.cnv.gz", "sbe_raw_deep.cnv.gz"]
)
def test_sea_bird(name, ocean, command):
    """The peer is pandas, as ctd shifts the seven rows of the plume in which cells touch."""
    raw = (ocean / name).read_bytes()
    head, body = (gzip.decompress(raw) if name.endswith("gz") else raw).split(b"*END*")
    names = re.findall(r"# name \d+ = (.*?):", head.decode("latin-1"))
    cast = pd.read_fwf(io.BytesIO(body), widths=[11] * len(names), header=None)
    cast.columns = names
    p = cast.prDM
    if "t068C" in cast:
        SP, t, lon, lat = cast.sal00, cast.t068C / 1.00024, -150 - 6.34 / 60, 39 + 16.23 / 60
    else:  # on deck, the thermometer reads down to -90 °C
        t, lon, lat = cast.t090C.where(cast.t090C > -40), cast.longitude, cast.latitude
        SP = gsw.SP_from_C(10 * cast["c0S/m"], t, p)
    expected = chain(SP.where(SP < 200), p, lon, lat, t)
    command(ocean / name, "-o", "out.nc", "--only", "rho")
    for found in (xr.load_dataset("out.nc").rho, gc.open_dataset(ocean / name).coastal.rho()):
        assert_allclose(found, expected, rtol=0, atol=1e-9)


def test_a_cast_that_the_ctd_package_has_read(ocean):
    ds = ctd.from_cnv(ocean / "sbe_t068C_latin1.cnv").to_xarray()
    expected = chain(ds.sal00, ds["Pressure [dbar]"], -150.1, 39.27, ds.t068C / 1.00024)
    assert_allclose(ds.coastal.rho(lon=-150.1, lat=39.27), expected, rtol=0, atol=1e-9)


def test_much_of_the_east_china_sea_is_outside_chens_range(ocean):
    table = pd.read_csv(ocean / "ecs_kodc_nso_2016.txt", sep="\t")
    t = table.query("Latitude < 33.5 and Longitude < 127.5")["Water Temperature(℃)"]
    assert (t.size, round(100 * (~t.between(15, 25)).mean())) == (1356, 43)
