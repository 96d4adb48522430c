"""Text as people save it gives the numbers of a clean file."""

import csv
import gzip
from pathlib import Path

import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from gsw_coastal._io import decoding

HEAD = "station,lon,lat,pressure,temperature,salinity\n"
ROWS = "007,-30.5,40.25,5.5,22.125,31.5\nA2,-30.5,40.25,1200,4.5,34.875\n"
CLEAN = HEAD + ROWS
CHINESE = "站位,经度,纬度,压力,温度(℃),盐度\n" + ROWS
LOCAL = "pressure,temperature,salinity\n5.5,22.125,31.5\n1200,4.5,34.875\n"
RHO = gsw.rho_t_exact(
    gsw.SA_from_SP([31.5, 34.875], [5.5, 1200], -30.5, 40.25), [22.125, 4.5], [5.5, 1200]
)

FORMS = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "damaged mark": "癤\ufffd" + CLEAN[8:].replace("007,", "").replace("A2,", ""),
    "Western mark": "ï»¿" + CLEAN[8:].replace("007,", "").replace("A2,", ""),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without mark": CHINESE.encode("utf-16-be"),
    "Latin-1": CLEAN.replace("temperature", "Temperature (°C)").encode("latin-1"),
    "a stray byte": CHINESE.encode().replace(b"A2", b"\xe9"),
    "NUL after a text": CLEAN.replace("A2", "A2\0"),
    "gzip": gzip.compress(CHINESE.encode("gbk")),
    "GBK": CHINESE.encode("gbk"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "spaces": "  " + CLEAN.replace(",", "   "),
    "spaces in names": CLEAN.replace(",", " ").replace("temperature", "temperature (deg C)"),
    "tabs and spaces": CLEAN.replace(",", "\t", 9).replace(",", " \t  "),
    "a space in a name and in a cell": "time\tlon\tlat\tp\tt\tSP\tChl a\n"
    "1 May\t-30.5\t40.25\t5.5\t22.125\t31.5\t1\n2 May\t-30.5\t40.25\t1200\t4.5\t34.875\t2\n",
    "the same, aligned": "time   lon    lat    p     t       SP      Chl a\n"
    "1 May  -30.5  40.25  5.5   22.125  31.5    1\n2 May  -30.5  40.25  1200  4.5     34.875  2\n",
    "commas in names": CLEAN.replace(",", ";").replace(".", ",").replace("sure", "sure, dbar"),
    "Markdown": "```\n|"
    + (HEAD + "--," * 5 + "--\n" + ROWS).replace(",", "|").replace("\n", "|\n|")[:-1]
    + "```\n",
    "groups above": "Where,,,What,,\n" + CLEAN,
    "rules": "=,=,=,=,=,=\n" + HEAD + "-,-,-,-,-,-\n" + ROWS,
    "a table of metadata": "ship,cruise,leg\nTern,12,3\n\n" + CLEAN,
    "a row commented out": CLEAN[8:].replace("007,", "#1,2,3,4,5\n").replace("A2,", ""),
    "totals": CLEAN + "Total,-61,80.5,1205.5,26.625,66.375\n",
    "statistics": CLEAN + "\nMean,-30.5,40.25,602.75,13.3,33.2\nSD,0,0,844.6,12.5,2.4\n",
    "R's row names": '"lon" "lat" "p" "t" "SP"\n"1" -30.5 40.25 5.5 22.125 31.5\n'
    '"2" -30.5 40.25 1200 4.5 34.875\n',
    "a header of two rows": ",,,,Air,,Water\nid,lon,lat,p,temperature,SP,temp\n"
    "A,-30.5,40.25,5.5,12,31.5,22.125\nB,-30.5,40.25,1200,13,34.875,4.5\n",
    "last words": CLEAN + "End of file\n",
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": '"'
    + CLEAN.replace(",", '","').replace(".", ",").replace("\n", '"\n"')[:-1],
    "thousands": CLEAN.replace("1200", '"1,200.0"'),
    "titles": "Salinity and temperature, cruise 12\n\n# by the ship, 2020\n" + CLEAN,
    "a comment as wide as the table": "# source = Ann, Bo, Cy, Di, Ed, Flo, Gus, Hal\n"
    + HEAD.replace("\n", ",n,n\n")
    + ROWS.replace("\n", ",1,2\n"),
    "padded title": "Cruise 12,,,,,\n,,,,,\n" + CLEAN,
    "commented header": "# made by savetxt\n# " + CLEAN.replace(",", " "),
    "units row": HEAD + ",degrees_east,degrees_north,[db],(deg C),1\n" + ROWS,
    "commented units": "#lon,lat,p,t,SP\n#deg,deg,bar,degC,psu\n-30.5,40.25,0.55,22.125,31.5\n"
    "-30.5,40.25,120,4.5,34.875\n",
    "units above": "deg deg bar degC -\nlon lat p t SP\n-30.5 40.25 0.55 22.125 31.5\n"
    "-30.5 40.25 120 4.5 34.875\n",
    "PANGAEA": "/* DATA\nCoverage:\tLATITUDE: 40.25 * LONGITUDE: -30.5\n*/\n" + LOCAL,
    "names": " Station , LON ,Lat,  PRESSURE,Temperature , SALINITY \n" + ROWS.replace(",", " , "),
    "blank rows": HEAD + "\n" + ROWS.replace("\n", "\n,,,,,\n \n"),
    "comments between": HEAD + '# first, "then\n' + ROWS.replace("\n", "\n# next\n"),
    "END_DATA": CLEAN + "END_DATA\nanything, at all\n",
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "no last newline": CLEAN.strip(),
    "line break in a cell": CLEAN.replace("A2", '"A\n\n2"'),
    "station like a comment": CLEAN.replace("A2", "#2"),
    "Unicode minus": CLEAN.replace("-", "−"),
    "degrees and minutes": CLEAN.replace("-30.5", "30°30'W"),
    "position in header": "CTD,2020\nLATITUDE =  40.25\nLONGITUDE = -30.5\nDEPTH = 4000\n" + LOCAL,
    "position in comments": "% Default latitude,32\n% Start latitude,40.25\n"
    "% Start longitude,-30.5\n" + LOCAL,
    "position after spaces": "*Lat 40.25\n*Lon 30 30.0 W\n" + LOCAL,
    "sections": "[Header]\nLatitude=40.25\nLongitude=-30.5\n[Metadata]\nColumns=p,t,SP\n"
    "Units=bar,degC,psu\n[Data]\n0.55,22.125,31.5\n120,4.5,34.875\n",
    "position on one line": "# Lat: 40 15.0 N, Lon: 30 30.0 W\n" + LOCAL,
}


