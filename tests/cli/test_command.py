import io
import shlex
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
import zarr
from compare import assert_nothing_lost, assert_same_in_zarr, cf_errors
from numpy.testing import assert_allclose, assert_array_equal

import gsw_coastal as gc
from gsw_coastal._io import reading, streaming, to_csv
from gsw_coastal.cli import _run
from gsw_coastal.cli._messages import in_options
from gsw_coastal.cli._options import make_parser

pytestmark = pytest.mark.filterwarnings("ignore:::zarr")


@pytest.fixture
def grid():
    rng, dims = np.random.default_rng(14), ("time", "depth", "lat", "lon")

    def about(standard_name, units, **more):
        return {"standard_name": standard_name, "units": units, **more}

    ds = xr.Dataset(
        {
            "salt": (dims, rng.uniform(6, 34, (4, 2, 3, 5)), about("sea_water_salinity", "1e-3")),
            "temp": (
                dims,
                rng.uniform(16, 28, (4, 2, 3, 5)),
                about("sea_water_temperature", "degC"),
            ),
            "rho": ("lon", np.arange(5, dtype="i2"), {"long_name": "taken"}),
            "ship": ("crew", ["α", "b"], {"long_name": "names"}),
        },
        {
            "time": ("time", np.arange(4.0), about("time", "days since 2020-01-01")),
            "depth": ("depth", [0.0, 20.0], about("depth", "m", positive="down")),
            "lat": ("lat", [30.0, 31, 32], about("latitude", "degrees_north")),
            "lon": ("lon", np.arange(122.0, 127), about("longitude", "degrees_east")),
        },
        {"Conventions": "CF-1.8", "title": "长江", "history": "made"},
    )
    for name in ds.coords:
        ds[name].encoding["_FillValue"] = None
    ds.salt.encoding = {
        "dtype": "i2",
        "scale_factor": 0.001,
        "add_offset": 20.0,
        "_FillValue": -32767,
    }
    return ds


