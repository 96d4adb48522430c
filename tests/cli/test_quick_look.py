"""``--plot`` shows salinity, temperature and σ₀, in the view that suits the data."""

from pathlib import Path

import gsw
import matplotlib.dates as mdates
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.collections import LineCollection
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

LABELS = ["Practical Salinity (PSS-78)", "temperature (°C)", "σ₀ (kg/m³)"]
TIMES = pd.date_range("2020-08-01", periods=4, freq="6h")


@pytest.fixture
def look(command, monkeypatch):
    """The panels that the command draws for a file."""
    figures, save = [], Figure.savefig

    def keep(figure, *args, **options):
        figures.append(figure)
        save(figure, *args, **options | {"dpi": 30})

    def run(*args):
        command(*args, "--plot", "look.png")
        return [ax for ax in figures[-1].axes if ax.get_label() != "<colorbar>"]

    monkeypatch.setattr(Figure, "savefig", keep)
    return run


@pytest.fixture
def grid():
    """Bottom first, as in ROMS."""
    coords = {"time": TIMES, "pressure": [40.0, 20, 2], "lat": [44.0, 45], "lon": [-31.0, -30, -29]}
    values = np.random.default_rng(0).uniform(0, 5, (2, 4, 3, 2, 3))
    return xr.Dataset(
        {"salinity": (list(coords), 30 + values[0]), "temperature": (list(coords), 9 + values[1])},
        coords,
    )


def shown(ds):
    SA = gsw.SA_from_SP(ds.salinity, ds.pressure, ds.lon, ds.lat)
    return (
        ds.salinity,
        ds.temperature,
        gsw.sigma0(SA, gsw.CT_from_t(SA, ds.temperature, ds.pressure)),
    )


def test_a_grid_is_a_map_of_its_top(grid, look):
    grid.to_netcdf("in.nc")
    panels = look("in.nc")
    assert [ax.get_title() for ax in panels] == LABELS
    for ax, expected in zip(panels, shown(grid.isel(time=0, pressure=-1)), strict=True):
        assert_allclose(ax.collections[0].get_array(), expected)


def test_a_cast_is_a_profile(grid, look):
    (cast := grid.isel(time=0, lon=0, lat=0)).to_netcdf("in.nc")
    panels = look("in.nc")
    assert [ax.get_xlabel() for ax in panels] == LABELS
    for ax, expected in zip(panels, shown(cast), strict=True):
        assert_allclose(ax.lines[0].get_xydata().T, [expected, cast.pressure])
        assert ax.yaxis_inverted()


def test_a_sonde_is_a_series_by_its_date_and_its_time_of_day(grid, look):
    sonde = grid.isel(pressure=-1, lon=0, lat=0)
    rows = sonde.to_dataframe().reset_index(drop=True)
    rows.assign(Date="2020-08-01", Time=TIMES.strftime("%H:%M:%S")).to_csv("in.csv", index=False)
    panels = look("in.csv")
    assert [ax.get_ylabel() for ax in panels] == LABELS
    for ax, expected in zip(panels, shown(sonde), strict=True):
        assert_allclose(ax.lines[0].get_xydata().T, [mdates.date2num(TIMES), expected], rtol=1e-9)


@pytest.mark.parametrize(
    ("place", "x"),
    [({"time": 0, "lon": 0}, [0, 111.195]), ({"lat": 0, "lon": 0}, mdates.date2num(TIMES))],
    ids=["by distance", "by time"],
)
def test_casts_are_a_section(place, x, grid, look):
    grid.isel(place).to_netcdf("in.nc")
    panels = look("in.nc")
    assert [ax.collections[0].colorbar.ax.get_ylabel() for ax in panels] == LABELS
    assert_allclose(panels[0].lines[0].get_xdata(), x, atol=1e-3)


def test_a_saw_tooth_is_drawn_sample_by_sample(look):
    p = np.tile([1.0, 20, 40, 20], 5)
    time = pd.date_range("2020-08-01", periods=20, freq="h")
    rows = {"time": time, "p": p, "salinity": 30 + p / 10, "temperature": 9, "lon": -30, "lat": 45}
    pd.DataFrame(rows).to_csv("in.csv", index=False)
    dots = look("in.csv")[0].collections[0]
    assert_allclose(dots.get_offsets().T, [mdates.date2num(time), p])
    assert_allclose(dots.get_array(), rows["salinity"])