def save(content, name="in.txt"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


@pytest.mark.parametrize("form", FORMS)
def test_same_numbers(form, command):
    command(save(FORMS[form]), "-o", "out.nc")
    assert_allclose(xr.load_dataset("out.nc").rho, RHO, rtol=0, atol=1e-10)
    # The output is as good an input.
    command("in.txt", "-o", "out.csv")
    command("out.csv", "-o", "again.nc")
    again = xr.load_dataset("again.nc")
    assert_allclose([again.rho, again.rho_coastal], [RHO, RHO], rtol=0, atol=1e-10)


@pytest.mark.parametrize(
    "fill", ["", "NaN", "NA", "n/a", "#N/A", "-", "-999", "-9", "99.999", "9.97e36"]
)
def test_fill_values(fill, command):
    command(save(CLEAN.replace("22.125", fill)), "-o", "out.csv")
    out = pd.read_csv("out.csv", keep_default_na=False, dtype=str)
    assert out.temperature[0] == fill
    assert (out.rho[0], float(out.rho[1])) == ("", pytest.approx(RHO[1]))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "title\n\n" + CLEAN.replace("4.5,", "4.5x,"),
            "line 5: '4.5x' in 'temperature' is not a number",
        ),
        (CLEAN.replace("007", '"0\n7"').replace("34.875", "bad"), "line 4: 'bad'"),
        (CLEAN.replace("31.5", "oops"), "line 2: 'oops'"),
        (CLEAN.replace("4.5,", "4,5,"), "line 3: its cells do not match"),
        (CLEAN.replace(",", " ").replace(" 1200", ""), "line 3: its cells do not match"),
        (CLEAN.replace(",1200", ""), "line 3: its cells do not match"),
        (CLEAN.replace("A2", '"A2'), "quotation mark"),
        ("lon;lat;p;t;SP\n1;2;1,200;4;35\n", "line 2: '1,200' in 'p' may have a decimal comma"),
        (LOCAL, "give --lon and --lat"),
        ("# lat = 1\n# lon = 1\n" + LOCAL + "# lat = 9\n5,5,35\n", "no latitude"),
        ("Station,A,B\nLatitude,31,58\nLongitude,122,20\n" + LOCAL, "give --lon and --lat"),
        (LOCAL + "Station B\nLatitude,58\n" + LOCAL, "line 6 has words in every column"),
        ("Logger 7\nMode\tfast\tP1\nTare\tx\ty\tz\n1\t2\t3\n4\t5\t6\n", "Line 3 is taken"),
        (HEAD, "no rows"),
        (CLEAN + CLEAN + ROWS, "line 4 has words in every column"),
        ("", "empty"),
        (ROWS, "no table"),
        ("a,b\n1,2\n", "no salinity: name it with --SP"),
        (CLEAN.replace("station", "salinity"), "several variables"),
        ("* Sea-Bird SBE 9 Data File:\n# name 0 = prDM: Pressure\n*END*\n1 2\n", "do not match"),
        (b"PK\x03\x04...", "save it as CSV"),
        (bytes(range(256)), "not netCDF, Zarr or delimited text"),
    ],
)
def test_bad_text(content, message, command):
    assert message in command(save(content), "-o", "out.csv", fails=True).err
    assert not Path("out.csv").exists()