def test_example():
    run = subprocess.run(
        [sys.executable, "-m", "gsw_coastal", "--example"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert not run.stderr
    assert run.stdout.count("4032") == 2
    assert all(figure in run.stdout for figure in ("0.0174", "0.0153", "0.0032", "0.0027"))


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_netcdf(form, grid, command, monkeypatch):
    monkeypatch.setattr(reading, "CHUNK", 16)
    grid.to_netcdf("in.nc", format=form, unlimited_dims=["time"])
    if form == "NETCDF4":
        grid.to_netcdf("in.nc", mode="a", group="more")
    assert "'salt' as SP" in command("in.nc", "-o", "out.nc").out
    assert_nothing_lost("in.nc", "out.nc")
    assert cf_errors("out.nc") <= cf_errors("in.nc")
    out, expected = xr.load_dataset("out.nc"), xr.load_dataset("in.nc").coastal.derive()
    for name in expected:
        xr.testing.assert_equal(out["rho_coastal" if name == "rho" else name], expected[name])
    assert out.attrs["history"].startswith("made\n20")
    assert "gsw-coastal in.nc -o out.nc" in out.attrs["history"]


def test_zarr(grid, command):
    grid.attrs["settings"] = {"nested": True}
    grid.attrs["NAME"] = "reserved"
    grid.to_zarr("in.zarr", consolidated=False)
    grid.to_zarr("in.zarr", group="a/b", consolidated=False)
    command("in.zarr", "-o", "out.nc")
    out, original = xr.load_dataset("out.nc"), xr.open_zarr("in.zarr", consolidated=False)
    assert_allclose(out.rho_coastal, original.coastal.rho())
    for name in original.variables:
        xr.testing.assert_identical(out[name], original[name])
    assert out.attrs["settings"] == '{"nested": true}'
    assert out.attrs["original_NAME"] == "reserved"
    assert out.salt.encoding["zlib"]
    assert out.salt.encoding["dtype"] == "i2"
    xr.testing.assert_equal(xr.load_dataset("out.nc", group="a/b"), original)


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_netcdf_to_zarr(form, grid, command, monkeypatch):
    monkeypatch.setattr(reading, "CHUNK", 16)
    grid["zeros"] = "lon", np.zeros(5, "i4")
    grid["flag"] = "lon", np.array([b"1", b"4", b"", b"1", b"1"])
    grid.to_netcdf("in.nc", format=form)
    if form == "NETCDF4":
        grid.to_netcdf("in.nc", mode="a", group="a/b")
    command("in.nc", "-o", "out.zarr")
    assert_same_in_zarr("in.nc", "out.zarr")
    if form == "NETCDF4":
        assert_same_in_zarr("in.nc", "out.zarr", group="a/b")
    out = xr.open_zarr("out.zarr", consolidated=True)
    xr.testing.assert_equal(out.SA, xr.load_dataset("in.nc").coastal.SA())
    assert np.prod(out.SA.encoding["chunks"]) <= 16
    command("out.zarr", "-o", "back.nc")
    back = xr.load_dataset("back.nc")
    xr.testing.assert_equal(back[list(out)], out)


@pytest.mark.parametrize("version", [2] if zarr.__version__.startswith("2.") else [2, 3])
def test_a_store_can_be_its_own_output(version, grid, command):
    for group in (None, "more"):
        grid.to_zarr("in.zarr", group=group, zarr_format=version)
    before = xr.open_zarr("in.zarr").load()
    command("in.zarr", "-o", "in.zarr", "--overwrite", "--compress")
    out = xr.open_zarr("in.zarr", consolidated=True)
    xr.testing.assert_identical(out[list(before)].assign_attrs(history="made"), before)
    xr.testing.assert_identical(xr.open_zarr("in.zarr", group="more"), before)
    xr.testing.assert_equal(out.SA, before.coastal.SA())


def test_a_table_to_zarr(command):
    Path("in.csv").write_text("# a title\nstation,SP,a/b,c\\d\n007,30,1,2\n长江,,3,4\n", "utf-8")
    command("in.csv", "-o", "out.zarr", "--only", "chlorinity")
    out = xr.open_zarr("out.zarr")
    assert out.station.values.tolist() == ["007", "长江"]
    assert (out.a_b.long_name, out.c_d.long_name, out.comment) == ("a/b", "c\\d", "# a title")
    assert_allclose(out.chlorinity, [30 / 1.80655, np.nan])


def test_only_a_store_is_replaced_by_a_store(grid, command):
    grid.to_zarr("in.zarr", group="a")
    Path("folder.zarr").mkdir()
    Path("file.zarr").touch()
    for target, message in [
        ("folder.zarr", "no Zarr store"),
        ("file.zarr", "no Zarr store"),
        ("in.zarr", "within the other"),
        ("in.zarr/a/out.zarr", "within the other"),
    ]:
        assert message in command("in.zarr/a", "-o", target, "--overwrite", fails=True).err
    grid.to_netcdf("in.nc")
    assert "--overwrite" in command("in.nc", "-o", "in.zarr", fails=True).err
    failing = "--t", "5", "--outside", "raise"
    command("in.nc", "-o", "in.zarr", "--overwrite", *failing, fails=True)
    assert "salt" in xr.open_zarr("in.zarr", group="a")
    command("in.nc", "-o", "in.zarr", "--overwrite")
    assert not Path("in.zarr/a").exists()


def test_a_fill_value_that_its_variable_cannot_hold_masks_nothing(command):
    with netCDF4.Dataset("in.nc", "w", format="NETCDF3_CLASSIC") as file:
        file.createDimension("x", 2)
        file.createVariable("SP", "f8", "x")[:] = 30
        file.createVariable("ice", "i2", "x")[:] = [0, 1]
        file["ice"].setncattr("XFillValue", np.float32(1e37))
    Path("in.nc").write_bytes(Path("in.nc").read_bytes().replace(b"XFill", b"_Fill"))
    for name, engine in (("out.nc", "netcdf4"), ("out.zarr", "zarr")):
        command("in.nc", "-o", name, "--only", "chlorinity")
        ice = xr.load_dataset(name, engine=engine).ice
        assert ice.values.tolist() == [0, 1]
        assert ice.original__FillValue == np.float32(1e37)


@pytest.mark.parametrize(("suffix", "engine"), [("nc", "netcdf4"), ("zarr", "zarr")])
def test_smaller_results(suffix, engine, command):
    ds = xr.Dataset({"SP": ("x", np.linspace(5, 35, 50_000))})
    ds.to_netcdf("in.nc")
    sizes = []
    for options in ([], ["--compress"], ["--compress", "--float32"]):
        path = Path(f"{len(options)}.{suffix}")
        command("in.nc", "-o", path, "--only", "chlorinity", *options)
        sizes.append(sum(each.stat().st_size for each in [path, *path.glob("*/**/*")]))
        out, dtype = xr.load_dataset(path, engine=engine), "f4" if "--float32" in options else "f8"
        assert_array_equal(out.SP, ds.SP, strict=True)
        assert_array_equal(out.chlorinity, gc.Cl_from_SP(ds.SP).astype(dtype), strict=True)
        assert out.chlorinity.units == "g/kg"
    assert sizes[0] > sizes[1] > sizes[2]


@pytest.mark.parametrize("key", ["_NCProperties", "NAME", "CLASS", "_Netcdf4Dimid"])
def test_attributes_that_netcdf4_reserves(key, grid, command):
    grid.to_netcdf("in.nc", format="NETCDF3_CLASSIC")
    with netCDF4.Dataset("in.nc", "a") as file:
        file.setncatts({key: "first", f"original_{key}": "second"})
        file["temp"].setncattr(key, 3)
    assert f"forbids the attribute {key!r}" in command("in.nc", "-o", "out.nc").out
    out = xr.load_dataset("out.nc")
    assert (out.attrs[f"original_{key}_"], out.attrs[f"original_{key}"]) == ("first", "second")
    assert out.temp.attrs[f"original_{key}"] == 3


@pytest.mark.parametrize(
    ("stated", "written"),
    [
        ("crs", "crs"),
        ("crs: lat lon", "crs: lat lon"),
        ("gone: lat lon crs:lon lat", "crs: lon lat"),
    ],
)
def test_grid_mapping(stated, written, grid, command):
    grid["crs"] = (), 0, {"grid_mapping_name": "latitude_longitude"}
    grid.salt.attrs["grid_mapping"] = stated
    grid.to_netcdf("in.nc")
    command("in.nc", "-o", "out.nc")
    assert xr.load_dataset("out.nc").SA.grid_mapping == written


def test_csv_keeps_what_is_no_column_in_comments(grid, command):
    grid.to_netcdf("in.nc")
    command("in.nc", "-o", "out.csv")
    out, text = pd.read_csv("out.csv", comment="#"), Path("out.csv").read_text("utf-8")
    assert_allclose(out.rho_coastal, xr.load_dataset("in.nc").coastal.rho().values.ravel())
    assert out.time.iloc[-1] == "2020-01-04"
    assert all(
        each in text for each in ("# :title = 长江", "# ship:values = α b", "# SA:units = g/kg")
    )


def test_csv_keeps_long_integers(command):
    ds = xr.Dataset({"SP": ("x", [30.0]), "id": ("x", [1700000000123456789])})
    ds.to_netcdf("in.nc", encoding={"id": {"_FillValue": -1}})
    command("in.nc", "-o", "out.csv", "--only", "chlorinity")
    assert ",1700000000123456789," in Path("out.csv").read_text("utf-8")


@pytest.mark.parametrize("form", ["csv", "nc"])
def test_csv_keeps_every_digit_and_runs_no_formula(form, command, monkeypatch):
    monkeypatch.setattr(to_csv, "_AT_ONCE", 2)
    notes = ["calm", "-1.5", "=1+1", " @a", "-2+3", "-", "no. #4", "+A1", "-1e-5"]
    kept = ["calm", "-1.5", "'=1+1", "'@a", "'-2+3", "-", "no. #4", "'+A1", "-1e-5"]
    table = pd.DataFrame({"SP": np.random.default_rng(0).uniform(5, 35, 9), "=note": notes})
    table.to_csv("in.csv", index=False)
    table.rename(columns={"=note": "note"}).to_xarray().to_netcdf("in.nc")
    command(f"in.{form}", "-o", "out.csv", "--only", "chlorinity")
    out = pd.read_csv("out.csv", comment="#", dtype=str)
    assert [cell.replace(" @", "@") for cell in out["'=note" if form == "csv" else "note"]] == kept
    assert_array_equal(list(map(float, out.SP)), table.SP)
    assert_array_equal(list(map(float, out.chlorinity)), gc.Cl_from_SP(table.SP))


def test_counts_add_up_over_chunks(grid, command, monkeypatch):
    monkeypatch.setattr(reading, "CHUNK", 16)
    grid.temp[:, 0, 0, :] = -999
    grid.temp[:, 1, 0, :2] = 5
    grid["mask_rho"] = "lat", [1, 1, 0]
    grid.to_netcdf("in.nc")
    out = command("in.nc").out
    for part in (
        "temp: 20 values set to NaN",
        "salt: 40 values masked as land",
        "surface_tension: 8 values extrapolated",
        "60 of 120 values",
        "kg/m^3",
    ):
        assert part in out
    assert list(Path().iterdir()) == [Path("in.nc")]


def test_options(command):
    xr.Dataset({"a": ("x", [10.0, 30.0]), "b": ("x", [68.0, 68.0], {"units": "degC"})}).to_netcdf(
        "in.nc"
    )
    inputs = "in.nc", "--SP", "a", "--t", "b", "--units", "b=degF", "--p", "50", "-o", "out.nc"
    assert "--estuary" in command(*inputs, fails=True).err
    command(*inputs, "--estuary", "baltic", "--method", "iapws")
    out = xr.load_dataset("out.nc")
    assert_allclose(out.rho, gc.rho_estuary([10, 30], 20, 50, estuary="baltic"))
    assert_allclose(out.surface_tension, gc.surface_tension([10, 30], 20, method="iapws"))
    command(*inputs, "--overwrite", "--only", "chlorinity")
    assert list(xr.load_dataset("out.nc")) == ["a", "b", "chlorinity"]
    command("in.nc", "--SA", "a", "--t", "-1.5", "--lon", "-30", "--lat", "-60", "-o", "SA.csv")
    assert "deltaSA" not in pd.read_csv("SA.csv", comment="#")


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ([], "give an input file"),
        (["none.nc"], "does not exist"),
        (["."], "no Zarr store"),
        (["cut.nc"], "cut short"),
        (["in.nc", "-o", "in.nc"], "--overwrite"),
        (["in.nc", "-o", "out.xlsx"], ".csv"),
        (["in.nc", "-o", "none/out.nc"], "folder"),
        (["in.nc", "--float32"], "--float32 is for netCDF and Zarr"),
        (["in.nc", "--compress", "-o", "out.csv"], "--compress is for netCDF and Zarr"),
        (["in.nc", "--plot", "out.bmp"], ".png"),
        (["in.nc", "--SP", "x"], "--SP 'x' names no variable"),
        (["in.nc", "--lon", "31", "--lat", "122"], "looks like a longitude"),
        (["in.nc", "--units", "temp"], "NAME=UNIT"),
        (["in.nc", "--units", "temp=m"], "use degC"),
        (["in.nc", "--estuary", "styx"], "neither"),
        (["in.nc", "--estuary", "changjang"], "try changjiang"),
        (["in.nc", "--method", "best"], "iapws"),
        (["in.nc", "--t", "5", "--outside", "raise", "-o", "out.nc"], "outside the range"),
    ],
)
def test_bad_input(args, message, grid, command):
    grid.to_netcdf("in.nc")
    Path("cut.nc").write_bytes(Path("in.nc").read_bytes()[:3000])
    assert message in command(*args, fails=True).err
    assert sorted(map(str, Path().iterdir())) == ["cut.nc", "in.nc"]


