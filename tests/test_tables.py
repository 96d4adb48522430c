"""How a file splits into cells depends on its shape alone."""

import csv

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import gsw_coastal as gc
from gsw_coastal._io import columns, numbers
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


def test_both_ways_of_parsing_keep_every_digit(path):
    values = np.random.default_rng(0).uniform(0, 40, 2000)
    for decimal in ".,":
        table = pd.DataFrame({"salinity": values, "other": values})
        table.to_csv(path, sep=";", decimal=decimal)
        ds = gc.open_dataset(path)
        assert_allclose([ds.salinity, ds.other], [values, values], rtol=1e-14)


def test_a_clean_file_is_parsed_by_pandas_and_copied_by_line(path, monkeypatch):
    values = np.linspace(1, 30, 5000)
    pd.DataFrame({"SP": values, "t": values, "other": values}).to_csv(path, sep="\t", index=False)
    monkeypatch.setattr(columns, "_spellings", None)
    monkeypatch.setattr(numbers, "decimal_mark", None)
    assert (
        read_table("", path.read_text(), (), None).lines
        == path.read_text().replace("\t", ",").splitlines()[1:]
    )
