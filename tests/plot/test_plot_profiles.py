"""Sections, profile panels and T–S diagrams put each value where it belongs."""

import gsw
import matplotlib.dates as mdates
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import gsw_coastal as gc

LAT, DEPTH = 45.0, np.array([0, 5, 10, 20, 40.0])
LON = np.array([-30, -29.9, -29.7, -29.6])
KM = np.r_[0, gsw.distance(LON, np.full(4, LAT)).cumsum() / 1000]
P = gsw.p_from_z(-DEPTH, LAT)


def salinity(km, depth):
    return 30 + km / 20 + depth / 10


SP = salinity(KM[:, None], DEPTH)
SA = gsw.SA_from_SP(SP, P, LON[:, None], LAT)
CT = gsw.CT_from_t(SA, 15, P)


@pytest.fixture
def line():
    """Four stations on a slope. Salinity is linear in distance and depth."""
    salt = np.where(DEPTH <= [[10], [20], [40], [40]], SP, np.nan)
    return xr.Dataset(
        {"salinity": (("station", "depth"), salt), "temperature": 15.0},
        {
            "depth": DEPTH,
            "station": list("ABCD"),
            "lon": ("station", LON),
            "lat": LAT,
            "time": ("station", pd.date_range("2020-08-01", periods=4)),
        },
    )


@pytest.fixture
def table(line):
    return line.to_dataframe(["station", "depth"]).dropna().reset_index()


def bands(ax):
    """The limits of each colour, with the corners of the area that has it."""
    filled = ax.collections[0]
    paths = filled.get_paths()[filled.extend in ("min", "both") :]
    for low, high, path in zip(filled.levels, filled.levels[1:], paths, strict=False):
        if len(path):
            yield low, high, *path.vertices.T


def stations(ax):
    return next(each for each in ax.lines if each.get_label() == "_stations").get_xdata()


