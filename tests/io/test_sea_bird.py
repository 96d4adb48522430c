"""Sea-Bird's .cnv files. Those here are made up, in the shape of real ones."""

import gzip
from pathlib import Path

import gsw
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import gsw_coastal as gc

pytestmark = pytest.mark.usefixtures("command")  # for its empty folder

NMEA = "* NMEA Latitude = 40 15.00 N", "* NMEA Longitude = 030 30.00 W"
START = "# start_time = Apr 01 2011 07:26:35 [NMEA time, header]"
P = {"prDM: Pressure, Digiquartz [db]": [5.5, 60]}
T = {"t090C: Temperature [ITS-90, deg C]": [22.125, 9]}
S = {"sal00: Salinity, Practical [PSU]": [31.5, 34]}
p, t, SP = (np.array(*each.values()) for each in (P, T, S))
C = gsw.C_from_SP(SP, t, p)


def rho(lon=-30.5, lat=40.25):
    return gsw.rho_t_exact(gsw.SA_from_SP(SP, p, lon, lat), t, p)


def cnv(channels, header=(*NMEA, START), name="cast.cnv"):
    """Write a file with cells of 11 characters, which touch where a number fills one."""
    names = [f"# name {i} = {each}" for i, each in enumerate(channels)]
    rows = zip(*channels.values(), strict=True)
    cells = [[x if isinstance(x, str) else f"{x:.9f}"[:11].rstrip("0") for x in r] for r in rows]
    lines = ["* Sea-Bird SBE 9 Data File:", *header, *names, "# bad_flag = -9.990e-29", "*END*"]
    lines += ["".join(cell.rjust(11) for cell in row) for row in cells]
    Path(name).write_bytes("\r\n".join([*lines, ""]).encode("latin-1"))
    return name


CHANNELS = {
    "plain": P | T | S,
    "psi": {"prDE: Pressure, Digiquartz [psi]": p / 0.689475729} | T | S,
    "depth": {"depSM: Depth [salt water, m], lat = 40.25": -gsw.z_from_p(p, 40.25)} | T | S,
    "feet": {"depSF: Depth [salt water, ft]": -gsw.z_from_p(p, 40.25) / 0.3048} | T | S,
    "IPTS-68": P | {"t068C: Temperature [ITS-68, deg C]": t * 1.00024} | S,
    "Fahrenheit": P | {"tv290F: Temperature [ITS-90, deg F]": t * 1.8 + 32} | S,
    "old names": {"pr: pressure [db]": p, "t068: temperature, IPTS-68 [deg C]": t * 1.00024} | S,
    "S/m": P | T | {"c0S/m: Conductivity [S/m]": C / 10},
    "cells that touch": P
    | T
    | {"c0uS/cm: Conductivity [uS/cm]": C * 1000, "v0:": ["-1000.12345", 2]},
    "second sensors": {
        "t190C: Temperature, 2 [ITS-90, deg C]": t + 1,
        "sal11: Salinity, Practical, 2 [PSU]": SP + 1,
        "sigma-é00: Density [sigma-theta, Kg/m^3]": [21, 26],
        "altM: Altimeter [m]": [99, 3],
    }
    | P
    | T
    | S,
}


@pytest.mark.parametrize("name", CHANNELS)
def test_channels(name, command):
    assert "arithmetic" not in command(cnv(CHANNELS[name]), "-o", "out.csv").out
    command("out.csv", "-o", "out.nc")  # the output is as good an input
    Path("cast.gz").write_bytes(gzip.compress(Path("cast.cnv").read_bytes()))
    out = xr.load_dataset("out.nc")
    found = [out.rho, out.rho_coastal, gc.open_dataset("cast.gz").coastal.rho()]
    assert_allclose(found, [rho()] * 3, rtol=0, atol=1e-7)


def test_attributes():
    ds = gc.open_dataset(cnv(CHANNELS["IPTS-68"], ["** Station: 18", '#   <Sensor id="1" >']))
    assert ds.t068C.attrs == {
        "long_name": "Temperature",
        "units": "degC",
        "reference_scale": "IPTS-68",
    }
    assert ds.attrs == {"Station": "18", "bad_flag": "-9.990e-29"}


@pytest.mark.parametrize(
    ("header", "channels"),
    [
        (["** Latitude:  N40 15.000", "** Longitude: w30 30.000"], {}),
        (
            [
                *("* NMEA Latitude = 00 00.00 N", "* NMEA Longitude = 000 00.00 E"),
                *("** Latitude: 40 15.00 N", "** Longitude: 030 30.00 W"),
            ],
            {},
        ),
        ([*NMEA, "** Latitude:", "** Longitude: 30 30"], {}),
        (
            ["* NMEA Latitude = 10 00.00 N", "* NMEA Longitude = 150 00.00 W"],
            {"latitude: Latitude [deg]": [40.25] * 2, "longitude: Longitude [deg]": [-30.5] * 2},
        ),
    ],
    ids=["typed", "a GPS with no fix", "the GPS's comes first", "each scan's comes first"],
)
def test_position(header, channels):
    ds = gc.open_dataset(cnv(P | T | S | channels, header))
    assert_allclose(ds.coastal.rho(), rho(), rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("channel", "expected"),
    [
        ({}, ["07:26:35", "07:26:35"]),
        ({"timeS: Time, Elapsed [seconds]": [0, 60.25]}, ["07:26:35", "07:27:35.25"]),
        ({"timeJ: Julian Days": [91.5, 91.75]}, ["12:00", "18:00"]),
        ({"timeK: Time, Instrument [seconds]": [354931200, 354931260]}, ["00:00", "00:01"]),
    ],
)
def test_time(channel, expected):
    ds = gc.open_dataset(cnv(P | T | S | channel))
    assert_array_equal(ds.time, [np.datetime64(f"2011-04-01T{each}") for each in expected])
    assert (ds.start_time == np.datetime64("2011-04-01T07:26:35")).all()


def test_an_unlikely_year_gives_no_time():
    assert "time" not in gc.open_dataset(cnv(P | T | S, ["# start_time = May 10 107 16:11:52"]))


def test_the_bad_flag():
    bad = "-9.990e-29"
    ds = gc.open_dataset(cnv(P | T | S | {"v0: Voltage 0": [bad, 2], "flag: flag": [0, bad]}))
    assert_array_equal(ds.v0, [np.nan, 2])
    assert_allclose(ds.coastal.rho(), rho())
    with pytest.warns(gc.CoastalWarning, match="not good"):
        assert_allclose(ds.coastal.rho(qc="good"), [rho()[0], np.nan])


def test_a_file_that_is_cut_short():
    path = Path(cnv(P | T | S, ["# nvalues = 3   "]))
    with pytest.warns(gc.CoastalWarning, match="counts 3 scans, but the file has only 2"):
        gc.open_dataset(path)
    whole = path.read_bytes()
    for lost in (4, 15):  # a salinity of 34 becomes 3, or goes
        path.write_bytes(whole[:-lost])
        with pytest.raises(gc.InputError, match="line 9 is cut short"):
            gc.open_dataset(path)