def test_a_classic_file_that_is_cut_short(command):
    xr.Dataset({"SP": ("x", np.full(500, 30.0))}).to_netcdf("in.nc", format="NETCDF3_CLASSIC")
    Path("in.nc").write_bytes(Path("in.nc").read_bytes()[:-16])
    assert "cut short" in command("in.nc", "--only", "chlorinity", fails=True).err


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_the_old_file(number, grid, command, monkeypatch):
    grid.to_netcdf("in.nc")
    Path("out.nc").write_text("old")
    store, signals = streaming.Summary.__setitem__, [number]

    def interrupted(*args):
        if signals:
            signal.raise_signal(signals.pop())
        store(*args)

    monkeypatch.setattr(streaming.Summary, "__setitem__", interrupted)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert "interrupted" in command("in.nc", "-o", "out.nc", "--overwrite", fails=True).err
    finally:
        signal.signal(signal.SIGINT, previous)
    assert Path("out.nc").read_text() == "old"


def test_progress_shows_on_a_terminal(grid, command, monkeypatch):
    terminal = type("Terminal", (io.StringIO,), {"isatty": lambda self: True})()
    grid.to_netcdf("in.nc")
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(streaming, "_QUIET_SECONDS", 0)
    command("in.nc", "-o", "out.nc")
    assert "100%" in terminal.getvalue()


