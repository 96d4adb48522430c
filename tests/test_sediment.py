import pytest
import xarray as xr

import gsw_coastal as gc


def test_masses_and_volumes_add_up():
    grains = 3.0 / 2000  # the volume that 3 kg take up in one cubic metre
    expected = 3.0 + (1 - grains) * 1015
    assert gc.rho_turbid(1015, 3, rho_sediment=2000) == pytest.approx(expected, abs=1e-12)
    assert gc.rho_turbid(1015, 0) == gc.rho_turbid(1015, 5, rho_sediment=1015) == 1015


@pytest.mark.parametrize(("value", "unit"), [(500, "mg/l"), (0.5, "g/L"), (500, "g m-3")])
def test_half_a_gram_of_quartz_in_a_litre(value, unit):
    SSC = xr.DataArray(value, attrs={"units": unit})
    SSC.encoding["source"] = "bottles.nc"  # so its label is trusted
    assert gc.rho_turbid(1000, SSC).item() == pytest.approx(1000.31, abs=0.005)


@pytest.mark.parametrize(
    "attrs", [{"units": "NTU"}, {"units": "FNU"}, {"standard_name": "sea_water_turbidity"}]
)
def test_turbidity_is_refused(attrs):
    with pytest.raises(gc.UnitError, match=r"scattered light.*calibrate"):
        gc.rho_turbid(1000, xr.DataArray(20, attrs=attrs))


def test_bare_milligrams_per_litre_are_noticed():
    with pytest.warns(gc.OutsideRangeWarning, match="divide mg/L by 1000"):
        gc.rho_turbid(1000, 250)
