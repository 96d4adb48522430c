"""``--plot`` shows salinity, temperature and σ₀, in the view that suits the data."""

import gsw
import matplotlib.dates as mdates
import numpy as np
import pandas as pd
import pytest
import xarray as xr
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
        save(figure, *args, **options)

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
