"""How a file splits into cells depends on its shape alone."""

import csv

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import gsw_coastal as gc
from gsw_coastal._io.layout import find_layout
from gsw_coastal._io.table import read_table

WATER = {
    "pressure": [5.5, 1200.0, 12.25, 0.125],
    "temperature": [22.125, 4.5, -1.25, 18.0],
    "salinity": [31.5, 34.875, 7.0, 0.25],
}
PIECES = st.sampled_from(
    [*" ,;\t|\"'\n#%!*/-=", "  ", "1", "2.5", "3,5", "a", "m", "NA", "10:00", "é"]
)
TEXT = st.lists(PIECES, max_size=5).map("".join) | st.text(
    st.characters(categories="LNPSZ"), max_size=6
)


@st.composite
def tables(draw):
    """The water's columns in any order, among others with any names and any text."""
    rows = draw(st.integers(1, 4))
    table = pd.DataFrame({name: WATER[name][:rows] for name in draw(st.permutations(list(WATER)))})
    for number in range(draw(st.integers(0, 3))):
        cells = draw(st.lists(TEXT, min_size=rows, max_size=rows))
        table.insert(draw(st.integers(0, table.shape[1])), f"x{number}{draw(TEXT)}", cells)
    return table


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "table.txt"


@settings(max_examples=200)
@given(
    table=tables(),
    sep=st.sampled_from(",\t;| "),
    decimal=st.sampled_from(".,"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC, csv.QUOTE_ALL]),
    index=st.booleans(),
)
def test_any_table_that_pandas_writes(path, table, **options):
    table.to_csv(path, **options)
    assume(
        options["sep"] != " " or "\t" not in path.read_text("utf-8")
    )  # among spaces, a tab is one
    ds = gc.open_dataset(path)
    for name in WATER:
        assert_array_equal(ds[name], table[name])


@given(table=tables(), sep=st.sampled_from(",\t;| "))
def test_names_that_we_know_change_nothing(table, sep):
    text = table.to_csv(sep=sep, index=False)
    disguised = text.replace("pressure", "u").replace("temperature", "v").replace("salinity", "w")
    known, unknown = (find_layout(each.split("\n")) for each in (text, disguised))
    assert (known and (known.delimiter, known.start)) == (
        unknown and (unknown.delimiter, unknown.start)
    )


def test_a_space_in_a_name_does_not_make_up_for_a_missing_name(path):
    path.write_text("Depth\tWater Temperature\tSalinity\n1\t20.0\t30.0\t7.5\n5\t19.0\t31.0\t7.2\n")
    with pytest.raises(gc.InputError, match="do not match the 3 names"):
        gc.open_dataset(path)


@pytest.mark.parametrize("name", ["temperature", "Water Temperature", "Temp (degC)"])
@pytest.mark.parametrize("index", [True, False])
def test_a_table_that_pandas_prints(path, name, index):
    table = pd.DataFrame(WATER).rename(columns={"temperature": name})
    path.write_text(table.to_string(index=index))
    assert_array_equal(gc.open_dataset(path)[name], WATER["temperature"])


@pytest.mark.parametrize("sep", [" | ", ", ", "  "])
def test_a_unit_does_not_make_up_for_a_missing_name(path, sep):
    path.write_text("Sal (psu)~Temp~p\n0~30.5~20.5~1.5\n1~31.5~19.5~5.5\n".replace("~", sep))
    with pytest.raises(gc.InputError, match="do not match the 3 names"):
        gc.open_dataset(path)


@pytest.mark.parametrize(("row", "told"), [("5,31,19,", "fewer"), ("5,3,2,31,19,", "more")])
def test_a_cell_that_is_lost_or_added_before_an_empty_one(path, row, told):
    path.write_text(f"p,n,SP,t,note\n1,1,30,20,ok\n{row}\n9,3,32,18,calm\n")
    with pytest.warns(gc.AssumptionWarning, match=f"line 3: rows with {told} cells"):
        gc.open_dataset(path)


def test_both_ways_of_parsing_keep_every_digit(path):
    values = np.random.default_rng(0).uniform(0, 40, 2000)
    for decimal in ".,":
        table = pd.DataFrame({"salinity": values, "other": values})
        table.to_csv(path, sep=";", decimal=decimal)
        ds = gc.open_dataset(path)
        assert_array_equal([ds.salinity, ds.other], [values, values])


@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize(
    ("name", "cell", "expected"),
    [
        ("SP", "n/a", np.nan),
        ("SP", "−1", -1),
        ("p", "1 200", 1200),
        ("station", "007", "007"),
        ("other", "lost", "lost"),
    ],
)
def test_an_odd_cell_counts_wherever_it_lies(path, decimal, name, cell, expected):
    """A long table is judged by a sample, which misses this row."""
    values = np.arange(5000) / 8
    table = pd.DataFrame({"SP": values / 20, "p": values, "station": 1, "other": values})
    table = table.astype(str).map(lambda x: x.replace(".", decimal))
    table.loc[4321, name] = cell
    table.to_csv(path, sep=";", index=False)
    ds = gc.open_dataset(path)
    assert_array_equal(ds[name][4321], expected)
    assert_array_equal([ds.SP[:4321], ds.p[:4321]], [values[:4321] / 20, values[:4321]])


def test_a_late_decimal_comma_casts_doubt_on_points(path):
    path.write_text("p;SP\n" + "1.200;35\n" * 4321 + "1.200;34,5\n" + "1.200;35\n" * 678)
    ds = gc.open_dataset(path)
    assert (ds.p[0], ds.SP[4321]) == (1200, 34.5)


def test_a_clean_file_is_copied_by_line(path):
    path.write_text("SP\tt\tnote\n30.10\t20\ta b\n")
    assert read_table("", path.read_text(), (), None).lines == ["30.10,20,a b"]
