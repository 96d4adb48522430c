"""The unit of each of gsw's results, by finite differences and thermodynamic identities.

pint does all the arithmetic here, so a label that is wrong by a factor or a dimension fails.
"""

import inspect

import numpy as np
import pint
import pytest
import seawater
from iapws import IAPWS95

import gsw_coastal as gc

Q = pint.UnitRegistry().Quantity
SA, CT, t, p = Q(34.0, "g/kg"), Q(283.0, "K"), Q(283.0, "K"), Q(1500.0, "dbar")
t_ice, P0 = Q(263.0, "K"), Q(101325, "Pa")
STATE = {"SA": SA, "CT": CT, "t": t, "pt": t, "p": p, "h": gc.enthalpy(SA, CT, p)}
STEPS = {"SA": Q(0.05, "g/kg"), "p": Q(10, "dbar"), "h": Q(200, "J/kg")}
STEPS |= dict.fromkeys(("CT", "t", "pt"), Q(0.05, "K"))


def at(function, **changes):
    """The function at the common state, in SI."""
    state = STATE | {"saturation_fraction": 0} | changes
    results = function(*(state[n] for n in inspect.signature(function).parameters if n in state))
    if isinstance(results, tuple):
        return [result.to_base_units() for result in results]
    return results.to_base_units()


def slope(function, by, **changes):
    """The central difference by each of the variables in `by`, in turn."""
    if not by:
        return at(function, **changes)
    name, _, rest = by.partition("_")
    middle, step = (STATE | changes)[name], STEPS[name]
    ends = [slope(function, rest, **changes | {name: middle + each}) for each in (step, -step)]
    return (ends[0] - ends[1]) / (2 * step)


def same(found, expected, rel=1e-3):
    return found.m_as(expected.units) == pytest.approx(expected.magnitude, rel=rel, abs=0)


def rho_of_h(SA, h, p):
    return gc.rho(SA, gc.CT_from_enthalpy(SA, h, p), p)


def specvol_of_h(SA, h, p):
    return 1 / rho_of_h(SA, h, p)


SECOND = "SA_SA SA_CT CT_CT"
DERIVATIVES = {
    "CT_first_derivatives": (gc.CT_from_pt, "SA pt"),
    "CT_first_derivatives_wrt_t_exact": (gc.CT_from_t, "SA t p"),
    "CT_second_derivatives": (gc.CT_from_pt, "SA_SA SA_pt pt_pt"),
    "pt_first_derivatives": (gc.pt_from_CT, "SA CT"),
    "pt_second_derivatives": (gc.pt_from_CT, SECOND),
    "rho_first_derivatives": (gc.rho, "SA CT p"),
    "rho_second_derivatives": (gc.rho, f"{SECOND} SA_p CT_p"),
    "rho_first_derivatives_wrt_enthalpy": (rho_of_h, "SA h"),
    "rho_second_derivatives_wrt_enthalpy": (rho_of_h, "SA_SA SA_h h_h"),
    "specvol_first_derivatives": (gc.specvol, "SA CT p"),
    "specvol_second_derivatives": (gc.specvol, f"{SECOND} SA_p CT_p"),
    "specvol_first_derivatives_wrt_enthalpy": (specvol_of_h, "SA h"),
    "specvol_second_derivatives_wrt_enthalpy": (specvol_of_h, "SA_SA SA_h h_h"),
    "enthalpy_first_derivatives": (gc.enthalpy, "SA CT"),
    "enthalpy_first_derivatives_CT_exact": (gc.enthalpy_CT_exact, "SA CT"),
    "enthalpy_second_derivatives": (gc.enthalpy, SECOND),
    "enthalpy_second_derivatives_CT_exact": (gc.enthalpy_CT_exact, SECOND),
    "entropy_first_derivatives": (gc.entropy_from_CT, "SA CT"),
    "entropy_second_derivatives": (gc.entropy_from_CT, SECOND),
} | {
    f"{name}_first_derivatives{poly}": (getattr(gc, name + poly), "SA p")
    for name in ("t_freezing", "CT_freezing", "pot_enthalpy_ice_freezing")
    for poly in ("", "_poly")
}


