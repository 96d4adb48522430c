"""gsw's point-by-point functions of seawater: each signature, and the kinds of its results."""

from dataclasses import replace

from .. import quantities as q
from .._boundary import QuantityKind as Kind
from . import _kinds as k
from ._kinds import derivatives, unbounded, variant
from ._ranges import oceanic
from ._rows import Row, rows

_SA, _SP = q.ABSOLUTE_SALINITY, q.PRACTICAL_SALINITY
_CT, _PT = q.CONSERVATIVE_TEMPERATURE, q.POTENTIAL_TEMPERATURE
_RHO, _V, _H = q.DENSITY, k.SPECIFIC_VOLUME, k.ENTHALPY
_OTHER_CT = variant(_CT, "CT_multiple", "second Conservative Temperature of that density")
_HEIGHT = unbounded(q.HEIGHT)

_FIRST = ("SA", "CT")
_SECOND = ("SA_SA", "SA_CT", "CT_CT")
_SECOND_WRT_H = ("SA_SA", "SA_h", "h_h")
_H_FIRST = derivatives(_H, "SA CT P", *_FIRST)
_H_SECOND = derivatives(_H, "SA CT P", *_SECOND)


def _sigma(n: int) -> Kind:
    return Kind(f"sigma{n}", f"potential density anomaly at {1000 * n} dbar", "kg/m^3")


def _spiciness(n: int) -> Kind:
    return Kind(f"spiciness{n}", f"spiciness at {1000 * n} dbar", "kg/m^3")


