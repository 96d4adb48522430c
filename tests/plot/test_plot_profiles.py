"""Sections, profile panels and T–S diagrams put each value where it belongs."""

import io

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


def pixels(ax, *points):
    """The colours, from 0 to 255, that are drawn at these points of the data."""
    ax.figure.canvas.draw()
    image = np.asarray(ax.figure.canvas.buffer_rgba())[::-1, :, :3]
    return [image[int(y), int(x)].tolist() for x, y in ax.transData.transform(points)]


WHITE, GREY = [255] * 3, [153] * 3


def test_a_section_shows_where_its_samples_are(line):
    line["oxygen"] = line.salinity.where(line.depth == 5)
    wet = np.argwhere(line.salinity.notnull().values)
    for name, kept in (("SP", wet), ("Nsquared", wet), ("oxygen", wet[wet[:, 1] == 1])):
        (dots,) = (e for e in gc.plot.section(line, name).lines if e.get_label() == "_samples")
        assert_allclose(dots.get_xydata().T, [KM[kept[:, 0]], DEPTH[kept[:, 1]]], atol=1e-9)
    assert len(gc.plot.section(line, samples=False).lines) == 1


@pytest.mark.filterwarnings("error:constrained_layout")
def test_a_section_survives_new_limits(line):
    ax = gc.plot.section(line, isopycnals=[23.2, 23.6, 26])
    ax.figure.canvas.draw()
    width = ax.bbox.width
    ax.set(xlim=(20, 26), ylim=(15, 2))
    ax.figure.canvas.draw()
    assert ax.bbox.width == pytest.approx(width, rel=0.05)
    shown = [each for each in ax.texts if each.get_visible()]
    assert [each.get_text() for each in shown] == ["23.2", "23.6"]
    for label in shown:
        km, depth = label.get_position()
        SA = gsw.SA_from_SP(salinity(km, depth), depth, -30, LAT)
        assert 20 < km < 26
        assert 2 < depth < 15
        assert gsw.sigma0(SA, gsw.CT_from_t(SA, 15, depth)) == pytest.approx(
            float(label.get_text()), abs=1e-3
        )
    ax.set_xlim(KM[1] + 1, 26)  # the second station is now just out of view
    assert pixels(ax, (KM[1], 1.85), (KM[2], 1.85)) == [WHITE, [0, 0, 0]]


def test_a_short_dive_is_no_seamount(line):
    dives = line.assign(salinity=(("station", "depth"), SP))
    dives["salinity"] = dives.salinity.where((dives.station != "C") | (dives.depth <= 10))
    ax = gc.plot.section(dives, isopycnals=[])
    *blank, beside = pixels(ax, (KM[2], 30), (17, 12), (17, 38), (14, 38))
    assert blank == [WHITE] * 3  # its sides are upright
    assert beside != WHITE
    assert "floor" not in ax.get_title("right")


@pytest.mark.parametrize("declared", [True, False])
def test_a_sea_floor_is_drawn_where_it_is_known(declared, line):
    attrs = {"units": "km"} | ({"standard_name": "sea_floor_depth_below_geoid"} if declared else {})
    line["H"] = ("station", [0.03, 0.03, 0.041, 0.041], attrs, {"source": "a.nc"})
    ax = gc.plot.section(line, **({} if declared else {"bottom": "H"}))
    assert pixels(ax, (4, 25), (4, 32)) == [WHITE, GREY]


def test_water_does_not_cross_land_that_has_no_position(line):
    line["mask"] = "station", [1, 0, 1, 1]
    assert pixels(gc.plot.section(line, mask="mask"), (KM[2] / 2, 7)) == [WHITE]


@pytest.mark.parametrize("levels", [None, np.geomspace(1e-6, 1e-2, 17)])
def test_Nsquared_is_interpolated_in_its_logarithm(levels, line):
    pair = line.isel(station=[0, 3], depth=[0, 2])
    pair["salinity"] = ("station", "depth"), [[30, 30.02], [30, 32]]
    ax = gc.plot.section(pair, "Nsquared", levels=levels, isopycnals=[])
    SA = gsw.SA_from_SP(pair.salinity.values, P[[0, 2]], -30, LAT)
    N2 = gsw.Nsquared(SA, gsw.CT_from_t(SA, 15, P[[0, 2]]), P[[0, 2]], LAT, axis=1)[0].ravel()
    edges = [(high, km.max()) for _, high, km, _ in bands(ax)][:-1]
    assert len(edges) > 6
    for value, km in edges:
        assert km == pytest.approx(np.interp(np.log(value), np.log(N2), KM[[0, 3]]), abs=0.02)


def test_a_mooring_is_drawn_against_its_time(line):
    mooring = line.swap_dims(station="time").drop_vars("station").assign_coords(lon=-30)
    assert_allclose(stations(gc.plot.section(mooring)), mdates.date2num(line.time))


