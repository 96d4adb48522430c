"""Formats with conventions of their own. The files here are made up, in the shape of real ones."""

import csv
from pathlib import Path

import gsw
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import gsw_coastal as gc

CASES = Path(__file__).parents[1] / "cases"
EXPECTED = list(csv.DictReader((CASES / "expected.tsv").read_text().splitlines(), delimiter="\t"))
# Where a file may be refused, or read with a note: what the command must then say.
REFUSED = {
    "seasun.TOB": "Sea & Sun",
    "dfo.ODF": "ODF",
    "underway.txt": "--p 0",
    "long_table.csv": "Pivot it",
    "depth_abbreviated.csv": "--depth 'PROF_NUM'",
    "solinst_level.csv": "may include the atmosphere",
    "pangaea_sediment.tab": "in the sediment",
}
NOTED = {"rbr_total_pressure.csv": "--p_abs", "negative_depth.csv": "above the surface"}
ADVICE = {
    "underway.txt": ("--p", 0),
    "rbr_total_pressure.csv": ("--p_abs", "Pressure"),
    "depth_abbreviated.csv": ("--depth", "PROF_NUM"),
    "negative_depth.csv": ("--z", "SensorDepth[m]"),
}


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_cases(case, command):
    name, arguments = case["file"], [CASES / case["file"], *case["arguments"].split()]
    assert case["or_else"] or name not in REFUSED | NOTED
    if name in REFUSED:
        assert REFUSED[name] in command(*arguments, fails=True).err
    elif name in NOTED:
        assert NOTED[name] in command(*arguments).out
    if name in ADVICE or name not in REFUSED:
        command(*arguments, *ADVICE.get(name, ()), "-o", "out.nc")
        rho = xr.load_dataset("out.nc").rho.values.ravel()
        assert_allclose(rho, np.array(case["rho"].split(), dtype=float), rtol=0, atol=1e-4)


def seabass(delimiter, name, box="40.25 40.25 -30.5 -30.5"):
    north, south, east, west = box.split()
    rows = ["5.5 22.125 31.5", "! a remark", "7 -99 31", "8 20 -1.0", "9 20 0.00", ""]
    return (
        f"/begin_header\n/north_latitude={north}[DEG]\n/south_latitude={south}[DEG]\n"
        f"/east_longitude={east}[DEG]\n/west_longitude={west}[DEG]\n/water_depth=900\n"
        f"/missing=-99.0\n/below_detection_limit=-1\n/above_detection_limit=0\n/delimiter={name}\n"
        "! 1 2 3\n/fields=pressure,Wt,sal\n/units=dbar,degreesC,PSU\n/end_header\n"
    ) + "\n".join(row if "!" in row else row.replace(" ", delimiter) for row in rows)


