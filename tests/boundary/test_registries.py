"""The manual's workflow with pint, under each registry that oceanographers use."""

import subprocess
import sys
from pathlib import Path

import cf_units
import gsw
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import gsw_coastal as gc

PAGE = Path(__file__).parents[2] / "docs" / "pint.md"
# Importing either of these replaces pint's application registry, so each needs a process.
REGISTRIES = {
    "pint": "from pint_xarray import unit_registry as units",
    "cf_xarray": "from cf_xarray.units import units",
    "MetPy": "from metpy.units import units",
}
RUN = """
import doctest, pathlib, sys, warnings
import pint, gsw_coastal
warnings.simplefilter("error", gsw_coastal.CoastalWarning)
warnings.simplefilter("error", pint.UnitStrippedWarning)
text = pathlib.Path(sys.argv[1]).read_text("utf-8").replace("```", "")
test = doctest.DocTestParser().get_doctest(text, {}, "pint.md", None, 0)
result = doctest.DocTestRunner().run(test, clear_globs=False)
assert result.attempted and not result.failed
for ours in (test.globs["daily"].rho, test.globs["tension"]):
    ours.data + units.Quantity(0, str(ours.data.units))  # pint refuses to add across registries
"""


@pytest.mark.parametrize("registry", REGISTRIES)
def test_the_page_holds_and_writes_gsws_density(registry, tmp_path):
    script = REGISTRIES[registry] + RUN
    subprocess.run([sys.executable, "-c", script, PAGE], check=True, cwd=tmp_path)
    daily = xr.load_dataset(tmp_path / "daily.nc")
    assert_allclose(daily.SA, gc.SA_from_SP(1.80655 * np.array([8.5, 12.5]), 2, 122.5, 31))
    rho = cf_units.Unit(daily.rho.units).convert(daily.rho.values, "kg m-3")
    assert_allclose(rho, gsw.rho_t_exact(daily.SA.values, [16, 19], 2))


def mooring():
    """Two days at two depths."""
    dims, warming = ("time", "depth"), np.arange(8.0).reshape(4, 2)
    return xr.Dataset(
        {
            "SA": (dims, np.full((4, 2), 30.0), {"units": "g/kg"}),
            "temperature": (dims, 283.15 + warming, {"units": "K"}),
            "pressure": ("depth", [2.0, 10.0], {"units": "dbar"}),
            "lat": ("time", [31.0] * 4, {"units": "degrees_north"}),
        },
        {
            "time": xr.date_range("2024-06-01", periods=4, freq="12h"),
            "depth": ("depth", [2.0, 10.0], {"units": "m"}),
        },
    )


@pytest.mark.parametrize(
    ("step", "t"),
    [
        (lambda ds: ds.resample(time="1D").mean(keep_attrs=True), [11, 12]),
        (lambda ds: ds.resample(time="6h").interpolate().isel(time=[1]), [11, 12]),
        (lambda ds: ds.chunk().rolling(time=2, min_periods=1).mean(keep_attrs=True), [10, 11]),
    ],
)
def test_what_fails_with_units_works_before_quantifying(step, t):
    rho = step(mooring()).coastal.quantify().coastal.rho().compute()
    assert_allclose(rho.pint.to("kg/m^3").pint.magnitude[0], gsw.rho_t_exact(30, t, [2, 10]))


@pytest.mark.parametrize(
    "lazily",
    [
        lambda ds: ds.chunk(time=2).coastal.quantify(),
        lambda ds: ds.coastal.quantify().pint.chunk({"time": 2}),
        lambda ds: ds.coastal.quantify().chunk(time=2),
    ],
)
def test_a_lazy_result_with_units_can_be_computed_with_its_coordinates(lazily):
    ds = lazily(mooring())
    expected = gsw.rho_t_exact(30, [10, 11], [2, 10])
    assert_allclose(ds.coastal.rho().compute().pint.magnitude[0], expected)
    assert_allclose(ds.coastal.derive(only=["rho"]).compute().rho.pint.magnitude[0], expected)
    assert ds.coastal.Nsquared().compute().shape == (4, 1)


def test_quantified_coordinates_keep_their_unit_at_midpoints():
    along = ("depth", [0.0, 1000.0], {"units": "m"})
    ds = mooring().assign_coords(lon_distance=along).coastal.quantify()
    middle = ds.coastal.Nsquared()
    assert (middle.depth_mid.item(), middle.depth_mid.attrs["units"]) == (6, "meter")
    assert middle.lon_distance_mid.pint.to("km").pint.magnitude == pytest.approx([0.5])


@pytest.mark.parametrize(
    "lazily", [lambda ds: ds, lambda ds: ds.chunk(), lambda ds: ds.pint.chunk({})]
)
def test_a_profile_is_placed_by_its_first_quantified_position(lazily):
    lon = ("depth", [np.nan, 122.5], {"units": "degrees_east"})
    ds = lazily(mooring().assign_coords(lon=lon).coastal.quantify())
    assert ds.coastal.mixed_layer_depth().compute().pint.dequantify().lon_profile == 122.5
