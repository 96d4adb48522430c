"""gsw's point-by-point functions of seawater and ice: each signature, and its results' kinds."""

from dataclasses import replace

from .. import quantities as q
from .._boundary import QuantityKind as Kind
from . import _kinds as k
from ._kinds import derivatives, unbounded, variant
from ._rows import Row, briny, icy, oceanic, rows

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


ROWS: dict[str, Row] = {}
ROWS |= rows(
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
)
ROWS |= rows(
    "Salinity",
    oceanic,
    {
        "SP_from_C(C, t, p)": _SP,
        "C_from_SP(SP, t, p)": q.CONDUCTIVITY,
        "SP_salinometer(Rt, t)": _SP,
        "Hill_ratio_at_SP2(t)": Kind("Hill_ratio", "Hill ratio at SP 2", "1"),
        "SA_from_rho(rho, CT, p)": _SA,
    },
)
ROWS |= rows(
    "Temperature",
    oceanic,
    {
        "CT_from_t(SA, t, p)": _CT,
        "CT_from_pt(SA, pt)": _CT,
        "CT_from_enthalpy(SA, h, p)": _CT,
        "CT_from_enthalpy_exact(SA, h, p)": _CT,
        "CT_from_entropy(SA, entropy)": _CT,
        "CT_from_rho(rho, SA, p)": (_CT, replace(_OTHER_CT, may_be_nan=True)),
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
)
ROWS |= rows(
    "Pressure, height and gravity",
    None,
    {
        "p_from_z(z, lat, geo_strf_dyn_height=0, sea_surface_geopotential=0)": q.SEA_PRESSURE,
        "z_from_p(p, lat, geo_strf_dyn_height=0, sea_surface_geopotential=0)": _HEIGHT,
        "grav(lat, p)": variant(q.GRAVITY, "grav", "acceleration of gravity"),
        "f(lat)": Kind("f", "Coriolis parameter", "1/s", standard_name="coriolis_parameter"),
    },
)
ROWS |= rows(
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
)
ROWS |= rows(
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
        "rho_second_derivatives(SA, CT, p)": derivatives(_RHO, "SA CT P", *_SECOND, "SA_P", "CT_P"),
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
)
ROWS |= rows(
    "Energy and entropy",
    oceanic,
    {
        "enthalpy(SA, CT, p)": _H,
        "enthalpy_CT_exact(SA, CT, p)": _H,
        "enthalpy_t_exact(SA, t, p)": _H,
        "enthalpy_SSO_0(p)": variant(_H, "enthalpy_SSO_0", "specific enthalpy of SSO at CT = 0"),
        "enthalpy_diff(SA, CT, p_shallow, p_deep)": Kind(
            "enthalpy_diff", "specific enthalpy at p_deep less that at p_shallow", "J/kg"
        ),
        "dynamic_enthalpy(SA, CT, p)": Kind("dynamic_enthalpy", "dynamic enthalpy", "J/kg"),
        "enthalpy_first_derivatives(SA, CT, p)": _H_FIRST,
        "enthalpy_first_derivatives_CT_exact(SA, CT, p)": _H_FIRST,
        "enthalpy_second_derivatives(SA, CT, p)": _H_SECOND,
        "enthalpy_second_derivatives_CT_exact(SA, CT, p)": _H_SECOND,
        "internal_energy(SA, CT, p)": Kind("internal_energy", "specific internal energy", "J/kg"),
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
)
ROWS |= rows(
    "Chemistry",
    oceanic,
    {
        "O2sol(SA, CT, p, lon, lat)": k.OXYGEN_SOLUBILITY,
        "O2sol_SP_pt(SP, pt)": k.OXYGEN_SOLUBILITY,
        "chem_potential_water_t_exact(SA, t, p)": Kind(
            "chem_potential_water", "chemical potential of water in seawater", "J/g"
        ),
        "t_deriv_chem_potential_water_t_exact(SA, t, p)": Kind(
            "chem_potential_water_t", "derivative of the chemical potential of water by t", "J/g/K"
        ),
        "dilution_coefficient_t_exact(SA, t, p)": Kind(
            "dilution_coefficient", "dilution coefficient", "J/g"
        ),
    },
)

# Freezing, melting and ice

_T_SLOPES = derivatives(k.FREEZING_T, "SA P", "SA", "P")
_CT_SLOPES = derivatives(k.FREEZING_CT, "SA P", "SA", "P")
_ENTHALPY_SLOPES = derivatives(k.FREEZING_ICE_ENTHALPY, "SA P", "SA", "P")

_WATER = (
    variant(q.ABSOLUTE_SALINITY, "SA_final", "final Absolute Salinity"),
    variant(q.CONSERVATIVE_TEMPERATURE, "CT_final", "final Conservative Temperature"),
)
_MIXTURE = (*_WATER, variant(k.ICE_FRACTION, "w_Ih_final", "final mass fraction of ice"))
_FROZEN = (
    variant(q.ABSOLUTE_SALINITY, "SA_freeze", "Absolute Salinity once cooled to freezing"),
    variant(k.FREEZING_CT, "CT_freeze", "Conservative Temperature once cooled to freezing"),
)
_FRAZIL = (
    Kind("dSA_dCT_frazil", "change of SA with CT as frazil forms", "g/kg/K"),
    Kind("dSA_dP_frazil", "change of SA with P as frazil forms", "g/kg/Pa"),
    Kind("dCT_dP_frazil", "change of CT with P as frazil forms", "K/Pa"),
)


def _ratio(ice: str, at_equilibrium: bool = False) -> Kind:
    name = f"melting_{ice.replace(' ', '')}{'_equilibrium' * at_equilibrium}_SA_CT_ratio"
    long_name = f"change of SA with CT as {ice} melts{' at equilibrium' * at_equilibrium}"
    return Kind(name, long_name, "g/kg/K")


def _of_ice(name: str, long_name: str, units: str) -> Kind:
    return Kind(f"{name}_ice", f"{long_name} of ice", units)


_ENTROPY_PART = Kind(
    "gibbs_ice_part_t", "derivative of the Gibbs energy of ice by t, less a constant", "J/kg/K"
)

# t_freezing keeps the ocean's range, since a wider one would change what outside= gives.
ROWS |= rows("Freezing", oceanic, {"t_freezing(SA, p, saturation_fraction)": k.FREEZING_T})
ROWS |= rows(
    "Freezing",
    briny,
    {
        "t_freezing_poly(SA, p, saturation_fraction)": k.FREEZING_T,
        "t_freezing_first_derivatives(SA, p, saturation_fraction)": _T_SLOPES,
        "t_freezing_first_derivatives_poly(SA, p, saturation_fraction)": _T_SLOPES,
        "CT_freezing(SA, p, saturation_fraction)": k.FREEZING_CT,
        "CT_freezing_poly(SA, p, saturation_fraction)": k.FREEZING_CT,
        "CT_freezing_first_derivatives(SA, p, saturation_fraction)": _CT_SLOPES,
        "CT_freezing_first_derivatives_poly(SA, p, saturation_fraction)": _CT_SLOPES,
        "SA_freezing_from_CT(CT, p, saturation_fraction)": k.FREEZING_SA,
        "SA_freezing_from_CT_poly(CT, p, saturation_fraction)": k.FREEZING_SA,
        "SA_freezing_from_t(t, p, saturation_fraction)": k.FREEZING_SA,
        "SA_freezing_from_t_poly(t, p, saturation_fraction)": k.FREEZING_SA,
        "pressure_freezing_CT(SA, CT, saturation_fraction)": variant(
            q.SEA_PRESSURE, "pressure_freezing", "sea pressure at freezing"
        ),
        "pot_enthalpy_ice_freezing(SA, p)": k.FREEZING_ICE_ENTHALPY,
        "pot_enthalpy_ice_freezing_poly(SA, p)": k.FREEZING_ICE_ENTHALPY,
        "pot_enthalpy_ice_freezing_first_derivatives(SA, p)": _ENTHALPY_SLOPES,
        "pot_enthalpy_ice_freezing_first_derivatives_poly(SA, p)": _ENTHALPY_SLOPES,
    },
)
ROWS |= rows(
    "Melting and frazil",
    briny,
    {
        "latentheat_melting(SA, p)": Kind("latentheat_melting", "latent heat of melting", "J/kg"),
        "melting_ice_into_seawater(SA, CT, p, w_Ih, t_Ih)": _MIXTURE,
        "melting_ice_SA_CT_ratio(SA, CT, p, t_Ih)": _ratio("ice"),
        "melting_ice_SA_CT_ratio_poly(SA, CT, p, t_Ih)": _ratio("ice"),
        "melting_ice_equilibrium_SA_CT_ratio(SA, p)": _ratio("ice", True),
        "melting_ice_equilibrium_SA_CT_ratio_poly(SA, p)": _ratio("ice", True),
        "ice_fraction_to_freeze_seawater(SA, CT, p, t_Ih)": (*_FROZEN, k.ICE_FRACTION),
        "melting_seaice_into_seawater(SA, CT, p, w_seaice, SA_seaice, t_seaice)": _WATER,
        "melting_seaice_SA_CT_ratio(SA, CT, p, SA_seaice, t_seaice)": _ratio("sea ice"),
        "melting_seaice_SA_CT_ratio_poly(SA, CT, p, SA_seaice, t_seaice)": _ratio("sea ice"),
        "melting_seaice_equilibrium_SA_CT_ratio(SA, p)": _ratio("sea ice", True),
        "melting_seaice_equilibrium_SA_CT_ratio_poly(SA, p)": _ratio("sea ice", True),
        "seaice_fraction_to_freeze_seawater(SA, CT, p, SA_seaice, t_seaice)": (
            *_FROZEN,
            k.SEA_ICE_FRACTION,
        ),
        "frazil_properties(SA_bulk, h_bulk, p)": _MIXTURE,
        "frazil_properties_potential(SA_bulk, h_pot_bulk, p)": _MIXTURE,
        "frazil_properties_potential_poly(SA_bulk, h_pot_bulk, p)": _MIXTURE,
        "frazil_ratios_adiabatic(SA, p, w_Ih)": _FRAZIL,
        "frazil_ratios_adiabatic_poly(SA, p, w_Ih)": _FRAZIL,
    },
)
ROWS |= rows(
    "Ice",
    icy,
    {
        "rho_ice(t, p)": _of_ice("rho", "density", "kg/m^3"),
        "specvol_ice(t, p)": _of_ice("specvol", "specific volume", "m^3/kg"),
        "alpha_wrt_t_ice(t, p)": _of_ice("alpha_wrt_t", "thermal expansion coefficient", "1/K"),
        "kappa_ice(t, p)": _of_ice("kappa", "isentropic compressibility", "1/Pa"),
        "kappa_const_t_ice(t, p)": _of_ice("kappa_const_t", "isothermal compressibility", "1/Pa"),
        "pressure_coefficient_ice(t, p)": _of_ice(
            "pressure_coefficient", "pressure coefficient", "Pa/K"
        ),
        "sound_speed_ice(t, p)": _of_ice("sound_speed", "compressional sound speed", "m/s"),
        "adiabatic_lapse_rate_ice(t, p)": _of_ice(
            "adiabatic_lapse_rate", "adiabatic lapse rate", "K/Pa"
        ),
        "pt0_from_t_ice(t, p)": k.ICE_PT,
        "pt_from_t_ice(t, p, p_ref)": variant(
            k.ICE_PT, "pt_ice", "potential temperature of ice at the reference pressure"
        ),
        "t_from_pt0_ice(pt0_ice, p)": k.ICE_T,
        "pot_enthalpy_from_pt_ice(pt0_ice)": k.ICE_POTENTIAL_ENTHALPY,
        "pot_enthalpy_from_pt_ice_poly(pt0_ice)": k.ICE_POTENTIAL_ENTHALPY,
        "pt_from_pot_enthalpy_ice(pot_enthalpy_ice)": k.ICE_PT,
        "pt_from_pot_enthalpy_ice_poly(pot_enthalpy_ice)": k.ICE_PT,
        "enthalpy_ice(t, p)": _of_ice("enthalpy", "specific enthalpy", "J/kg"),
        "entropy_ice(t, p)": _of_ice("entropy", "specific entropy", "J/kg/K"),
        "internal_energy_ice(t, p)": _of_ice("internal_energy", "specific internal energy", "J/kg"),
        "Helmholtz_energy_ice(t, p)": _of_ice(
            "Helmholtz_energy", "specific Helmholtz energy", "J/kg"
        ),
        "cp_ice(t, p)": _of_ice("cp", "isobaric heat capacity", "J/kg/K"),
        "chem_potential_water_ice(t, p)": _of_ice(
            "chem_potential_water", "chemical potential", "J/kg"
        ),
        "gibbs_ice_part_t(t, p)": _ENTROPY_PART,
        "gibbs_ice_pt0(pt0)": _ENTROPY_PART,
        "gibbs_ice_pt0_pt0(pt0)": Kind(
            "gibbs_ice_pt0_pt0",
            "second derivative of the Gibbs energy of ice by t at 0 dbar",
            "J/kg/K^2",
        ),
    },
    arguments=k.ICE_ARGUMENTS,
)