USGS = """\
# Data provided for site 01234567
#    TS_ID       Parameter Description
#    101         00010     Temperature, water, degrees Celsius
#    102         00480     Salinity, water, unfiltered, parts per thousand
#    103         00095     Specific conductance, water, unfiltered, microsiemens per centimeter
#
agency_cd|site_no|datetime|tz_cd|101_00010|101_00010_cd|102_00480|102_00480_cd|103_00095
5s|15s|20d|6s|14n|10s|14n|10s|14n
USGS|01234567|2024-06-01 00:00|EST|22.125|A|31.5|A:e|48300
USGS|01234567|2024-06-01 00:15|EST|Eqp|P|31|P|48000
USGS|01234567|2024-06-01 00:30|EST|20|P|***|P|48000
""".replace("|", "\t")
ODV = """\
//<Version>ODV Spreadsheet V4.6</Version>
//<MissingValueIndicators>-1 0</MissingValueIndicators>
Cruise:METAVAR:TEXT:4|Station|Type|Lon [degrees_east]|Lat [degrees_north]|\
Pressure [dbar]:PRIMARYVAR:DOUBLE|Temperature [degC]|Salinity [psu]|Note
Trip|1|C|-30.5|40.25|1|-1|31|calm
|||||5.5|22.125|31.5
//<History>a remark</History>
|2|C|||1|20|31|
|||||5|20|31|
""".replace("|", "\t")
HERE = "--lon", -30.5, "--lat", 40.25
# Each has one good row, and others that lack something: text, options, good row, pressure.
FORMATS = {
    "SeaBASS, commas": (seabass(",", "comma"), (), 0, 5.5),
    "SeaBASS, tabs": (seabass("\t", "tab"), (), 0, 5.5),
    "SeaBASS, spaces": (seabass("  ", "space"), (), 0, 5.5),
    "ODV": (ODV, (), 1, 5.5),
    "USGS RDB": (USGS, HERE, 0, 0),
    "TOA5": (
        '"TOA5","Pier","CR1000","1","Std.32"\n"TIMESTAMP","RECORD","Temp","Sal","Batt"\n'
        '"TS","RN","Deg F","","Volts"\n"","","Smp","Smp","Min"\n'
        '"2024-06-01 00:00:00",0,71.825,31.5,12\n"2024-06-01 00:15:00",1,"NAN",31,12\n',
        HERE,
        0,
        0,
    ),
    "TOA5, out of range": (
        "TOA5,Pier\nTIMESTAMP,RECORD,PTemp_C_Avg,Temp_Avg,Sal_Avg,Depth_Avg\n"
        "TS,RN,Deg C,Deg C,psu,m\n,,Avg,Avg,Avg,Avg\n"
        "2024-06-01 00:00,7998,30,22,31,7999\n2024-06-01 00:15,7999,30,22.125,31.5,0\n",
        HERE,
        1,
        0,
    ),
    "PANGAEA": (
        "/* DATA DESCRIPTION:\nEvent(s):\tA * LATITUDE: 40.25 * LONGITUDE: -30.5\n*/\n"
        "Press [dbar]\tBathy depth [m]\tTemp [°C] (CTD)\tSal (CTD)\tTTT [°C]\n"
        "5.5\t3500\t22.125\t31.5\t12\n6.5\t3500\t\t31.5\t12\n",
        (),
        0,
        5.5,
    ),
    "ODV, SeaDataNet": (
        "//SDN_parameter_mapping\n"
        "//<subject>SDN:LOCAL:one</subject><object>SDN:P01::TEMPST01</object>\n"
        "//<subject>SDN:LOCAL:two</subject><object>SDN:P01::PSALST01</object>\n"
        "Cruise\tStation\tType\tLongitude\tLatitude\tPRES [dbar]\tone [degC]\ttwo [Dmnless]\n"
        "CD 12\t7\t*\t+329.5\t+40.25\t1\t\t31\n\t\t\t\t\t5.5\t22.125\t31.5\n",
        (),
        1,
        5.5,
    ),
    "HOBO": (
        '"Plot Title: 1"\n'
        '"#","Date Time, GMT","Temp, °F (LGR S/N: 1)","Salinity, ppt (LGR S/N: 1)"\n'
        "1,06/01/24 10:00:00 AM,71.825,31.5\n2,06/01/24 10:16:00 AM,,\n",
        HERE,
        0,
        0,
    ),
    "a legend": ("# t: degF\n# p (bar)\np,t,SP\n0.55,71.825,31.5\n1,70,\n", HERE, 0, 5.5),
    "NDBC": (
        "#YY  MM DD hh mm  DEPTH   OTMP   SAL\n#yr  mo dy hr mn      m   degC   psu\n"
        "2024 06 01 00 00   99.0  20.00 31.00\n2024 06 01 01 00    0.0 22.125 31.50\n"
        "2024 06 01 02 00     MM     MM    MM\n",
        HERE,
        1,
        0,
    ),
    "NCCSV": (
        "*GLOBAL*,Conventions,NCCSV-1.2\ntemp,units,degree_F\ntemp,actual_range,1d,2d\n"
        "*END_METADATA*\ntemp,sal\n71.825,31.5\n70,\n*END_DATA*\n",
        HERE,
        0,
        0,
    ),
    "NCCSV, packed and with scalars": (
        '"*GLOBAL*",Conventions,NCCSV-1.2\nlat,*SCALAR*,40.25d\nlon,*SCALAR*,-30.5f\n'
        'a,standard_name,sea_water_pressure_due_to_sea_water\na,*SCALAR*,0.55d\n"a","units","bar"\n'
        "b,standard_name,sea_water_temperature\nb,scale_factor,0.125f\nb,add_offset,-10.0f\n"
        'b,missing_value,-8s\n"*END_METADATA*"\nb,sal\n257,31.5\n-8,30\n*END_DATA*\n',
        (),
        0,
        5.5,
    ),
    "Star-Oddi": (
        "#B\tCreated:\t01.06.2024\n##\tSeries\t0\tTemp(°C)\tclRed\t0\tTemp(°C)\t2\n"
        "##\tSeries\t1\tSalinity(psu)\tclGreen\t1\tSalinity(psu)\t2\n"
        "1\t01.06.2024 00:00:00\t22,125\t31,5\n2\t01.06.2024 00:10:00\t____\t31,0\n",
        HERE,
        0,
        0,
    ),
    "Star-Oddi, older": (
        "#0\tDate-time:\t1.6.2024\n#9\tChannel 1:\tTemperature(°C)\tTemp(°C)\t2\t1\n"
        "#10\tChannel 2:\tSalinity(psu)\tSal(psu)\t4\t2\n"
        "1 01.06.24 00:00:00 22.125 31.5\n2 01.06.24 00:10:00 20.0 ____\n",
        HERE,
        0,
        0,
    ),
    "a declared filler": ("# Missing value: -1\nt,SP\n22.125,31.5\n-1.0,31\n", HERE, 0, 0),
}