def test_a_track_across_the_date_line_with_salinity_alone(look):
    rows = {"salinity": [34, 35], "p": 0, "lon": [179, -179], "lat": [10, 11]}
    pd.DataFrame(rows).to_csv("in.csv", index=False)
    (ax,) = look("in.csv", "--only", "SA")
    assert_allclose(ax.collections[0].get_offsets(), [[179, 10], [181, 11]])


def two_stations(depths=(1, 3, 5, 7), hours=0):
    """Salinities of 1 and 31, measured on four days."""
    rows = [
        (pd.Timestamp(2001, 3, day, hour), name, depth, salt + depth / 10, 15)
        for day in (1, 2, 3, 4)
        for name, salt, hour in (("river", 1, 0), ("mouth", 31, hours))
        for depth in depths
    ]
    return pd.DataFrame(rows, columns=["Date", "Station", "Depth", "Salinity", "Temperature"])


def strokes(ax):
    """The salinities that each line joins, and those of the dots. Nothing may be contoured."""
    assert not any(isinstance(each, ContourSet) for each in ax.collections)
    axis = int(ax.get_ylabel() == LABELS[0])
    found = []
    for line in ax.lines:
        values = line.get_xydata()[:, axis]
        found += [*values[:, None]] if line.get_linestyle() == "None" else [values]
    for each in ax.collections:
        if isinstance(each, LineCollection):
            found += [points[:, axis] for points in each.get_segments()]
        else:
            values = each.get_offsets()[:, axis] if each.get_array() is None else each.get_array()
            found += [*values[:, None]]
    return found


def assert_apart(ax):
    assert {(round(e.min(), -1), round(e.max(), -1)) for e in strokes(ax)} == {(0, 0), (30, 30)}


NO_POSITION = "--estuary", "none", "--lat", "38"
SURVEYS = {
    "on one date": (two_stations(), ()),
    "an hour apart": (two_stations(hours=1), ()),
    "in a column of any name": (two_stations(hours=1).rename(columns={"Station": "Ort"}), ()),
    "unnamed": (two_stations().drop(columns="Station"), ()),
    "unnamed and undated": (two_stations().drop(columns=["Station", "Date"]), ()),
    "split by date": (two_stations(), ("--by", "Date")),
    "split by station": (two_stations(), ("--by", "Station")),
    "unnamed, split by date": (two_stations().drop(columns="Station"), ("--by", "Date")),
    "at the surface": (two_stations([1], hours=1), ()),
    "unnamed, at the surface": (two_stations([1], hours=1).drop(columns="Station"), ()),
}


@pytest.mark.parametrize(("rows", "options"), SURVEYS.values(), ids=SURVEYS)
def test_two_stations_are_kept_apart(rows, options, look):
    rows.to_csv("in.csv", index=False)
    assert_apart(look("in.csv", "--only", "SA", *NO_POSITION, *options)[0])


def test_stations_are_named_or_the_title_says_how(look):
    two_stations().to_csv("in.csv", index=False)
    key = look("in.csv", *NO_POSITION)[-1].get_legend()
    assert [each.get_text() for each in key.get_texts()] == ["river", "mouth"]
    two_stations().drop(columns="Station").to_csv("in.csv", index=False)
    assert "--by" in look("in.csv", "--overwrite", *NO_POSITION)[0].figure.get_suptitle()


@pytest.mark.parametrize(("nodes", "located"), [(2, True), (30, True), (30, False)])
def test_the_nodes_of_a_mesh_are_kept_apart(nodes, located, look):
    salt = np.zeros((4, 3, nodes)) + np.where(np.arange(nodes) % 2, 31, 1)
    ds = xr.Dataset(
        {"salinity": (("time", "depth", "node"), salt), "temp": 15.0},
        {"time": TIMES, "depth": [1.0, 5, 9]},
    )
    if located:
        ds = ds.assign(lon=("node", np.linspace(-31, -30, nodes)), lat=("node", [45.0] * nodes))
    ds.to_netcdf("in.nc")
    assert_apart(look("in.nc", "--only", "SA", *NO_POSITION * (not located))[0])


def test_the_casts_of_one_station_are_a_section(look):
    two_stations().query("Station == 'mouth'").to_csv("in.csv", index=False)
    assert look("in.csv", *NO_POSITION)[0].collections[0].levels.min() > 31


