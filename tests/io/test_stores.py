"""Damaged netCDF and Zarr, and what the command leaves on the disk."""

import os
import shutil
import signal
import stat
from pathlib import Path
from types import SimpleNamespace

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from compare import assert_nothing_lost
from numpy.testing import assert_array_equal

import gsw_coastal as gc
from gsw_coastal._io import streaming
from gsw_coastal.cli import _messages

pytestmark = [pytest.mark.usefixtures("command"), pytest.mark.filterwarnings("ignore:::zarr")]
CHLORINITY = "--only", "chlorinity"
FORMS = "NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"


def random_netcdf(rng, form):
    """Variables of any type and shape, none of whose bytes is 0, and spare room in the header."""
    with netCDF4.Dataset("in.nc", "w", format=form) as file:
        file.spare = "x" * rng.integers(200)
        file.createDimension("time", None)
        file.createDimension("x", rng.integers(1, 6))
        records = rng.integers(1, 9)
        for number in range(rng.integers(1, 5)):
            dims = [("time",), ("time", "x"), ("x",), ()][rng.integers(4)]
            dtype = np.dtype(rng.choice(["i1", "i2", "i4", "f4", "f8"]))
            shape = [records if dim == "time" else len(file.dimensions["x"]) for dim in dims]
            raw = rng.integers(1, 100, int(np.prod(shape)) * dtype.itemsize, "u1")
            file.createVariable(f"v{number}", dtype, dims)[...] = raw.view(dtype).reshape(shape)
            file[f"v{number}"].note = "é" * rng.integers(1, 5)
        del file.spare
    return Path("in.nc").read_bytes()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("seed", range(6))
def test_cutting_netcdf_anywhere_is_refused_or_harmless(form, seed):
    rng = np.random.default_rng(seed)
    raw = random_netcdf(rng, form)
    with gc.open_dataset("in.nc") as whole:
        for size in {*rng.integers(len(raw), size=25), *range(len(raw) - 9, len(raw))}:
            (path := Path(f"{size}.nc")).write_bytes(raw[:size])
            try:
                cut = gc.open_dataset(path)
            except gc.InputError:
                continue
            with cut:
                xr.testing.assert_identical(cut, whole)


@pytest.mark.parametrize("origin", ["in.nc", "in.csv"])
def test_a_lost_chunk_is_refused(origin, command):
    xr.Dataset({"SP": ("x", [30.0, 31])}).to_netcdf("in.nc", encoding={"SP": {"_FillValue": None}})
    Path("in.csv").write_text("SP,n\n30,1\n31,2\n")
    command(origin, "-o", "out.zarr", *CHLORINITY)
    command("out.zarr", "-o", "copy.zarr", *CHLORINITY)
    for store in ("out.zarr", "copy.zarr"):
        Path(store, "SP", "0").unlink()
        assert "lost chunks of 'SP'" in command(store, *CHLORINITY, fails=True).err


def test_others_may_leave_out_chunks_of_zeros(command):
    Path("in.csv").write_text("SP,n\n30,0\n31,0\n")
    command("in.csv", "-o", "out.zarr", *CHLORINITY)
    gc.open_dataset("out.zarr").to_zarr("theirs.zarr", zarr_format=2, write_empty_chunks=False)
    assert_array_equal(gc.open_dataset("theirs.zarr").n, 0)


def test_characters_come_back_from_zarr(command):
    with netCDF4.Dataset("in.nc", "w") as file:
        file.createDimension("x", 2)
        file.createDimension("letters", 3)
        file.createVariable("SP", "f8", "x")[:] = 30
        file.createVariable("SP_QC", "S1", "x")[:] = [b"1", b"4"]
        file.createVariable("ship", "S1", "letters")[:] = [b"a", b"b", b"c"]
    command("in.nc", "-o", "out.zarr", *CHLORINITY)
    command("out.zarr", "-o", "back.nc", *CHLORINITY)
    assert_nothing_lost("in.nc", "back.nc")


def test_every_type_of_zarr_reaches_netcdf(command):
    values = {
        "SP": [30.0, 31],
        "wet": [True, False],
        "bytes": np.array([b"ab", b"c"]),
        "text": ["长江", ""],
        "time": np.array(["2020-01-01", "2020-01-02T06"], "M8[ns]"),
    }
    ds = xr.Dataset({name: ("x", each) for name, each in values.items()} | {"ship": "Tern"})
    ds.to_zarr("in.zarr")
    command("in.zarr", "-o", "out.nc", *CHLORINITY)
    xr.testing.assert_equal(xr.load_dataset("out.nc")[list(ds)], ds)