@pytest.fixture
def save(tmp_path):
    def write(text):
        (path := tmp_path / "in.txt").write_text(text, "utf-8")
        return path

    return write


@pytest.mark.parametrize("name", FORMATS)
def test_formats(name, command, save):
    text, options, good, p = FORMATS[name]
    command(save(text), "-o", "out.csv", *options)
    command("out.csv", "-o", "again.nc", *options)  # the output is as good an input
    out = xr.load_dataset("again.nc")
    expected = np.full(out.rho.size, np.nan)
    expected[good] = gsw.rho_t_exact(gsw.SA_from_SP(31.5, p, -30.5, 40.25), 22.125, p)
    assert out.rho.size > 1
    assert_allclose([out.rho, out.rho_coastal], [expected, expected], rtol=0, atol=1e-9)


def test_a_bounding_box_is_no_position(command, save):
    path = save(seabass(",", "comma", box="41 40 -30.5 -30.5"))
    assert "--lon and --lat" in command(path, fails=True).err


def test_only_odv_is_filled_down(save):
    plain = "Station\tlon\tSP\n1\t-30.5\t31\n\t\t32\n"
    assert_array_equal(gc.open_dataset(save(plain)).lon, [-30.5, np.nan])
    with pytest.warns(gc.AssumptionWarning, match="line 5: rows with fewer cells"):
        ds = gc.open_dataset(save(ODV))
    assert ds.Station.values.tolist() == [1, 1, 2, 2]
    assert ds.Note.values.tolist() == ["calm", "", "", ""]


def test_a_count_of_missing_values_is_no_filler(save):
    assert gc.open_dataset(save("# missing values: 3\nt,SP\n3,31\n")).t.item() == 3


def test_usgs_specific_conductance(command, save):
    command(save(USGS.replace("00480", "00300").replace("Salinity", "Oxygen")), "-o", "o.nc", *HERE)
    out = xr.load_dataset("o.nc")
    SP = gsw.SP_from_C(48.3 * (1 + 0.0191 * (22.125 - 25)), 22.125, 0)
    assert out.SA[0] == pytest.approx(gsw.SA_from_SP(SP, 0, -30.5, 40.25), abs=1e-9)
    assert out.site_no[0] == "01234567"


def test_the_extremes_of_a_day_are_not_taken_unasked(command, save):
    daily = USGS.replace("101_00010\t", "101_00010_00001\t")
    daily = daily.replace("00010     Temperature", "00010  00001  Temperature")
    assert (
        "--t" in command(save(daily.replace("Celsius", "Celsius (Maximum)")), *HERE, fails=True).err
    )


def test_a_temperature_from_another_level_is_not_taken_unasked(command, save):
    text = USGS.replace("Celsius", "Celsius, [UPPER]").replace("thousand", "thousand, [LOWER]")
    assert "--t" in command(save(text), *HERE, fails=True).err


def test_one_event_does_not_place_the_others(command, save):
    second = "\tB * LATITUDE START: 58.2 * LONGITUDE START: 20.0\n*/"
    text = FORMATS["PANGAEA"][0].replace("*/", second)
    assert "--lat" in command(save(text), fails=True).err


@pytest.mark.parametrize(
    "header", ["Water,Specific\nTemp,Conductivity", "Temp,Conductivity\n,at 25 °C"]
)
def test_every_row_of_a_header_counts(header, save):
    text = "".join(f",{line}\n" for line in f"{header}\n°C,mS/cm\n8,45".split("\n"))
    SP = gc.open_dataset(save(text)).coastal.SP(p=0)
    assert_allclose(SP, gsw.SP_from_C(45 * (1 + 0.0191 * (8 - 25)), 8, 0), rtol=1e-12)


def density(SP, t, p):
    return gsw.rho_t_exact(gsw.SA_from_SP(SP, p, -30.5, 40.25), t, p)


