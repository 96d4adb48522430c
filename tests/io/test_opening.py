"""What open_dataset adds to a table's cells, and the same through xarray's own functions."""

import pickle
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import gsw
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from test_files import CAST, netcdf, text, workbook
from test_sea_bird import cnv

import gsw_coastal as gc
from gsw_coastal._io.times import as_times

pytestmark = pytest.mark.usefixtures("command")  # for its empty folder


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("Cond (S/m)", "S/m"),
        ("cond_uS_cm", "uS/cm"),
        ("prDE", "psi"),
        ("Concentration (mmol/L)", "mmol/L"),
        ("Surface tension [mN m-1]", "mN m-1"),
        ("DO(ml/L)", "ml/L"),
        ("Air (deg C)", "deg C"),
        ("Oxygen (SBE43)", None),
        ("Temp (probe A)", None),
        ("Cast (2)", None),
        ("time (days since 2000-01-01)", None),
    ],
)
def test_a_unit_in_a_name(name, unit):
    assert gc.open_dataset(text(f"{name},n\n3,1\n"))[name].attrs.get("units") == unit


def test_plain_functions_honour_it_without_a_warning():
    ds = gc.open_dataset(text("Cond (S/m),Temp (°F)\n4.2,68\n0.3,68\n"))
    expected = gsw.SP_from_C([42, 3], 20, 0)
    assert_allclose(gc.SP_from_C(ds["Cond (S/m)"], ds["Temp (°F)"], 0), expected)
    assert ds["Cond (S/m)"].encoding["source"] == "in.csv"
    assert not (10 * ds["Cond (S/m)"]).encoding


@pytest.mark.filterwarnings("ignore:::zarr")
def test_any_name_can_be_saved():
    ds = gc.open_dataset(text(f"SP,DO(ml/L),DO(ml_L),% sat,a\\b,{'é' * 200}\n30,5.5,1,2,3,4\n"))
    ds = pickle.loads(pickle.dumps(ds.isel(row=[0])))
    ds.to_netcdf("out.nc", encoding={"DO(ml/L)": {"dtype": "f4"}})
    ds.to_zarr("out.zarr")
    for out in (xr.load_dataset("out.nc"), xr.open_zarr("out.zarr")):
        assert_array_equal(out.to_dataarray().values.sum(), 45.5)
        assert out["DO(ml_L)_"].attrs == {"units": "ml/L", "long_name": "DO(ml/L)"}
    assert ds["DO(ml/L)"].attrs == {"units": "ml/L"}
    assert type(gc.open_dataset(text("SP,t\n30,20\n"))) is xr.Dataset


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["", "2021-07-02T03:00+02:00"], ["NaT", "2021-07-02T01"]),
        (["2010/06/24", "2010/6/5 9:30"], ["2010-06-24", "2010-06-05T09:30"]),
        (["7/2/2021 0:00", "7/13/2021 0:15"], ["2021-07-02", "2021-07-13T00:15"]),
        (["07.02.2021", "13.07.2021"], ["2021-02-07", "2021-07-13"]),
        (["7/2/2021", "7/3/2021"], None),
        (["2021-07-02", "later"], None),
    ],
)
def test_times(cells, expected):
    variable = xr.Variable("row", np.array(cells, object))
    if expected:
        assert_array_equal(as_times(variable), np.array(expected, "M8[ns]"))
    else:
        assert as_times(variable) is variable


def test_threads_leave_the_warnings_as_they_were():
    gc.open_dataset(path := workbook(Cast=CAST))  # imports add filters of their own
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        found = [ds.salinity.item() for ds in pool.map(gc.open_dataset, [path] * 12)]
    assert (found, warnings.filters) == ([31.5] * 12, before)


