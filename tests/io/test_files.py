"""open_dataset, workbooks, gzip, and the files that are refused."""

import gzip
import zipfile
from datetime import datetime
from pathlib import Path

import gsw
import netCDF4
import numpy as np
import openpyxl
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import gsw_coastal as gc
from gsw_coastal._io import decoding

pytestmark = pytest.mark.usefixtures("command")  # for its empty folder

RHO = gsw.rho_t_exact(gsw.SA_from_SP(31.5, 5.125, -30.5, 40.25), 22.125, 5.125)
CAST = [["pressure", "temperature", "salinity"], [5.125, 22.125, 31.5]]
SITE = [["Latitude", 40.25], ["Longitude", -30.5]]
HERE = {"lon": -30.5, "lat": 40.25}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("book.xlsx")
    return "book.xlsx"


def text(content):
    Path("in.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return "in.csv"


def netcdf(time_units="days since 2020-01-01"):
    water = {name: ("time", [value]) for name, value in zip(*CAST, strict=True)}
    xr.Dataset(water, {"time": ("time", [1.5], {"units": time_units}), **HERE}).to_netcdf("in.nc")
    return "in.nc"


BOOKS = {
    "title and units": {
        "Cast": [["Cruise 12"], [], *SITE, [], CAST[0], ["bar", "°F", None], [0.5125, 71.825, 31.5]]
    },
    "away from the corner": {"Cast": [[], *([None, *row] for row in CAST)], "Site": SITE},
    "other sheets": {
        "Empty": [],
        "Read me": [["Salinity and temperature"], *SITE],
        "Stations": [["station", "depth"], [1, 40]],
        "Cast": CAST,
    },
    "units on another sheet": {
        "Metadata": [*SITE, [], ["Index", "Name", "Units"], [1, "pressure", "bar"]],
        "Data": [CAST[0], [0.5125, 22.125, 31.5]],
    },
    "a logger's settings": {
        "Logger": [*SITE, [], ["Serial"], [7], [], ["Mode"], ["fast"], [], CAST[0], [10.1, 15, 35]],
        "Data": CAST,
    },
    "a summary and the weather": {
        "Summary": [["", *CAST[0]], ["min", 1, 2, 3], ["max", 4, 5, 6]],
        "Weather": [["hour", "temperature"], [1, 12], [2, 13]],
        "Cast": [*SITE, *CAST],
    },
    "Ruskin": {
        "Metadata": [["File", "Ruskin"], *SITE],
        "Data": [
            ["Conductivity", "Temperature", "Temperature", "Sea pressure", "Salinity"],
            [45, 22.125, 21, 5.125, 31.5],
        ],
    },
    "numbers as text": {"Cast": [*SITE, CAST[0], [5.125, "22,1250", "31,5"]]},
    "dates and notes": {
        "Cast": [*SITE, ["time", "note", *CAST[0]], [datetime(2024, 6, 1), 'a,\n"b"', *CAST[1]]]
    },
}


@pytest.mark.parametrize("name", BOOKS)
def test_workbooks(name, command):
    path = workbook(**BOOKS[name])
    command(path, "-o", "out.csv")
    command("out.csv", "-o", "out.nc")
    out = xr.load_dataset("out.nc")
    found = [gc.open_dataset(path).coastal.rho(), out.rho, out.rho_coastal]
    assert_allclose(found, RHO, rtol=0, atol=1e-9)


def test_several_sheets_of_data(command):
    path = workbook(Site=SITE, May=[CAST[0], [1, 2, 3]], June=CAST)
    assert "('May', 'June'): choose one, as with --sheet" in command(path, fails=True).err
    assert "no sheet 'July'" in command(path, "--sheet", "July", fails=True).err
    for sheet in ("June", "june", 2):
        ds = gc.open_dataset(path, sheet=sheet)
        assert (ds.salinity.item(), ds.sheet) == (31.5, "June")
        assert "latitude" not in ds.attrs  # it may be May's


def test_a_merged_cell_holds_for_its_rows():
    rows = [["lat", *CAST[0]], [None, "bar", "°C"], [40.25, 1, 2, 3], *[[None, 4, 5, 6]] * 2]
    book = openpyxl.load_workbook(workbook(Notes=[], Cast=rows))
    for cells in ("A1:A2", "A3:A4"):
        book["Cast"].merge_cells(cells)
    book.save("book.xlsx")
    assert_array_equal(gc.open_dataset("book.xlsx").lat, [40.25, 40.25, np.nan])


def test_a_bad_cell_in_a_sheet(command):
    path = workbook(Cast=[*SITE, [], *CAST, [1, "warm", 30]])
    assert "sheet 'Cast', line 6: 'warm'" in command(path, fails=True).err


@pytest.mark.parametrize("make", [netcdf, lambda: workbook(Cast=[*SITE, *CAST])])
def test_gzip(make, command):
    Path("in.gz").write_bytes(gzip.compress(Path(make()).read_bytes()))
    command("in.gz", "-o", "out.nc")
    found = [gc.open_dataset("in.gz").coastal.rho(), xr.load_dataset("out.nc").rho]
    assert_allclose(found, RHO, rtol=0, atol=1e-9)


def test_the_limit_is_on_the_unpacked_size(monkeypatch):
    monkeypatch.setattr(decoding, "LIMIT", 20_000)
    rows = [CAST[0], *[CAST[1]] * 500]
    for path in (workbook(Cast=rows), text(gzip.compress(b"SP,t\n" + b"30,20\n" * 5000))):
        assert Path(path).stat().st_size < 20_000
        with pytest.raises(gc.InputError, match="too large once unpacked"):
            gc.open_dataset(path)


def test_a_far_cell_is_refused():
    book = openpyxl.Workbook()
    book.active["XFD1000000"] = 1
    book.save("far.xlsx")
    with pytest.raises(gc.InputError, match=r"too large.*column XFD"):
        gc.open_dataset("far.xlsx")


def test_deep_nesting_is_refused(command):
    with netCDF4.Dataset("deep.nc", "w") as group:
        for _ in range(1100):
            group = group.createGroup("g")
    Path("deep.zarr").mkdir()
    Path("deep.zarr/.zgroup").write_text('{"zarr_format": 2}')
    Path("deep.zarr/.zattrs").write_text('{"a":' + "[" * 100_000 + "]" * 100_000 + "}")
    for path in ("deep.nc", "deep.zarr"):
        assert "nested too deeply" in command(path, fails=True).err


@pytest.mark.parametrize(
    ("start", "message"),
    [
        (b"* Sea-Bird SBE 9\n    Bottle     Date  Sal00\n", "ctd.from_btl"),
        (b"* Sea-Bird SBE 9\n*END*\n0A1B2C3D4E5F0A1B\n", "Sea-Bird hex"),
        (b"* Sea-Bird SBE37\n*END*\n22.1, 4.5\n", "Sea-Bird file"),
        (b"* Sea-Bird\n# name 0 = prDM:\n# file_type = binary\n*END*\n\1", "to ASCII"),
        (b"*2020/01/01\n*IOS HEADER VERSION 2.0\n", "IOS format"),
        (b"SQLite format 3\0", "pyrsktools"),
        (b"\xa5\x05\x18\0", "Nortek"),
        (b"MATLAB 7.3 MAT-file", "MATLAB"),
        (b"dbd_label: DBD(dinkum_binary_data)file\n", "Slocum"),
        (b"<!DOCTYPE html>\n<p>1,2</p>", "web page"),
        (gzip.compress(b"ODF_HEADER,\n", mtime=0), "ODF"),
        (gzip.compress(b"SP,t\n30,20\n", mtime=0)[:-9], "cannot unpack"),
    ],
)
def test_other_formats_are_named(start, message):
    with pytest.raises(gc.InputError, match=message):
        gc.open_dataset(text(start))


def test_a_zip_is_no_workbook():
    with zipfile.ZipFile("in.zip", "w") as archive:
        archive.writestr("cast.csv", "SP,t\n30,20\n")
    with pytest.raises(gc.InputError, match="zip archive: unpack it"):
        gc.open_dataset("in.zip")


def test_netcdf_and_zarr_are_opened_as_xarray_opens_them():
    ds = gc.open_dataset(netcdf())
    assert ds.time[0] == np.datetime64("2020-01-02T12")
    assert_allclose(ds.coastal.rho(), RHO)
    ds.to_zarr("in.zarr", consolidated=False)
    lazy = gc.open_dataset(Path("in.zarr"), chunks={})
    assert lazy.salinity.chunks
    xr.testing.assert_equal(lazy, ds)


def test_times_that_are_no_dates_stay_numbers():
    with pytest.warns(gc.CoastalWarning, match="left as numbers"):
        assert gc.open_dataset(netcdf("months since 1955-01-01")).time == 1.5


def test_a_table_can_be_saved_as_netcdf():
    head = "/ship=Tern\nLat: 40 15.0 N\nA/B: 1\nA/B: 2\ntime,day,SP\nUTC,,psu\n"
    ds = gc.open_dataset(text(head + "2024-06-01T12:00+02:00,01/02/2024,30\n"))
    assert (ds.latitude, ds.ship, ds.day.item()) == (40.25, "Tern", "01/02/2024")
    assert ds.time[0] == np.datetime64("2024-06-01T10")
    ds.to_netcdf("out.nc")
    xr.testing.assert_identical(xr.load_dataset("out.nc"), ds)


def test_a_bad_cell_is_told():
    with pytest.warns(gc.CoastalWarning, match=r"line 3: '3O' in 'SP'.*1 of 2"):
        assert_array_equal(gc.open_dataset(text("SP,t\n31,20\n3O,20\n")).SP, [31, np.nan])
    with pytest.warns(gc.CoastalWarning, match="left as text"):
        assert gc.open_dataset(text("depth,SP,t\ntop,31,20\n")).depth.item() == "top"
    ds = gc.open_dataset(text("Wert,t\n31,20\n3O,20\n"))
    with pytest.raises((TypeError, ValueError), match="Wert"):
        ds.coastal.rho(SP="Wert", **HERE)


def test_an_argument_that_cannot_apply_is_an_error():
    table = text("SP,t\n30,20\n")
    for path, name, value in (
        (table, "sheet", 0),
        (table, "chunks", {}),
        (table, "decimal", ";"),
        (netcdf(), "decimal", ","),
        (workbook(Cast=CAST), "encoding", "gbk"),
    ):
        with pytest.raises((TypeError, ValueError), match=name):
            gc.open_dataset(path, **{name: value})