def test_a_bad_cell_counts_only_in_a_column_that_is_used(command):
    command(save(CLEAN.replace("station", "depth")), "-o", "out.nc")
    assert xr.load_dataset("out.nc").depth.values.tolist() == ["007", "A2"]


def test_options_settle_what_is_ambiguous(command):
    save("Läge;lat;p;t;Wert\n1;2;1,200;4;35\n".encode("cp850"))
    options = "--encoding", "cp850", "--lon", "läge", "--SP", "wert", "--overwrite"
    for mark, p in ((".", 1200), (",", 1.2)):
        command("in.txt", "-o", "out.nc", "--decimal", mark, *options)
        assert xr.load_dataset("out.nc").p.item() == p


def test_the_size_limit(command):
    with Path("in.txt").open("wb") as file:
        file.truncate(decoding.LIMIT + 1)
    assert "limit for text is 100 MB" in command("in.txt", fails=True).err


def test_cells_come_through_and_formulas_stay_text(command):
    cells = ["007", "=1+1", "+SUM(A1)", "-2+3", "@x", "-5", 'a, "b"', "1.10"]
    with Path("in.csv").open("w", newline="") as file:
        file.write("Title,=cmd()\n")
        csv.writer(file).writerows(
            [["=note", "SP", "t", "rho"], *([c, "30.00", "+20", "1"] for c in cells)]
        )
    command("in.csv", "-o", "out.csv", "--estuary", "none")
    lines = Path("out.csv").read_text("utf-8").splitlines()
    assert lines[0] == "# Title,'=cmd()"
    header, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    assert header[:4] == ["'=note", "SP", "t", "rho"]
    assert "rho_coastal" in header
    guarded = ["007", "'=1+1", "'+SUM(A1)", "'-2+3", "'@x", "-5", 'a, "b"', "1.10"]
    assert [row[:4] for row in rows] == [[c, "30.00", "+20", "1"] for c in guarded]


def test_rows_after_the_end_are_reported(command):
    assert "but not read: 2" in command(save(CLEAN + "END_DATA\n" + ROWS)).out


def test_rows_above_the_header_are_reported(command):
    first = "station,lon,lat,salinity,pressure,temperature\nA,-30,40,31,5,22\n"
    assert "line 2: lines of numbers above" in command(save(first + CLEAN)).out


def test_short_rows_are_reported(command):
    out = command(save(CLEAN.replace("ity", "ity,oxygen").replace("31.5", "31.5,200"))).out
    assert "line 3: rows with fewer cells" in out


def test_labels_come_through(command):
    save("Station #,id,land,SP,t\n#1,1.10,NA,30,20\n#2,1.1,NA,,20\nSt#3,2,NA,30,20\n")
    out = command("in.txt", "-o", "out.csv", "--estuary", "none").out
    assert "SP: 1 value missing" in out
    assert pd.read_csv("out.csv", comment="#")["Station #"].tolist() == ["#1", "#2", "St#3"]
    command("out.csv", "-o", "out.nc", "--estuary", "none")
    ds = xr.load_dataset("out.nc")
    assert [ds.id.values.tolist(), ds.land.values.tolist()] == [["1.10", "1.1", "2"], ["NA"] * 3]


def test_odd_column_names_reach_netcdf(command):
    command(
        save("SP,t,O2 (ml/l),,id,id,row\n30,20,5.5,x,007,12345678901234567890,1\n"),
        "-o",
        "out.nc",
        "--estuary",
        "none",
    )
    out = xr.load_dataset("out.nc")
    assert out["O2 (ml_l)"].attrs["long_name"] == "O2 (ml/l)"
    assert [out[name].item() for name in ("column_4", "id", "id.1")] == [
        "x",
        "007",
        "12345678901234567890",
    ]
    assert np.isfinite(out.rho).all()