def test_usgs_sensor_depth_in_metres(save):
    text = USGS.replace("00095", "72148").replace("48300", "30").split("USGS\t01234567")
    ds = gc.open_dataset(save("USGS\t01234567".join(text[:2]).replace("Specific cond", "Depth")))
    expected = density(31.5, 22.125, gsw.p_from_z(-30, 40.25))
    assert_allclose(ds.coastal.rho(lon=-30.5, lat=40.25), expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("code", "value"),
    [
        ("TEMPS901", 9),
        ("TEMPS601", 9 * 1.00024),
        ("TEMPP681", 9 * 1.00024),
        ("POTMCV01", gsw.pt0_from_t(gsw.SA_from_SP(35, 3000, -30.5, 40.25), 9, 3000)),
        ("CDTAZZ01", None),
    ],
)
def test_a_seadatanet_code_outranks_the_name(code, value, save):
    text = (
        f"//<subject>SDN:LOCAL:Temperature</subject><object>SDN:P01::{code}</object>\n"
        "Cruise|Station|Type|Longitude|Latitude|PRES [dbar]|Temperature [degC]|PSAL\n"
        f"A|7|*|-30.5|40.25|3000|{value or 9}|35\n"
    )
    ds = gc.open_dataset(save(text.replace("|", "\t")))
    if value:
        assert_allclose(ds.coastal.rho(), density(35, 9, 3000), rtol=0, atol=1e-9)
    else:
        with pytest.raises(gc.MissingInputError, match="no temperature"):
            ds.coastal.rho()


def test_pangaea_says_what_its_short_names_mean(save):
    text = (
        "/* DATA DESCRIPTION:\nParameter(s):\tDEPTH, sediment/rock [m] (Depth) * GEOCODE\n"
        "\tTemperature, air [°C] (Temp) * PI: Someone (x)\n\tSalinity (Sal)\n*/\n"
        "Depth [m]\tTemp [°C] (at noon)\tSal\n1\t2\t3\n"
    )
    names = [each.long_name for each in gc.open_dataset(save(text)).values()]
    assert names == ["DEPTH, sediment/rock", "Temperature, air", "Salinity"]


def test_nccsv_attributes(save):
    text = (
        '*GLOBAL*,title,"A, B"\nship,*SCALAR*,Tern\nS,valid_range,0s,4000s\nS,scale_factor,0.01d\n'
        "S,ancillary_variables,ok\nok,flag_values,1b,4b\nok,flag_meanings,good bad\n"
        "*END_METADATA*\nS,ok\n3000,1\n3100,4\n"
    )
    ds = gc.open_dataset(save(text))
    assert (ds.title, ds.ship.values.tolist()) == ("A, B", ["Tern"] * 2)
    assert_array_equal(ds.S.valid_range, [0, 40])
    with pytest.warns(gc.CoastalWarning, match="not good"):
        assert_array_equal(ds.coastal.SP(qc="good"), [30, np.nan])


@pytest.mark.parametrize(
    ("last", "rows"),
    [
        ("SD,16,33\n", 3),
        ("SD,16,33\nLA,14,32\nSD,17,33\n", 5),
        ("MAX,16,33\nMAX,17,33\n", 4),
        ("Mean,14.5,33\nSD,0.7,0\n", 2),
        ("\nTotal_Records: 2", 2),
        ("Rows returned = 2,,\n", 2),
        ("NY 12,,\n", 3),
    ],
)
@pytest.mark.filterwarnings("ignore:.*below the table are kept as comments")
def test_a_footer_is_told_from_a_station(last, rows, save):
    assert gc.open_dataset(save(f"station,t,SP\nLA,15,33\nLA,14,33\n{last}")).t.size == rows


@pytest.mark.parametrize(
    ("legend", "t", "depth"),
    [
        ("% Depth: Depth of the sample [ft]", 36, 30.48),
        ("# Depth = depth in feet", 36, 30.48),
        ("# Temp = Water temperature, degrees Fahrenheit", 4 / 1.8, 100),
        ("% Temp: Temperature (IPTS-68) [degrees C]", 36 / 1.00024, 100),
        pytest.param(
            "# Depth: bottom at 400 (ft)",
            36,
            100,
            marks=pytest.mark.filterwarnings("ignore:'Depth' is read in metres"),
        ),
        ("# Depth: from the wire (approximate)", 36, 100),
    ],
)
def test_a_legend_may_describe_a_column_before_its_unit(tmp_path, legend, t, depth):
    (path := tmp_path / "cast.csv").write_text(f"{legend}\nDepth,Temp,Sal\n100,36,30\n")
    rho = gc.open_dataset(path).coastal.rho(estuary="none", lat=40)
    p = gsw.p_from_z(-depth, 40)
    assert_allclose(rho, gsw.rho_t_exact(gsw.SR_from_SP(30), t, p), rtol=0, atol=1e-9)


def test_a_plain_function_says_when_it_pairs_the_samples_of_a_ragged_array():
    ds = xr.Dataset({"S": ("Salinity_obs", [30, 35]), "T": ("Temperature_obs", [20, 15, 10])})
    with pytest.warns(gc.AssumptionWarning, match="'Salinity_obs' is paired with every"):
        assert gc.rho_estuary(ds.S, ds["T"]).shape == (2, 3)