def test_integers_with_a_fill_value_stay_whole_in_csv(command):
    ds = xr.Dataset({"SP": ("x", [30.0, 31]), "id": ("x", [2000000001, np.nan])})
    ds.to_netcdf("in.nc", encoding={"id": {"dtype": "i4", "_FillValue": -1}})
    command("in.nc", "-o", "out.csv", *CHLORINITY)
    out = pd.read_csv("out.csv", comment="#", dtype=str, keep_default_na=False)
    assert out.id.tolist() == ["2000000001", ""]


def test_too_many_columns(command):
    Path("in.csv").write_text("SP" + ",a" * 20_000 + ("\n30" + ",1" * 20_000) * 3)
    assert "20,001 columns, and the limit is 20,000" in command("in.csv", fails=True).err


@pytest.mark.parametrize(
    "options", ["-o o.csv", "-o o.nc", "--plot o.png", "--bin 1", "--by cast --only Nsquared"]
)
def test_no_step_scans_all_columns_for_each_column(options, command, monkeypatch):
    """``ds[name]`` does, and so does xarray's writer: at the limit that would take minutes."""
    pytest.importorskip("matplotlib")
    casts = {"SP": [10, 20, 30], "temp": 20, "pres": [1, 2, 3], "lon": 122, "lat": 31, "cast": 1}
    pd.DataFrame(casts | {f"c{i}": [0.5, 1.5, 2.5] for i in range(300)}).to_csv("in.csv")
    asked, look_up = [], xr.Dataset.__getitem__
    monkeypatch.setattr(xr.Dataset, "__getitem__", lambda *x: asked.append(x[1]) or look_up(*x))
    monkeypatch.delattr(xr.Dataset, "to_netcdf")
    command("in.csv", *options.split())
    assert len(asked) < 300


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
@pytest.mark.parametrize(("name", "mode"), [("o.csv", 0o600), ("o.nc", 0o664), ("o.zarr", 0o700)])
def test_overwriting_keeps_the_mode(name, mode, command):
    Path("in.csv").write_text("SP,n\n30,1\n")
    command("in.csv", "-o", name, *CHLORINITY)
    Path(name).chmod(mode)
    command("in.csv", "-o", name, "--overwrite", *CHLORINITY)
    assert stat.S_IMODE(Path(name).stat().st_mode) == mode


def test_a_folder_that_cannot_be_written(command, monkeypatch):
    def refuse(*_):  # chmod would not stop root
        raise PermissionError(13, "Permission denied")

    Path("in.csv").write_text("SP,n\n30,1\n")
    monkeypatch.setattr(Path, "mkdir", refuse)
    told = command("in.csv", "-o", "out.csv", *CHLORINITY, fails=True).err
    assert f"cannot write in the folder {Path.cwd()} (Permission denied)" in told


def test_ctrl_c_while_the_draft_is_removed(command, monkeypatch):
    remove, presses = shutil.rmtree, [KeyboardInterrupt] * 2

    def interrupted(*args, **options):
        if presses:
            raise presses.pop()
        remove(*args, **options)

    Path("in.csv").write_text("SP,n\n30,1\n")
    monkeypatch.setattr(shutil, "rmtree", interrupted)
    assert "interrupted" in command("in.csv", "-o", "out.csv", *CHLORINITY, fails=True).err
    assert sorted(map(str, Path().iterdir())) == ["in.csv", "out.csv"]


def test_a_second_ctrl_c_waits_for_the_workers(command, monkeypatch):
    waited = []

    def press(*_, **__):
        signal.raise_signal(signal.SIGINT)
        waited.append(True)

    xr.Dataset({"SP": ("x", [30.0])}).to_netcdf("in.nc")
    monkeypatch.setattr("dask.array.store", press)
    monkeypatch.setattr(streaming.ThreadPoolExecutor, "shutdown", press)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert "interrupted" in command("in.nc", "-o", "out.nc", *CHLORINITY, fails=True).err
        assert (waited, signal.getsignal(signal.SIGINT)) == ([True], signal.default_int_handler)
    finally:
        signal.signal(signal.SIGINT, previous)


def test_advice_is_quoted_for_windows(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(_messages, "sys", SimpleNamespace(platform="win32"))
        told = _messages.in_options("""SP='salt' t='a "b" c' units={'T': 'deg F'} qc='good'""")
    assert told == '--SP "salt" --t "a ""b"" c" --units "T=deg F" --qc good'