@pytest.fixture
def two():
    """A river and its mouth, each visited on four days."""
    rows = [
        (pd.Timestamp(2001, 3, day), name, depth, salt + depth / 10, 15.0, -30.0, 45.0)
        for day in (1, 2, 3, 4)
        for name, salt in (("river", 1), ("mouth", 31))
        for depth in (1, 3, 5, 7)
    ]
    return pd.DataFrame(
        rows, columns=["Date", "Station", "Depth", "Salinity", "Temperature", "lon", "lat"]
    )


@pytest.mark.filterwarnings("ignore::gsw_coastal.AssumptionWarning")
@pytest.mark.parametrize("lower", [0, 1], ids=["at the same depths", "at other depths"])
def test_two_stations_are_never_blended(lower, two):
    mouth = two.Station == "mouth"
    two["Depth"] += lower * mouth
    with pytest.raises(gc.InputError, match=r"4 of 4 profiles hold several casts.*by="):
        gc.plot.section(two, by="Date", x="Date")
    with pytest.raises(gc.InputError, match="by="):
        gc.plot.profile(two, by="Date")
    with pytest.raises(gc.InputError, match="select one station"):
        gc.plot.section(two, by=["Date", "Station"], x="Date")
    two["Date"] += pd.to_timedelta(1 * mouth, "h")
    with pytest.raises(gc.InputError, match=r"back and forth.*select one station"):
        gc.plot.section(two, by=["Date", "Station"], x="Date")
    ax = gc.plot.section(two[mouth], by=["Date", "Station"], x="Date")  # as advised
    assert min(low for low, *_ in bands(ax)) > 31


@pytest.mark.filterwarnings("ignore:.*each pressure more than once")
def test_one_blended_profile_among_several_is_left_out(two):
    two = two[(two.Station == "mouth") | (two.Date == "2001-03-02")]
    with pytest.warns(gc.AssumptionWarning, match=r"1 of 4 profiles.*not drawn"):
        ax = gc.plot.section(two, by="Date", x="Date")
    assert stations(ax).size == 3
    assert min(low for low, *_ in bands(ax)) > 31


def test_an_unsplit_table_in_order_of_depth_is_no_profile(two):
    with pytest.raises(gc.InputError, match="by="), pytest.warns(match="'Station' has 2"):
        gc.plot.profile(two[:8].sort_values("Depth"))


def test_an_unstable_profile_is_drawn(line):
    line["salinity"] = 35 - line.depth / 4
    assert len(gc.plot.profile(line.isel(station=0))[0].lines[0].get_xdata()) == 5


def test_a_bad_bottle_is_not_taken_for_a_second_cast(line):
    line.salinity[2, 2] = 5
    assert stations(gc.plot.section(line)).size == 4


def test_stations_have_their_own_colours(two):
    panels = gc.plot.profile(two, by=["Date", "Station"])
    lines, key = panels[0].collections[0], panels[-1].get_legend()
    colours = {e.get_label(): tuple(e.get_color()) for e in key.legend_handles}
    assert colours["river"] != colours["mouth"]
    for points, colour in zip(lines.get_segments(), lines.get_colors(), strict=True):
        assert tuple(colour) == colours["river" if points[:, 0].max() < 2 else "mouth"]