FORMS = {
    "grid": lambda line, table: (line, {}),
    "lazy, bottom first": lambda line, table: (line.isel(depth=slice(None, None, -1)).chunk(2), {}),
    "transposed, with units": lambda line, table: (line.transpose().coastal.quantify(), {}),
    "table": lambda line, table: (table, {"by": "station"}),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_section_has_its_colours_and_isopycnals_in_place(form, line, table):
    data, options = form(line, table)
    ax = gc.plot.section(data, isopycnals=[23, 24], **options)
    assert_allclose(stations(ax), KM)
    assert ax.get_xlabel() == "distance (km) from 45.00°N, 30.00°W"
    assert ax.get_ylim()[0] > 40 > ax.get_ylim()[1] == 0
    assert len(list(bands(ax))) > 10
    for low, high, km, depth in bands(ax):
        assert (abs(salinity(km, depth) - (low + high) / 2) < (high - low) / 2 + 1e-6).all()
    for level, path in zip([23, 24], ax.collections[-1].get_paths(), strict=True):
        km, depth = path.vertices.T
        SA = gsw.SA_from_SP(salinity(km, depth), depth, -30, LAT)
        assert_allclose(gsw.sigma0(SA, gsw.CT_from_t(SA, 15, depth)), level, atol=1e-3)
    floor = ax.collections[1].get_paths()[0]
    assert floor.contains_points([(1, 13), (1, 9), (30, 39)]).tolist() == [True, False, False]


def test_Nsquared_fills_its_layers_on_a_logarithmic_scale(line):
    ax = gc.plot.section(line, "Nsquared", isopycnals=[])
    N2 = gsw.Nsquared(SA, CT, P, LAT, axis=1)[0]
    ((low, high, _, depth),) = bands(ax)
    assert low < N2.min() < N2.max() < high == pytest.approx(low * 10**0.25)
    assert (depth.min(), depth.max()) == pytest.approx((0, 40), abs=0.2)


def test_a_section_against_dates_in_text_leaves_a_gap_blank(table):
    days = {"A": "2020-08-01", "B": "2020-08-02", "C": "2020-08-03", "D": "2020-12-01"}
    table["day"] = table.station.map(days)
    ax = gc.plot.section(table, "temperature", by="station", x="day")
    expected = mdates.datestr2num(list(days.values()))
    assert_allclose(stations(ax), expected)
    (blank,) = ax.patches
    assert_allclose(
        blank.get_window_extent().transformed(ax.transData.inverted()).intervalx, expected[2:]
    )


def test_a_glider_that_drifts_at_the_top_stands_where_it_dived(line):
    line["hour"] = xr.DataArray([0, 1, 2, 3], dims="station") + 9 * (line.depth == 0)
    assert_allclose(stations(gc.plot.section(line, x="hour")), [0, 1, 2, 3])


REFUSED = {
    "one cast": (lambda ds: gc.plot.section(ds.isel(station=0)), "plot.profile"),
    "a grid": (lambda ds: gc.plot.section(ds.expand_dims(run=2)), "select one line"),
    "one place": (lambda ds: gc.plot.section(ds, lon=-30), "give x="),
    "land": (lambda ds: gc.plot.profile(ds.where(ds.depth < 0)), "nothing to draw"),
    "no such name": (lambda ds: gc.plot.section(ds, "oxygen"), "no variable: .*salinity"),
    "labels": (lambda ds: gc.plot.section(ds, "station"), "does not hold numbers"),
    "two results": (lambda ds: gc.plot.section(ds, "Turner_Rsubrho"), "several results"),
    "between levels": (lambda ds: gc.plot.ts_diagram(ds, color="Nsquared"), "cannot colour"),
}


@pytest.mark.parametrize(("draw", "advice"), REFUSED.values(), ids=REFUSED)
def test_what_cannot_be_drawn_is_refused(draw, advice, line):
    with pytest.raises(gc.InputError, match=advice):
        draw(line)
    assert not plt.get_fignums()


def test_a_table_needs_splitting_and_names(table):
    with pytest.raises(gc.InputError, match=r"profiles\(by="):
        gc.plot.section(table)
    with pytest.raises(gc.InputError, match="put SSC in the table"):
        gc.plot.profile(table, by="station", SSC=table.depth / 100)


def test_the_panels_of_one_profile(table):
    panels = gc.plot.profile(table[table.station == "C"], threshold=0.5)
    sigma0 = gsw.sigma0(SA[2], CT[2])
    N2 = gsw.Nsquared(SA[2], CT[2], P, LAT)[0]
    depths = [DEPTH, DEPTH, DEPTH, [2.5, 7.5, 15, 30]]
    for ax, values, depth in zip(panels, [SP[2], 15, sigma0, N2], depths, strict=True):
        assert_allclose(ax.lines[0].get_xdata(), values)
        assert_allclose(ax.lines[0].get_ydata(), depth, atol=1e-9)
        assert_allclose(ax.lines[-1].get_ydata(), np.interp(sigma0[0] + 0.5, sigma0, DEPTH))


def test_several_profiles_on_the_callers_axes(line):
    _, axes = plt.subplots(2, 2)
    assert list(gc.plot.profile(line, ax=axes)) == list(axes.flat)
    assert [len(each) for each in axes[0, 0].collections[0].get_segments()] == [3, 4, 5, 5]
    with pytest.raises(ValueError, match="four"):
        gc.plot.profile(line, ax=axes[0])


def test_a_ts_diagram_of_a_dataset(line):
    ax = gc.plot.ts_diagram(line)
    lines, dots = ax.collections
    wet = line.salinity.notnull().values
    found = np.column_stack([dots.get_offsets(), dots.get_array()])
    expected = np.column_stack([SA[wet], CT[wet], np.broadcast_to(P, wet.shape)[wet]])
    assert_allclose(found[found[:, 0].argsort()], expected[expected[:, 0].argsort()])
    assert_allclose(gsw.sigma0(*lines.get_paths()[3].vertices.T), lines.levels[3], atol=1e-3)


def test_a_ts_diagram_coloured_by_labels_times_or_a_series(table):
    ax = gc.plot.ts_diagram(table, color="station")
    counts = {each.get_label(): len(each.get_offsets()) for each in ax.collections[1:]}
    assert counts == {"A": 3, "B": 4, "C": 5, "D": 5}
    dots = gc.plot.ts_diagram(table, color="time").collections[-1]
    assert_allclose(dots.get_array(), mdates.date2num(table.time))
    oxygen = (200 - table.depth).where(table.depth > 0)
    _, grey, dots = gc.plot.ts_diagram(table, color=oxygen).collections
    assert len(grey.get_offsets()) == 4
    assert_allclose(dots.get_array(), oxygen.dropna())


def test_a_ts_diagram_of_arrays_ignores_no_keyword():
    with pytest.raises(TypeError, match="estuary="):
        gc.plot.ts_diagram([30, 31], [20, 21], estuary="none", color="p")
