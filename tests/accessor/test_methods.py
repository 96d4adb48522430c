"""methods() says what was applied, and nothing else."""

import gsw
import pandas as pd
import pytest
import xarray as xr

import gsw_coastal as gc
from gsw_coastal._sources import cited


@pytest.fixture
def ds():
    water = {"salt": ("depth", [15.0, 30]), "t068C": ("depth", [20.0, 18])}
    return xr.Dataset(water, {"depth": [1, 10], "lon": 122.5, "lat": 31.0})


def test_inputs_conversions_and_versions(ds):
    text = ds.coastal.methods("rho")
    for words in ("'salt'", "IPTS-68", "p_from_z", "rho_t_exact", "TEOS-10 (IOC et al. 2010"):
        assert words in text
    assert f"gsw_coastal {gc.__version__} and gsw {gsw.__version__}" in text
    assert "tension" not in text
    assert "quality" not in text


@pytest.mark.parametrize("lazy", [False, True])
def test_an_estuary_is_named_only_where_it_counts(ds, lazy):
    ds = ds.reset_coords()
    here, norway = (each.chunk() if lazy else each for each in (ds, ds.assign(lon=5, lat=61)))
    text = here.coastal.methods("rho")
    assert "a = 0.02916 and b = 0.03141 g/kg" in text
    assert "2 to 3 times" in text
    assert "changjiang" not in norway.coastal.methods("rho").lower()
    assert "'amazon' were allowed for throughout" in norway.coastal.methods("rho", estuary="amazon")
    assert "is Reference Salinity" in here.coastal.methods("rho", estuary="none")
    assert "used as given" in here.coastal.methods("rho", SA="salt")


@pytest.mark.parametrize("name", ["rho", "sigma0", "surface_tension", "density_excess", "Nsquared"])
@pytest.mark.parametrize("whose", [{}, {"estuary": "rhine"}, {"lon": 20, "lat": 58}])
def test_it_lists_what_it_cites_and_what_the_result_cites(ds, name, whose):
    paragraph, _, listed = ds.coastal.methods(name, **whose).partition("\n\nReferences\n")
    references = cited(getattr(ds.coastal, name)(**whose).references)
    assert listed.splitlines() == sorted(each.full for each in references)
    assert all(each.short in paragraph for each in references)


def test_options_flags_and_errors(ds):
    ds["salt_QC"] = "depth", [1, 4], {"flag_values": [1, 4], "flag_meanings": "good bad"}
    text = ds.coastal.methods("mixed_layer_depth", threshold=0.1, qc="good", errors={"SP": 0.02})
    for words in ("threshold = 0.1 kg/m^3", "salt_QC", "an error in SP of 0.02", "river salts"):
        assert words in text


def test_an_assumed_surface_is_stated_without_a_warning():
    text = pd.DataFrame({"Salinity": [15], "Temp": [20]}).coastal.methods(estuary="none")
    assert "at the surface" in text


def test_a_mixed_layer_is_described_by_the_criterion_that_was_used(ds):
    text = ds.coastal.methods("mixed_layer_depth", temperature_threshold=0.2, errors={"t": 0.01})
    assert "(mixed_layer_depth, temperature_threshold = 0.2 K)" in text
    assert "from the shallowest valid level" in text
    assert "leave out noise" in text
    assert "shallowest" not in ds.coastal.methods("mixed_layer_depth", reference_depth=5)


def test_the_salinity_that_a_correction_is_measured_against_is_told_apart(ds):
    assert "For comparison, gsw's own Absolute Salinity" in ds.coastal.methods("rho_correction")


@pytest.mark.parametrize(
    ("name", "inputs"),
    [
        ("rho", {"estuary": "thames"}),
        ("SA", {"TA": 0.002}),
        ("sigma0", {"SSC": 0.5}),
        ("surface_tension", {"method": "iapws"}),
        ("mixed_layer_depth", {"temperature_threshold": 0.2}),
        ("Nsquared", {"estuary": "world"}),
    ],
)
def test_a_stored_result_that_was_made_otherwise_is_pointed_out(ds, name, inputs):
    stored = ds.assign({name: getattr(ds.coastal, name)(**inputs)}).coastal
    assert stored.methods(name, **inputs) == ds.coastal.methods(name, **inputs)
    with pytest.warns(gc.AssumptionWarning, match=f"not describe the dataset's own '{name}'"):
        stored.methods(name)


def test_stored_results_that_serve_as_inputs_draw_no_warning(ds):
    stored = ds.coastal.derive(only=["SA", "CT", "sigma0"], estuary="thames")
    assert "used as given" in stored.coastal.methods(["SA", "CT", "sigma0"])


def test_what_binning_computed_is_stated_and_cited(ds):
    scans = {"Depth (m)": [1, 2, 3], "Cond (mS/cm)": 30, "Temp": 20, "lat": 31}
    text = pd.DataFrame(scans).coastal.binned().coastal.methods("SR")
    for words in ("Pressure was computed from depth", "Hill et al. 1986", "Hill, K. D."):
        assert words in text
    assert "PSS-78" not in ds.coastal.binned().coastal.methods("SR")


def test_what_was_dropped_or_extrapolated_is_counted():
    water = {"salt": ("x", [0, 99, 15, 15.0]), "temp": ("x", [0, 20, 20, 5.0])}
    text = xr.Dataset(water).coastal.methods("surface_tension")
    assert "for salt and temp, 1 value taken for land, as both are exactly 0; " in text
    assert "for salt, 1 value set to NaN for the fill value 99; " in text
    assert (
        "1 value extrapolated outside the range of method 'chen' (SP 5 to 35, 15 to 35 °C).\n"
        in text
    )


def test_binning_states_its_compensation_and_its_atmosphere():
    scans = pd.DataFrame({"SpCond (mS/cm)": 40.0, "temp": 10.0, "pres": [11, 12, 13.0]})
    cast = scans.coastal.binned(p_abs="pres", coefficient=0.02)
    text = cast.coastal.methods("rho", estuary="none")
    assert "compensated by 0.02 per kelvin" in text
    assert "An atmosphere of 10.1325 dbar was taken off" in text