@pytest.mark.parametrize("by", ["cast_number", "leg", "direction"])
def test_upcasts_differ_from_downcasts(by):
    p = np.r_[1:30, 29.5:0:-1]
    rows = pd.DataFrame({"p": p, "salinity": 30 + p / 10, "leg": np.arange(p.size) // 30})
    if by == "leg":
        rows["time"] = pd.date_range("2020-08-01", periods=p.size, freq="s")
    if by == "direction":
        rows["direction"] = rows.leg.map({0: "down", 1: "up"})
    panels = gc.plot.profile(rows, by=by, t=15, lon=-30, lat=LAT)
    lines = panels[0].collections[0]
    assert [dashes is not None for _, dashes in lines.get_linestyles()] == [False, True]
    assert len(np.unique(lines.get_colors(), axis=0)) == 2
    assert [each.get_text() for each in panels[-1].get_legend().get_texts()] == ["down", "up"]


def test_a_dollar_in_a_name_is_no_formula(table):
    name = r"$\nonsense_$"
    table["station"] += name
    table[name] = table.depth
    for ax in (
        gc.plot.section(table, name, by="station"),
        gc.plot.profile(table, by="station")[0],
        gc.plot.ts_diagram(table, color="station"),
        gc.plot.ts_diagram(table, color=name),
    ):
        with plt.rc_context({"svg.fonttype": "none"}):
            ax.figure.savefig(picture := io.StringIO(), format="svg")
        assert name in picture.getvalue()


@pytest.mark.parametrize("draw", ["section", "profile", "ts_diagram"])
@pytest.mark.parametrize("lazy", [False, True])
def test_a_figure_takes_each_step_once(draw, lazy, line):
    line.salinity[3, 4] = -20
    with pytest.warns(gc.CoastalWarning) as caught:
        getattr(gc.plot, draw)(line.chunk() if lazy else line)
    assert len([each for each in caught if issubclass(each.category, gc.CoastalWarning)]) == 1


def test_binned_casts_are_drawn_as_they_are():
    p = np.tile(np.r_[1:30:0.25, 30:1:-0.25], 2)
    time = pd.date_range("2020-08-01", periods=p.size, freq="s")
    scans = pd.DataFrame({"p": p, "salinity": 30 + p / 10, "temperature": 15.0, "time": time})
    casts = scans.assign(lon=-30.0, lat=LAT).coastal.binned(cast="both")
    lines = gc.plot.profile(casts)[0].collections[0]
    assert [dashes is not None for _, dashes in lines.get_linestyles()] == [False, True] * 2
    ax = gc.plot.section(casts, x="time")
    assert_allclose(stations(ax), mdates.date2num(casts.time), rtol=1e-12)
    with pytest.warns(gc.AssumptionWarning, match="larger step"):
        gc.plot.section(casts.where((casts.p % 2 == 0) | (casts.p < 4)), "Nsquared", x="time")


def test_a_named_variable_is_read_by_its_fills_flags_and_units(line):
    oxygen = xr.full_like(line.salinity, 200).where(line.salinity.notnull())
    flags = xr.ones_like(oxygen, dtype=int)
    oxygen[2, 1], oxygen[3, 1], flags[3, 1] = -999, 900, 4
    line = line.assign(O2=oxygen, O2_qc=flags)
    inputs = {"qc": "argo", "units": {"O2": "umol/kg"}}
    with pytest.warns(gc.CoastalWarning, match="O2: 1 value set to NaN"):
        dots = gc.plot.ts_diagram(line, color="O2", **inputs).collections[-1]
    assert set(dots.get_array()) == {200}
    assert dots.colorbar.ax.get_ylabel() == "O2 (umol/kg)"
    with pytest.warns(gc.CoastalWarning, match="O2: 1 value set to NaN"):
        colours = gc.plot.section(line, "O2", **inputs).collections[0]
    assert_allclose(colours.levels, 200, rtol=0.011)


def test_a_declared_sea_floor_is_found_in_a_table_that_is_split(table):
    ds = table.assign(floor=50.0).to_xarray()
    ds.floor.attrs["standard_name"] = "sea_floor_depth_below_sea_surface"
    assert "grey: sea floor" in gc.plot.section(ds, by="station").get_title("right")


def test_a_section_that_doubles_back_is_told_unless_the_ship_did(line):
    shuffled = line.isel(station=[2, 0, 3, 1])
    with pytest.warns(gc.AssumptionWarning, match="doubles back"):
        gc.plot.section(shuffled)
    gc.plot.section(shuffled.assign_coords(time=line.time.variable))


def test_a_section_against_longitude_crosses_the_date_line(line):
    line["lon"] = "station", [179.8, 179.9, -179.9, -179.8]
    assert_allclose(gc.plot.section(line, x="lon").get_xlim(), [179.8, 180.2], atol=0.01)


def test_the_sea_floor_by_the_unit_in_its_name_and_its_sign(table):
    ax = gc.plot.section(table.assign(**{"Bottom (ft)": 140}), by="station", bottom="Bottom (ft)")
    assert_allclose(ax.get_ylim()[0], 1.04 * 140 * 0.3048)
    with pytest.warns(gc.AssumptionWarning, match="change its sign"):
        gc.plot.section(table.assign(bathy=-45), by="station", bottom="bathy")


def test_the_colours_of_the_richardson_number_turn_at_a_quarter(line):
    flowing = line.assign(u=np.exp(-line.depth / 2) + 0 * line.salinity)
    colours = gc.plot.section(flowing, "Richardson_number", u="u", v=0).collections[0]
    red, _, blue, _ = colours.to_rgba(np.array([0.24, 0.26])).T
    assert (red > blue).tolist() == [True, False]


def test_profiles_of_one_level_are_drawn_with_no_stratification(line):
    panels = gc.plot.profile(line.isel(station=0, depth=[1]))
    assert_allclose(panels[0].lines[0].get_xydata(), [[SP[0, 1], DEPTH[1]]])
    assert len(panels[3].lines) == 1  # the line at N² = 0
    with pytest.raises(gc.InputError, match="nothing to draw"):
        gc.plot.profile(line.isel(depth=[]))