def test_every_function_of_derivatives_is_listed():
    assert set(DERIVATIVES) == {name for name in gc.teos10.__all__ if "derivatives" in name}


@pytest.mark.parametrize("name", DERIVATIVES)
def test_derivatives_by_finite_differences(name):
    function, variables = DERIVATIVES[name]
    # gsw's 75-term h_SA_SA drifts from the slope of its own h_SA with depth: by 1.4 % at 1500 dbar.
    state = {"p": Q(100, "dbar")} if name == "enthalpy_second_derivatives" else {}
    for found, by in zip(at(getattr(gc, name), **state), variables.split(), strict=True):
        assert same(found, slope(function, by, **state)), by


@pytest.mark.parametrize("by", ["SA", "t", "p", "SA_SA", "SA_t", "SA_p", "t_t", "t_p", "p_p"])
def test_the_unit_of_gibbs_follows_its_orders(by):
    ns, nt, np = (by.split("_").count(name) for name in ("SA", "t", "p"))
    assert same(g(ns, nt, np), slope(lambda SA, t, p: gc.gibbs(0, 0, 0, SA, t, p), by))
    if not ns:
        assert same(g_ice(nt, np), slope(lambda t, p: gc.gibbs_ice(0, 0, t, p), by, t=t_ice))


def g(ns, nt, np, p=p):
    return gc.gibbs(ns, nt, np, SA, t, p)


def g_ice(nt, np, p=p):
    return gc.gibbs_ice(nt, np, t_ice, p)


def seawater_identities():
    """Each function's result at the common state, in terms of others."""
    v, h, eta = g(0, 0, 1), g(0, 0, 0) - t * g(0, 1, 0), -g(0, 1, 0)
    kappa = (g(0, 1, 1) ** 2 - g(0, 2, 0) * g(0, 0, 2)) / (v * g(0, 2, 0))
    yield "specvol_t_exact", v
    yield "rho_t_exact", 1 / v
    yield "enthalpy_t_exact", h
    yield "entropy_from_t", eta
    yield "cp_t_exact", -t * g(0, 2, 0)
    yield "alpha_wrt_t_exact", g(0, 1, 1) / v
    yield "beta_const_t_exact", -g(1, 0, 1) / v
    yield "kappa_t_exact", kappa
    yield "sound_speed_t_exact", (v / kappa) ** 0.5
    yield "chem_potential_water_t_exact", g(0, 0, 0) - SA * g(1, 0, 0)
    yield "t_deriv_chem_potential_water_t_exact", g(0, 1, 0) - SA * g(1, 1, 0)
    yield "dilution_coefficient_t_exact", SA * g(2, 0, 0)
    yield "gibbs_pt0_pt0", g(0, 2, 0, p=0)

    rho = at(gc.rho)
    alpha, beta = -slope(gc.rho, "CT") / rho, slope(gc.rho, "SA") / rho
    yield "specvol", 1 / rho
    yield "alpha", alpha
    yield "beta", beta
    yield "alpha_on_beta", alpha / beta
    yield "rho_alpha_beta", [rho, alpha, beta]
    yield "specvol_alpha_beta", [1 / rho, alpha, beta]
    yield "kappa", slope(gc.rho, "p") / rho
    yield "sound_speed", slope(gc.rho, "p") ** -0.5
    yield "thermobaric", slope(gc.alpha, "p") - alpha / beta * slope(gc.beta, "p")
    yield (
        "cabbeling",
        slope(gc.alpha, "CT")
        + 2 * alpha / beta * slope(gc.alpha, "SA")
        - (alpha / beta) ** 2 * slope(gc.beta, "SA"),
    )
    yield "adiabatic_lapse_rate_from_CT", slope(gc.t_from_CT, "p")
    yield "specvol_anom_standard", 1 / rho - at(gc.specvol_SSO_0)
    yield "specvol_SSO_0", slope(gc.enthalpy_SSO_0, "p")
    for n in range(5):
        yield f"sigma{n}", gc.rho(SA, CT, 1000 * n) - Q(1000, "kg/m^3")

    h = gc.enthalpy_t_exact(SA, gc.t_from_CT(SA, CT, p), p)
    yield "enthalpy", h
    yield "enthalpy_CT_exact", h
    yield "dynamic_enthalpy", h - gc.enthalpy(SA, CT, 0)
    yield "enthalpy_diff", h - gc.enthalpy(SA, CT, 0)
    yield "internal_energy", h - (p + P0) / rho
    yield "entropy_from_pt", -g(0, 1, 0, p=0)
    yield "entropy_from_CT", gc.entropy_from_pt(SA, gc.pt_from_CT(SA, CT))
    yield "pot_rho_t_exact", gc.rho(SA, gc.CT_from_t(SA, t, p), 0)