def test_a_raw_cast_shows_its_way_down_and_its_way_up(look):
    p = np.r_[0, 0, 1:30, 29.5:0:-1]
    pd.DataFrame({"p": p, "salinity": (30 + p / 10) * (p > 0), "temp": 9}).to_csv("in.csv")
    panels = look("in.csv", *NO_POSITION)
    lines = panels[0].collections[0]
    down, up = (np.diff(each[:, 1]) for each in lines.get_segments())
    assert down.min() >= 0 > up.max()
    assert len(np.unique(lines.get_colors(), axis=0)) == 2
    assert panels[0].get_xlim()[0] > 29  # the time in air does not set the scale


WHEN = pd.date_range("2021-07-12 06:30", periods=4, freq="9h")


@pytest.mark.parametrize(
    "columns",
    [
        {"DateTimeStamp": "%m/%d/%Y %H:%M"},
        {"Date": "%d.%m.%Y", "Time": "%H:%M"},
        {"Date": "%m/%d/%Y", "Time": "%I:%M:%S %p"},
        {"Zeit": "%Y/%m/%d %H:%M"},
        {"year": "%Y", "month": "%m", "day": "%d", "hour": "%H", "minute": "%M"},
    ],
    ids=str,
)
def test_a_series_is_drawn_against_its_time(columns, look):
    rows = {name: WHEN.strftime(form) for name, form in columns.items()}
    pd.DataFrame(rows | {"salinity": [30, 31, 32, 33], "p": 1}).to_csv("in.csv", index=False)
    (ax,) = look("in.csv", "--only", "SA", *NO_POSITION)
    assert_allclose(ax.lines[0].get_xdata(), mdates.date2num(WHEN), rtol=1e-10)


def test_a_dollar_in_a_name_is_no_formula(command):
    two_stations().replace("river", "$_$").to_csv("$^$.csv", index=False)
    command("$^$.csv", *NO_POSITION, "--plot", "look.png")
    assert Path("look.png").stat().st_size


def test_a_figure_that_fails_does_not_lose_the_data(command, monkeypatch):
    def fail(figure, path, **options):
        Path(path).write_text("half a picture")
        raise RuntimeError("no ink")

    monkeypatch.setattr(Figure, "savefig", fail)
    two_stations().to_csv("in.csv", index=False)
    said = command("in.csv", *NO_POSITION, "-o", "out.csv", "--plot", "look.png", fails=True)
    assert "cannot draw look.png: no ink. out.csv was written" in said.err
    assert "Results" in said.out
    assert pd.read_csv("out.csv", comment="#").rho.count() == 32
    assert not Path("look.png").exists()


def test_san_francisco_bay_keeps_its_stations_apart(ocean, look):
    raw = pd.read_csv(ocean / "usgs_sfbay_wq22.csv").dropna(subset="Salinity")
    casts = raw.groupby(["Date", "Time", "Station"], sort=False).Salinity
    drawn = strokes(look(ocean / "usgs_sfbay_wq22.csv", *NO_POSITION)[0])
    assert_allclose([each.mean() for each in drawn], casts.mean())


def test_a_binned_upcast_is_dashed(look):
    coords = {"p": [1.0, 5, 9], "direction": ("profile", ["down", "up"])}
    xr.Dataset({"SP": (("profile", "p"), [[30.0, 31, 32]] * 2)}, coords).to_netcdf("in.nc")
    (ax,) = look("in.nc", "--only", "SA", *NO_POSITION)
    assert [each.get_text() for each in ax.get_legend().get_texts()] == ["down", "up"]
    assert ax.collections[0].get_linestyles()[1][1]


def test_sondes_at_two_depths_are_drawn_against_time(look):
    when = pd.date_range("2020-01-01", periods=30, freq="15min")
    rows = {"Site": ["top", "bottom"] * 30, "Time": when.repeat(2), "p": [1, 9] * 30}
    pd.DataFrame(rows | {"salinity": [10, 28] * 30}).to_csv("in.csv", index=False)
    (ax,) = look("in.csv", "--only", "SA", *NO_POSITION)
    assert sorted(line.get_ydata()[0] for line in ax.lines) == [10, 28]
    assert_allclose(ax.lines[0].get_xdata(), mdates.date2num(when), rtol=1e-10)