def test_the_first_files_may_be_opened_on_several_threads():
    script = (
        "import gsw_coastal as gc; from concurrent.futures import ThreadPoolExecutor as Pool\n"
        f"list(Pool(8).map(gc.open_dataset, {[workbook(Cast=CAST), netcdf()]} * 8))"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("make", [netcdf, lambda: text("# Lat: 40\n# Lon: -30\nSP,t\n30,20\n")])
def test_the_engine_gives_the_same(make):
    with xr.open_dataset(path := make(), engine="coastal") as ds:
        xr.testing.assert_identical(ds, gc.open_dataset(path))
    assert "SP" not in xr.load_dataset(path, engine="coastal", drop_variables=["SP", "lat"])


def test_the_engine_takes_our_options():
    assert xr.open_dataset(text("p;SP\n1,200;3\n"), engine="coastal", decimal=",").p == 1.2


def test_the_engine_claims_no_file_and_imports_nothing_unasked():
    with pytest.raises(ValueError, match="did not find a match"):
        xr.open_dataset(text("SP,t\n30,20\n"))
    script = (
        "import sys, xarray as xr\n"
        "assert 'coastal' in xr.backends.list_engines()\n"
        "assert not {'gsw', 'gsw_coastal'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


# Name, longitude, latitude and pressures. The Baltic's anomaly is not the Pacific's.
CASTS = ("a", 20, 58, [1, 20]), ("b", -150, 40, [1, 1000, 2000]), ("c", -30, 10, [5, 9])


def as_cnv(name, lon, lat, p):
    header = (
        f"** Latitude: {lat}",
        f"** Longitude: {lon}",
        f"# start_time = May {lat // 2} 2020 1:2:3",
    )
    water = {"prDM: [db]": p, "t090C: [ITS-90, deg C]": [8] * len(p), "c0S/m: [S/m]": [2] * len(p)}
    return cnv(water, header, name)


def as_csv(name, lon, lat, p):
    rows = "".join(f"{each},8,2\n" for each in p)
    Path(name).write_text(f"LATITUDE = {lat}\nLONGITUDE = {lon}\np,t,Cond (S/m)\n{rows}")
    return name


@pytest.mark.parametrize(
    ("write", "by"), [(as_cnv, "start_time"), (as_csv, ["header_lon", "header_lat"])]
)
@pytest.mark.parametrize(
    "options", [{}, {"data_vars": "minimal", "coords": "minimal", "compat": "override"}]
)
def test_each_cast_of_a_folder_keeps_its_place(write, by, options):
    paths = [write(*each) for each in CASTS]
    expected = np.full((3, 3), np.nan)
    for row, (_, lon, lat, p) in zip(expected, CASTS, strict=True):
        row[: len(p)] = gsw.rho_t_exact(gsw.SA_from_SP(gsw.SP_from_C(20, 8, p), p, lon, lat), 8, p)
    for ds in (
        xr.open_mfdataset(paths, engine="coastal", combine="nested", concat_dim="row", **options),
        xr.concat(map(gc.open_dataset, paths), "row", **options),
    ):
        assert_allclose(ds.coastal.rho(), expected[~np.isnan(expected)], rtol=0, atol=1e-9)
        casts = ds.coastal.profiles(by=by)
        assert_allclose(casts.coastal.rho(), expected, rtol=0, atol=1e-9)
        ds.to_netcdf("out.nc")
    if write is as_cnv:
        assert casts.time.dt.day.values.tolist() == [29, 20, 5]


def test_one_cast_keeps_a_scalar_position_and_one_without_gets_none():
    one, other = (gc.open_dataset(as_csv(*each)) for each in CASTS[:2])
    rho = one.coastal.rho()
    assert (list(one), set(rho.coords) - {"sea_pressure"}, float(rho.lon)) == (
        ["p", "t", "Cond (S/m)"],
        {"lon", "lat"},
        20,
    )
    both = xr.concat([one, other], "row")
    assert both.isel(row=slice(2, None)).coastal.rho().lon == -150
    both["header_lon"][2:] = np.nan
    assert both.coastal.rho().isnull().values.tolist() == [False] * 2 + [True] * 3


def test_casts_that_are_stacked_along_a_new_dimension():
    casts = [gc.open_dataset(as_csv(*each)) for each in CASTS[::2]]
    stacked = xr.concat(casts, "cast", coords="all").coastal.rho()
    assert_array_equal(stacked, [each.coastal.rho() for each in casts])
    with pytest.warns(gc.AssumptionWarning, match="the first one's"):
        xr.concat(casts, "cast", coords="minimal", compat="override").coastal.rho()


@pytest.mark.parametrize("units", [("degC", "degF"), ("degF", "degC"), ("K", "degF")])
def test_tables_in_different_units_are_never_joined_in_silence(units):
    values = {"degC": 20, "degF": 68, "K": 293.15}
    for name, unit in zip("abc", (*units, units[1]), strict=True):
        Path(f"{name}.csv").write_text(f"Sal,Temp,Pres\npsu,{unit},dbar\n30,{values[unit]},0\n")
    expected = gsw.rho_t_exact(gsw.SR_from_SP(30), 20, 0)

    def joined(names, **options):
        paths = [f"{name}.csv" for name in names]
        return xr.open_mfdataset(
            paths, engine="coastal", combine="nested", concat_dim="row", **options
        )

    assert_allclose(joined("bc").coastal.rho(estuary="none"), expected)
    with pytest.raises(ValueError, match=r"different units|header_units"):  # ours, or xarray's
        joined("ab").coastal.rho(estuary="none")
    each = joined("ab", preprocess=lambda ds: ds.coastal.derive(only="rho", estuary="none"))
    assert_allclose(each.rho, expected)


def test_what_the_header_states_is_not_binned_as_a_measurement():
    rows = "".join(f"4,68,{p / 10}\n" for p in range(100))
    Path("a.csv").write_text(
        f"Latitude: 31\nLongitude: 122\n\nCond,Temp,Pres\nS/m,degF,dbar\n{rows}"
    )
    binned = gc.open_dataset("a.csv").coastal.binned()
    assert set(binned.variables) == {"SP", "t", "scans", "Cond", "p", "lon", "lat"}