def ice_identities():
    """The same for ice, at `t_ice`."""
    v, gibbs, eta = g_ice(0, 1), g_ice(0, 0), -g_ice(1, 0)
    kappa = (g_ice(1, 1) ** 2 - g_ice(2, 0) * g_ice(0, 2)) / (v * g_ice(2, 0))
    yield "specvol_ice", v
    yield "rho_ice", 1 / v
    yield "entropy_ice", eta
    yield "enthalpy_ice", gibbs + t_ice * eta
    yield "chem_potential_water_ice", gibbs
    yield "Helmholtz_energy_ice", gibbs - (p + P0) * v
    yield "internal_energy_ice", gibbs + t_ice * eta - (p + P0) * v
    yield "cp_ice", -t_ice * g_ice(2, 0)
    yield "alpha_wrt_t_ice", g_ice(1, 1) / v
    yield "kappa_const_t_ice", -g_ice(0, 2) / v
    yield "kappa_ice", kappa
    yield "sound_speed_ice", (v / kappa) ** 0.5
    yield "pressure_coefficient_ice", -g_ice(1, 1) / g_ice(0, 2)
    yield "adiabatic_lapse_rate_ice", -g_ice(1, 1) / g_ice(2, 0)
    yield "gibbs_ice_pt0_pt0", g_ice(2, 0, p=0)
    yield "pot_enthalpy_from_pt_ice", gc.enthalpy_ice(t_ice, 0)
    yield "pot_enthalpy_from_pt_ice_poly", gc.enthalpy_ice(t_ice, 0)


def test_identities():
    for identities, temperature in ((seawater_identities, t), (ice_identities, t_ice)):
        state = dict.fromkeys(("t", "pt0", "pt0_ice"), temperature)
        state |= {"p_ref": 0, "p_shallow": 0, "p_deep": p}
        for name, expected in identities():
            found = at(getattr(gc, name), **state)
            pairs = (
                zip(found, expected, strict=True) if type(found) is list else [(found, expected)]
            )
            assert all(same(*pair) for pair in pairs), name


def test_the_parts_of_entropy_have_its_slope():
    cp, cp_ice = -g(0, 2, 0, p=0), -g_ice(2, 0, p=0)
    assert same(slope(gc.entropy_part, "t", p=0), cp)
    assert same(slope(lambda SA, t: gc.entropy_part_zerop(SA, t), "t"), cp)
    assert same(slope(gc.gibbs_ice_part_t, "t", t=t_ice, p=0), -cp_ice)
    assert same(slope(lambda t: gc.gibbs_ice_pt0(t), "t", t=t_ice), -cp_ice)


