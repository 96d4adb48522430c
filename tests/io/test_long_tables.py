"""A table with one row for each parameter is refused, with a pivot that works when pasted."""

from pathlib import Path

import gsw
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import gsw_coastal as gc

pytestmark = pytest.mark.filterwarnings("ignore::gsw_coastal.CoastalWarning")
CASE = Path(__file__).parent.parent / "cases" / "long_table.csv"
# In no order, with a repeat, a third parameter, and a temperature that has no salinity.
PORTAL = """\
Result ID,Site,Depth (m),lat,lon,CharacteristicName,ResultMeasureValue,\
ResultMeasure/MeasureUnitCode,Method,Remark
1,A,6,38,-75,"Temperature, water",71.6,deg F,T1,
2,A,1,38,-75,Salinity,12,ppt,S1,windy
3,A,1,38,-75,pH,8.1,,P1,
4,A,6,38,-75,Salinity,18,ppt,S1,
5,A,1,38,-75,"Temperature, water",77,deg F,T1,
6,A,6,38,-75,Salinity,18,ppt,S1,
7,A,9,38,-75,"Temperature, water",60,deg F,T1,
"""
TIDY = "lat,lon,z,variable,value\n" + "".join(
    f"38,-75,{z},sal,{SP}\n38,-75,{z},temp,{t}\n" for z, SP, t in [(-1, 12, 25), (-6, 18, 22)]
)
FEET = "# depth: feet\nlat,lon,depth,variable,value\n" + "".join(
    f"38,-75,{z / 0.3048},sal,{SP}\n38,-75,{z / 0.3048},temp,{t}\n"
    for z, SP, t in [(1, 12, 25), (6, 18, 22)]
)
FLAGGED = "lat,lon,z,variable,value,Flag\n" + "".join(
    f"38,-75,{z},sal,{SP},{flag}\n38,-75,{z},temp,{t},1\n"
    for z, SP, t, flag in [(-1, 12, 25, 1), (-6, 18, 22, 2)]
)


def density(SP, t, depth, lon, lat):
    p = gsw.p_from_z(-np.asarray(depth), lat)
    return gsw.rho_t_exact(gsw.SA_from_SP(SP, p, lon, lat), t, p)


def follow(message, **names):
    exec(message.partition("repeats): ")[2], names)
    return gc.open_dataset("wide.csv")


@pytest.mark.parametrize(
    "text",
    [CASE.read_text(), PORTAL, TIDY, FEET, FLAGGED],
    ids=["case", "portal", "tidy", "feet", "flagged"],
)
def test_the_pivot_works_when_pasted(text, command):
    Path("it's long.csv").write_text(text)
    rho = follow(command("it's long.csv", fails=True).err).coastal.rho()
    expected = density([12, 18], [25, 22], [1, 6], -75, 38)
    assert_allclose(np.sort(rho.dropna("row")), expected, rtol=0, atol=1e-9)


def test_its_values_are_no_salinity_until_the_rows_are_chosen(command):
    assert "Pivot it" in command(CASE, "--SP", "MeasureValue", fails=True).err
    ds = gc.open_dataset(CASE)
    assert ds.sel(row=ds.Parameter == "SALINITY").coastal.SP(SP="MeasureValue").max() == 18


def test_a_dataframe(command):
    df = pd.read_csv(CASE, nrows=4)
    with pytest.raises(gc.InputError, match="Pivot it") as told:
        df.coastal.rho()
    assert follow(str(told.value), df=df).coastal.SP().values.tolist() == [12, 18]


def test_a_column_of_layers_makes_no_long_table():
    df = pd.DataFrame({"site": "A", "value": [30.0, 31], "layer": ["S", "B"]})
    assert df.coastal.SP(SP="value").max() == 31


def test_chesapeake_bay(ocean, command):
    wide = follow(command(ocean / "cbp_long.csv", fails=True).err)
    table = pd.read_csv(ocean / "cbp_long.csv", skipfooter=2, engine="python")
    keys = ["EventId", "Source", "Depth", "Layer", "SampleReplicateType", "Latitude", "Longitude"]
    SP, t = (table[table.Parameter == name] for name in ("SALINITY", "WTEMP"))
    both = SP.merge(t, on=keys)
    expected = density(
        both.MeasureValue_x, both.MeasureValue_y, both.Depth, both.Longitude, both.Latitude
    )
    assert_allclose(
        np.sort(wide.coastal.rho().dropna("row")), np.sort(expected.dropna()), rtol=0, atol=1e-9
    )