def test_the_input_can_be_its_own_output(grid, command, monkeypatch):
    grid.to_netcdf("in.nc")
    opened, replace, in_use = _run.opened, Path.replace, []

    @contextmanager
    def watched(path, *args):
        with opened(path, *args) as source:
            in_use.append(path.resolve())
            yield source
        in_use.pop()

    def as_on_windows(draft, path):
        assert path not in in_use
        replace(draft, path)

    monkeypatch.setattr(_run, "opened", watched)
    monkeypatch.setattr(Path, "replace", as_on_windows)
    for _ in range(2):
        command("in.nc", "-o", "in.nc", "--overwrite")
    with netCDF4.Dataset("in.nc") as file:
        assert (file["rho_coastal"][:] == file["rho_coastal_coastal"][:]).all()


@pytest.mark.parametrize(
    ("select", "xlabel"),
    [
        (lambda ds: ds, "longitude"),
        (lambda ds: ds.isel(lon=0, lat=0), "σ₀"),
        (lambda ds: ds.isel(lon=0, lat=0, depth=0), "σ₀"),
        (lambda ds: ds.isel(lon=0, time=0), "distance"),
        (
            lambda ds: ds.isel(depth=0, time=0, lon=xr.DataArray([0, 4]), lat=xr.DataArray([0, 1])),
            "longitude",
        ),
    ],
    ids=["map", "profile", "series", "section", "track"],
)
def test_quick_look(select, xlabel, grid, command):
    select(grid).to_netcdf("in.nc")
    command("in.nc", "--plot", "look.svg")
    assert xlabel in Path("look.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("message", "reworded"),
    [
        ("give lon= and lat=, or p=0 (p=-1.5)", "give --lon and --lat, or --p 0 (--p -1.5)"),
        ("give units={'T  (°C)': 'deg F', 'a': 'K'}", "give --units 'T  (°C)=deg F' --units a=K"),
        ("qc='good', qc='good=1,2', mask=False", "--qc good, --qc good=1,2, --mask none"),
        ("sheet='Cast 1' or decimal=','", "--sheet 'Cast 1' or --decimal ,"),
        ("gsw's estuaries='world' or estuaries=()", "gsw's --estuary world or --estuary none"),
        ("SSC='tss' or C25=. It has 'depth=5'", "--SSC 'tss' or --C25. It has 'depth=5'"),
        ("run f(path, p=0) on a/t=5/b.nc, x=1", "run f(path, p=0) on a/t=5/b.nc, x=1"),
    ],
)
def test_keywords_read_as_options(message, reworded):
    assert in_options(message) == reworded


@pytest.mark.parametrize("name", ["ship's salt", 'a "b" $c', "a\\b", "-x", "µ\xa0x", "a=b"])
def test_a_fix_can_be_pasted_into_a_shell(name):
    fix = in_options(f"SP={name!r} units={{{name!r}: 'mS cm-1'}}")
    args = make_parser().parse_args(shlex.split(fix))
    assert (args.SP, args.units) == (name, [(name, "mS cm-1")])