def test_spiciness_changes_as_density_does_but_with_temperature():
    for n in range(3):
        spiciness, level = getattr(gc, f"spiciness{n}"), Q(1000 * n, "dbar")
        ratio = slope(spiciness, "SA") / slope(gc.rho, "SA", p=level)
        assert same(ratio, Q(1), rel=0.1)


def test_latent_heats():
    freezing = gc.t_freezing(SA, p, 0).to("K")
    in_water = gc.enthalpy_t_exact(SA, freezing, p) - SA * slope(
        gc.enthalpy_t_exact, "SA", t=freezing
    )
    assert same(at(gc.latentheat_melting), in_water - gc.enthalpy_ice(freezing, p))
    liquid, vapour = (IAPWS95(T=283.15, x=x).h for x in (0, 1))
    for function in (gc.latentheat_evap_t, gc.latentheat_evap_CT):
        assert same(function(0 * SA, 10), Q(vapour - liquid, "kJ/kg"))


@pytest.mark.parametrize("poly", ["", "_poly"])
def test_melting_ratios_are_those_of_a_little_melting(poly):
    def ratio(before, after):
        return (after[0] - SA) / (after[1].to("K") - before.to("K"))

    def function(name):
        return getattr(gc, name + poly)

    cold, sea_ice = Q(269.0, "K"), (Q(5, "g/kg"), Q(269.0, "K"))
    found = function("melting_ice_SA_CT_ratio")(SA, CT, p, cold)
    assert same(found, ratio(CT, gc.melting_ice_into_seawater(SA, CT, p, 1e-5, cold)))
    found = function("melting_seaice_SA_CT_ratio")(SA, CT, p, *sea_ice)
    assert same(found, ratio(CT, gc.melting_seaice_into_seawater(SA, CT, p, 1e-5, *sea_ice)))

    CT_f, t_f = gc.CT_freezing(SA, p, 0).to("K") + Q(2e-3, "K"), gc.t_freezing(SA, p, 0).to("K")
    expected = gc.melting_ice_SA_CT_ratio(SA, CT_f, p, t_f - Q(2e-3, "K"))
    assert same(function("melting_ice_equilibrium_SA_CT_ratio")(SA, p), expected)
    assert same(function("melting_seaice_equilibrium_SA_CT_ratio")(SA, p), expected)


@pytest.mark.parametrize("poly", ["", "_poly"])
def test_frazil_ratios_are_those_of_a_rising_mixture(poly):
    w, dp = 0.01, Q(-1.0, "dbar")
    CT_f, t_f = gc.CT_freezing(SA, p, 0), gc.t_freezing(SA, p, 0)
    h = (1 - w) * gc.enthalpy_CT_exact(SA, CT_f, p) + w * gc.enthalpy_ice(t_f, p)
    v = (1 - w) * gc.specvol_t_exact(SA, t_f, p) + w * gc.specvol_ice(t_f, p)
    SA_final, CT_final, _ = gc.frazil_properties((1 - w) * SA, h + v * dp, p + dp)
    dSA, dCT = SA_final - SA, CT_final - CT_f
    found = getattr(gc, f"frazil_ratios_adiabatic{poly}")(SA, p, w)
    assert all(map(same, found, [dSA / dCT, dSA / dp, dCT / dp], [5e-3] * 3))


def test_gravity_is_the_weight_of_water_and_oxygen_is_in_micromoles():
    lat = Q(30, "degree")
    dz_dp = slope(lambda p: gc.z_from_p(p, lat), "p")
    assert same(gc.grav(lat, p), -gc.specvol_SSO_0(p) / dz_dp)
    assert same(gc.f(lat), 2 * np.pi / Q(1, "sidereal_day"))
    # seawater has an older fit, in mL of gas at 0 °C and 1 atm to the litre.
    moles = Q(float(seawater.satO2(35, 10)), "mL/L") * P0 / Q(273.15, "K * molar_gas_constant")
    assert same(gc.O2sol_SP_pt(35, Q(10, "degC")), moles / gc.rho(SA, 10, 0), rel=5e-3)