SEAWATER: list[Row] = [
    *rows(
        "Salinity",
        None,
        {
            "SR_from_SP(SP)": q.REFERENCE_SALINITY,
            "SP_from_SR(SR)": _SP,
            "SP_from_SK(SK)": _SP,
            "SA_from_SP_Baltic(SP, lon, lat)": replace(_SA, may_be_nan=True),
            "SP_from_SA_Baltic(SA, lon, lat)": replace(_SP, may_be_nan=True),
            "SAAR(p, lon, lat)": Kind("SAAR", "Absolute Salinity Anomaly Ratio", "1"),
            "Fdelta(p, lon, lat)": Kind("Fdelta", "ratio of SA to Preformed Salinity less 1", "1"),
            "deltaSA_atlas(p, lon, lat)": variant(
                q.SALINITY_ANOMALY, "deltaSA_atlas", "Absolute Salinity Anomaly of the atlas"
            ),
        },
    ),
    *rows(
        "Salinity",
        oceanic,
        {
            "SP_from_C(C, t, p)": _SP,
            "C_from_SP(SP, t, p)": q.CONDUCTIVITY,
            "SP_salinometer(Rt, t)": _SP,
            "Hill_ratio_at_SP2(t)": Kind("Hill_ratio", "Hill ratio at SP 2", "1"),
            "SA_from_rho(rho, CT, p)": _SA,
        },
    ),
    *rows(
        "Temperature",
        oceanic,
        {
            "CT_from_t(SA, t, p)": _CT,
            "CT_from_pt(SA, pt)": _CT,
            "CT_from_enthalpy(SA, h, p)": _CT,
            "CT_from_enthalpy_exact(SA, h, p)": _CT,
            "CT_from_entropy(SA, entropy)": _CT,
            "CT_from_rho(rho, SA, p)": (
                _CT,
                replace(_OTHER_CT, may_be_nan=True),
            ),
            "CT_maxdensity(SA, p)": variant(
                _CT, "CT_maxdensity", "Conservative Temperature of maximum density"
            ),
            "t_from_CT(SA, CT, p)": q.TEMPERATURE,
            "pt0_from_t(SA, t, p)": _PT,
            "pt_from_CT(SA, CT)": _PT,
            "pt_from_entropy(SA, entropy)": _PT,
            "pt_from_t(SA, t, p, p_ref)": variant(
                _PT, "pt_at_p_ref", "potential temperature at the reference pressure"
            ),
            "adiabatic_lapse_rate_from_CT(SA, CT, p)": Kind(
                "adiabatic_lapse_rate", "adiabatic lapse rate", "K/Pa"
            ),
            "CT_first_derivatives(SA, pt)": derivatives(_CT, "SA pt", "SA", "pt"),
            "CT_first_derivatives_wrt_t_exact(SA, t, p)": derivatives(
                _CT, "SA t P", "SA", "t", "P", suffix="_wrt_t"
            ),
            "CT_second_derivatives(SA, pt)": derivatives(_CT, "SA pt", "SA_SA", "SA_pt", "pt_pt"),
            "pt_first_derivatives(SA, CT)": derivatives(_PT, "SA CT", *_FIRST),
            "pt_second_derivatives(SA, CT)": derivatives(_PT, "SA CT", *_SECOND),
        },
    ),
    *rows(
        "Pressure, height and gravity",
        None,
        {
            "p_from_z(z, lat, geo_strf_dyn_height=0, sea_surface_geopotential=0)": q.SEA_PRESSURE,
            "z_from_p(p, lat, geo_strf_dyn_height=0, sea_surface_geopotential=0)": _HEIGHT,
            "grav(lat, p)": variant(q.GRAVITY, "grav", "acceleration of gravity"),
            "f(lat)": Kind("f", "Coriolis parameter", "1/s", standard_name="coriolis_parameter"),
        },
    ),
    *rows(
        "Density",
        oceanic,
        {
            "rho(SA, CT, p)": _RHO,
            "rho_t_exact(SA, t, p)": _RHO,
            "pot_rho_t_exact(SA, t, p, p_ref)": variant(
                _RHO, "pot_rho", "potential density at the reference pressure"
            ),
            "sigma0(SA, CT)": replace(_sigma(0), standard_name="sea_water_sigma_theta"),
            "sigma1(SA, CT)": _sigma(1),
            "sigma2(SA, CT)": _sigma(2),
            "sigma3(SA, CT)": _sigma(3),
            "sigma4(SA, CT)": _sigma(4),
            "spiciness0(SA, CT)": _spiciness(0),
            "spiciness1(SA, CT)": _spiciness(1),
            "spiciness2(SA, CT)": _spiciness(2),
            "specvol(SA, CT, p)": _V,
            "specvol_t_exact(SA, t, p)": _V,
            "specvol_anom_standard(SA, CT, p)": variant(
                _V, "specvol_anom", "specific volume less that of SSO at CT = 0"
            ),
            "specvol_SSO_0(p)": variant(_V, "specvol_SSO_0", "specific volume of SSO at CT = 0"),
            "sound_speed(SA, CT, p)": k.SOUND_SPEED,
            "sound_speed_t_exact(SA, t, p)": k.SOUND_SPEED,
        },
    ),
    *rows(
        "Derivatives of density",
        oceanic,
        {
            "alpha(SA, CT, p)": k.EXPANSION,
            "beta(SA, CT, p)": k.CONTRACTION,
            "alpha_on_beta(SA, CT, p)": Kind("alpha_on_beta", "ratio of alpha to beta", "g/kg/K"),
            "rho_alpha_beta(SA, CT, p)": (_RHO, k.EXPANSION, k.CONTRACTION),
            "specvol_alpha_beta(SA, CT, p)": (_V, k.EXPANSION, k.CONTRACTION),
            "alpha_wrt_t_exact(SA, t, p)": Kind(
                "alpha_wrt_t", "thermal expansion coefficient with respect to t", "1/K"
            ),
            "beta_const_t_exact(SA, t, p)": Kind(
                "beta_const_t", "saline contraction coefficient at constant t", "kg/g"
            ),
            "kappa(SA, CT, p)": k.COMPRESSIBILITY,
            "kappa_t_exact(SA, t, p)": k.COMPRESSIBILITY,
            "cabbeling(SA, CT, p)": Kind("cabbeling", "cabbeling coefficient", "1/K^2"),
            "thermobaric(SA, CT, p)": Kind("thermobaric", "thermobaric coefficient", "1/K/Pa"),
            "rho_first_derivatives(SA, CT, p)": derivatives(_RHO, "SA CT P", *_FIRST, "P"),
            "rho_second_derivatives(SA, CT, p)": derivatives(
                _RHO, "SA CT P", *_SECOND, "SA_P", "CT_P"
            ),
            "rho_first_derivatives_wrt_enthalpy(SA, CT, p)": derivatives(
                _RHO, "SA h P", "SA", "h", suffix="_wrt_h"
            ),
            "rho_second_derivatives_wrt_enthalpy(SA, CT, p)": derivatives(
                _RHO, "SA h P", *_SECOND_WRT_H, suffix="_wrt_h"
            ),
            "specvol_first_derivatives(SA, CT, p)": derivatives(_V, "SA CT P", *_FIRST, "P"),
            "specvol_second_derivatives(SA, CT, p)": derivatives(
                _V, "SA CT P", *_SECOND, "SA_P", "CT_P"
            ),
            "specvol_first_derivatives_wrt_enthalpy(SA, CT, p)": derivatives(
                _V, "SA h P", "SA", "h", suffix="_wrt_h"
            ),
            "specvol_second_derivatives_wrt_enthalpy(SA, CT, p)": derivatives(
                _V, "SA h P", *_SECOND_WRT_H, suffix="_wrt_h"
            ),
        },
    ),
    *rows(
        "Energy and entropy",
        oceanic,
        {
            "enthalpy(SA, CT, p)": _H,
            "enthalpy_CT_exact(SA, CT, p)": _H,
            "enthalpy_t_exact(SA, t, p)": _H,
            "enthalpy_SSO_0(p)": variant(
                _H, "enthalpy_SSO_0", "specific enthalpy of SSO at CT = 0"
            ),
            "enthalpy_diff(SA, CT, p_shallow, p_deep)": Kind(
                "enthalpy_diff", "specific enthalpy at p_deep less that at p_shallow", "J/kg"
            ),
            "dynamic_enthalpy(SA, CT, p)": Kind("dynamic_enthalpy", "dynamic enthalpy", "J/kg"),
            "enthalpy_first_derivatives(SA, CT, p)": _H_FIRST,
            "enthalpy_first_derivatives_CT_exact(SA, CT, p)": _H_FIRST,
            "enthalpy_second_derivatives(SA, CT, p)": _H_SECOND,
            "enthalpy_second_derivatives_CT_exact(SA, CT, p)": _H_SECOND,
            "internal_energy(SA, CT, p)": Kind(
                "internal_energy", "specific internal energy", "J/kg"
            ),
            "cp_t_exact(SA, t, p)": Kind(
                "cp",
                "isobaric heat capacity",
                "J/kg/K",
                standard_name="specific_heat_capacity_of_sea_water",
            ),
            "latentheat_evap_CT(SA, CT)": k.EVAPORATION_HEAT,
            "latentheat_evap_t(SA, t)": k.EVAPORATION_HEAT,
            "entropy_from_CT(SA, CT)": k.ENTROPY,
            "entropy_from_pt(SA, pt)": k.ENTROPY,
            "entropy_from_t(SA, t, p)": k.ENTROPY,
            "entropy_part(SA, t, p)": k.ENTROPY_PART,
            "entropy_part_zerop(SA, pt0)": k.ENTROPY_PART,
            "entropy_first_derivatives(SA, CT)": derivatives(k.ENTROPY, "SA CT", *_FIRST),
            "entropy_second_derivatives(SA, CT)": derivatives(k.ENTROPY, "SA CT", *_SECOND),
            "gibbs_pt0_pt0(SA, pt0)": Kind(
                "gibbs_pt0_pt0", "second derivative of Gibbs energy by t at 0 dbar", "J/kg/K^2"
            ),
        },
    ),
    *rows(
        "Chemistry",
        oceanic,
        {
            "O2sol(SA, CT, p, lon, lat)": k.OXYGEN_SOLUBILITY,
            "O2sol_SP_pt(SP, pt)": k.OXYGEN_SOLUBILITY,
            "chem_potential_water_t_exact(SA, t, p)": Kind(
                "chem_potential_water", "chemical potential of water in seawater", "J/g"
            ),
            "t_deriv_chem_potential_water_t_exact(SA, t, p)": Kind(
                "chem_potential_water_t",
                "derivative of the chemical potential of water by t",
                "J/g/K",
            ),
            "dilution_coefficient_t_exact(SA, t, p)": Kind(
                "dilution_coefficient", "dilution coefficient", "J/g"
            ),
        },
    ),
]
