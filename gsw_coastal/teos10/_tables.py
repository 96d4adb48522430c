"""gsw's point-by-point functions as a table, with the quantities that only they take or give.

The limits of these quantities are our choice.
"""

from collections import Counter
from dataclasses import replace
from typing import Any

from .. import quantities as q
from .._boundary import QuantityKind as Kind
from .._boundary import spellings
from .._boundary.declarations import HUGE
from ._rows import briny, icy, oceanic, rows


def variant(kind: Kind, name: str, long_name: str, standard_name: str | None = None) -> Kind:
    """A quantity with the unit and limits of `kind`, which must not pass for it in a file."""
    return replace(kind, name=name, long_name=long_name, standard_name=standard_name)


def unbounded(kind: Kind) -> Kind:
    """A result that gsw can give beyond the limits of an argument of its kind."""
    return replace(kind, possible=(-HUGE, HUGE))


_STEP_UNITS = {"SA": "(g/kg)", "CT": "K", "pt": "K", "t": "K", "P": "Pa", "h": "(J/kg)"}


def derivatives(of: Kind, state: str, *each: str, suffix: str = "") -> tuple[Kind, ...]:
    """Derivatives of a function of the variables in `state`: "SA_CT" is that by SA and by CT.

    As in TEOS-10, P is pressure in pascals.
    """
    return tuple(_derivative(of, state.split(), by.split("_"), suffix) for by in each)


def _derivative(of: Kind, state: list[str], by: list[str], suffix: str) -> Kind:
    long_name = f"derivative of {of.long_name} by {' and '.join(dict.fromkeys(by))}"
    if len(by) > 1:
        long_name = f"second {long_name}"
    if held := [name for name in state if name not in by]:
        long_name += f" at constant {' and '.join(held)}"
    above = "K" if of.units == "degC" else of.units
    below = Counter(_STEP_UNITS[name] for name in by)
    if above in below:
        above, below = "1", below - Counter([above])
    units = "/".join([above, *(unit if n == 1 else f"{unit}^{n}" for unit, n in below.items())])
    return Kind("_".join([of.name, *by]) + suffix, long_name, units)


def fraction(name: str, long_name: str) -> Kind:
    """A part of a whole."""
    return Kind(name, long_name, "1", (0, 1), mistakes=((1, 100, "looks like a percentage"),))


# Seawater

KNUDSEN_SALINITY = Kind(
    "SK",
    "Knudsen Salinity",
    "g/kg",
    q.ABSOLUTE_SALINITY.possible,
    standard_name="sea_water_knudsen_salinity",
    spellings=spellings.MASS_FRACTION,
    unlike=("sea_water_practical_salinity", "sea_water_absolute_salinity"),
)
CONDUCTIVITY_RATIO = Kind("Rt", "conductivity ratio to standard seawater", "1", (0, 7))
AIR_SATURATION = fraction("saturation_fraction", "saturation with dissolved air")
SPECIFIC_VOLUME = Kind("specvol", "specific volume", "m^3/kg")
EXPANSION = Kind("alpha", "thermal expansion coefficient with respect to CT", "1/K")
CONTRACTION = Kind("beta", "saline contraction coefficient at constant CT", "kg/g")
COMPRESSIBILITY = Kind("kappa", "isentropic compressibility", "1/Pa")
SOUND_SPEED = Kind(
    "sound_speed", "speed of sound", "m/s", standard_name="speed_of_sound_in_sea_water"
)
ENTHALPY = Kind("enthalpy", "specific enthalpy", "J/kg", (-1e6, 2e6))
ENTROPY = Kind("entropy", "specific entropy", "J/kg/K", (-5e3, 5e3))
ENTROPY_PART = Kind("entropy_part", "specific entropy less its terms in SA alone", "J/kg/K")
EVAPORATION_HEAT = Kind("latentheat_evap", "latent heat of evaporation", "J/kg")
OXYGEN_SOLUBILITY = Kind("O2sol", "solubility of oxygen from moist air at 1 atm", "umol/kg")
DYNAMIC_HEIGHT = Kind(
    "geo_strf_dyn_height",
    "dynamic height anomaly",
    "m^2/s^2",
    advice="use m^2/s^2 or J/kg. A steric height in metres is not one: use geo_strf_dyn_height",
)

# Freezing, and ice

FREEZING_T = variant(
    q.TEMPERATURE, "t_freezing", "in-situ freezing temperature", "freezing_temperature_of_sea_water"
)
FREEZING_CT = variant(q.TEMPERATURE, "CT_freezing", "Conservative Temperature at freezing")
FREEZING_SA = variant(q.ABSOLUTE_SALINITY, "SA_freezing", "Absolute Salinity at freezing")
ICE_T = replace(
    variant(q.TEMPERATURE, "t_ice", "in-situ temperature of ice"),
    possible=(-273.15, 40),
    mistakes=((40, 400, "looks like kelvin"),),
    akin=(),
)
ICE_PT = variant(ICE_T, "pt0_ice", "potential temperature of ice at 0 dbar")
ICE_POTENTIAL_ENTHALPY = Kind("pot_enthalpy_ice", "potential enthalpy of ice", "J/kg", (-7e5, -2e5))
FREEZING_ICE_ENTHALPY = variant(
    ICE_POTENTIAL_ENTHALPY, "pot_enthalpy_ice_freezing", "potential enthalpy of ice at freezing"
)
ICE_FRACTION = fraction("w_Ih", "mass fraction of ice")
SEA_ICE_FRACTION = fraction("w_seaice", "mass fraction of sea ice")

# What gsw's argument names mean.
ARGUMENTS = {
    "C": q.CONDUCTIVITY,
    "CT": q.CONSERVATIVE_TEMPERATURE,
    "Rt": CONDUCTIVITY_RATIO,
    "SA": q.ABSOLUTE_SALINITY,
    "SA_bulk": variant(q.ABSOLUTE_SALINITY, "SA_bulk", "Absolute Salinity of water and ice"),
    "SA_seaice": variant(q.ABSOLUTE_SALINITY, "SA_seaice", "Absolute Salinity of sea ice"),
    "SK": KNUDSEN_SALINITY,
    "SP": q.PRACTICAL_SALINITY,
    "SR": q.REFERENCE_SALINITY,
    "entropy": ENTROPY,
    "geo_strf_dyn_height": DYNAMIC_HEIGHT,
    "h": ENTHALPY,
    "h_bulk": variant(ENTHALPY, "h_bulk", "specific enthalpy of water and ice"),
    "h_pot_bulk": variant(ENTHALPY, "h_pot_bulk", "potential enthalpy of water and ice"),
    "lat": q.LATITUDE,
    "lon": q.LONGITUDE,
    "p": q.SEA_PRESSURE,
    "p_deep": variant(q.SEA_PRESSURE, "p_deep", "sea pressure at the lower level"),
    "p_ref": variant(q.SEA_PRESSURE, "p_ref", "reference sea pressure"),
    "p_shallow": variant(q.SEA_PRESSURE, "p_shallow", "sea pressure at the upper level"),
    "pot_enthalpy_ice": ICE_POTENTIAL_ENTHALPY,
    "pt": q.POTENTIAL_TEMPERATURE,
    "pt0": q.POTENTIAL_TEMPERATURE,
    "pt0_ice": ICE_PT,
    "rho": q.DENSITY,
    "saturation_fraction": AIR_SATURATION,
    "sea_surface_geopotential": Kind("geopotential", "geopotential at 0 dbar", "m^2/s^2"),
    "t": q.TEMPERATURE,
    "t_Ih": ICE_T,
    "t_seaice": variant(ICE_T, "t_seaice", "in-situ temperature of sea ice"),
    "w_Ih": ICE_FRACTION,
    "w_seaice": SEA_ICE_FRACTION,
    "z": q.HEIGHT,
}
# In the functions of ice alone, gsw uses the same names for the ice's temperatures.
_ICE_ARGUMENTS = ARGUMENTS | {"t": ICE_T, "pt0": ICE_PT}
CAST: dict[str, Any] = {name: ARGUMENTS[name] for name in ("SA", "CT", "p")}


_SA, _SP = q.ABSOLUTE_SALINITY, q.PRACTICAL_SALINITY
_CT, _PT = q.CONSERVATIVE_TEMPERATURE, q.POTENTIAL_TEMPERATURE
_RHO, _V, _H = q.DENSITY, SPECIFIC_VOLUME, ENTHALPY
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


_T_SLOPES = derivatives(FREEZING_T, "SA P", "SA", "P")
_CT_SLOPES = derivatives(FREEZING_CT, "SA P", "SA", "P")
_ENTHALPY_SLOPES = derivatives(FREEZING_ICE_ENTHALPY, "SA P", "SA", "P")

_WATER = (
    variant(q.ABSOLUTE_SALINITY, "SA_final", "final Absolute Salinity"),
    variant(q.CONSERVATIVE_TEMPERATURE, "CT_final", "final Conservative Temperature"),
)
_MIXTURE = (*_WATER, variant(ICE_FRACTION, "w_Ih_final", "final mass fraction of ice"))
_FROZEN = (
    variant(q.ABSOLUTE_SALINITY, "SA_freeze", "Absolute Salinity once cooled to freezing"),
    variant(FREEZING_CT, "CT_freeze", "Conservative Temperature once cooled to freezing"),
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

# By subject and range: the signature of each function, and the kinds of its results.
_TABLES: dict[Any, dict[str, Any]] = {
    ("Salinity", None): {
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
    ("Salinity", oceanic): {
        "SP_from_C(C, t, p)": _SP,
        "C_from_SP(SP, t, p)": q.CONDUCTIVITY,
        "SP_salinometer(Rt, t)": _SP,
        "Hill_ratio_at_SP2(t)": Kind("Hill_ratio", "Hill ratio at SP 2", "1"),
        "SA_from_rho(rho, CT, p)": _SA,
    },
    ("Temperature", oceanic): {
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
    ("Pressure, height and gravity", None): {
        "p_from_z(z, lat, geo_strf_dyn_height=0, sea_surface_geopotential=0)": q.SEA_PRESSURE,
        "z_from_p(p, lat, geo_strf_dyn_height=0, sea_surface_geopotential=0)": _HEIGHT,
        "grav(lat, p)": variant(q.GRAVITY, "grav", "acceleration of gravity"),
        "f(lat)": Kind("f", "Coriolis parameter", "1/s", standard_name="coriolis_parameter"),
    },
    ("Density", oceanic): {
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
        "sound_speed(SA, CT, p)": SOUND_SPEED,
        "sound_speed_t_exact(SA, t, p)": SOUND_SPEED,
    },
    ("Derivatives of density", oceanic): {
        "alpha(SA, CT, p)": EXPANSION,
        "beta(SA, CT, p)": CONTRACTION,
        "alpha_on_beta(SA, CT, p)": Kind("alpha_on_beta", "ratio of alpha to beta", "g/kg/K"),
        "rho_alpha_beta(SA, CT, p)": (_RHO, EXPANSION, CONTRACTION),
        "specvol_alpha_beta(SA, CT, p)": (_V, EXPANSION, CONTRACTION),
        "alpha_wrt_t_exact(SA, t, p)": Kind(
            "alpha_wrt_t", "thermal expansion coefficient with respect to t", "1/K"
        ),
        "beta_const_t_exact(SA, t, p)": Kind(
            "beta_const_t", "saline contraction coefficient at constant t", "kg/g"
        ),
        "kappa(SA, CT, p)": COMPRESSIBILITY,
        "kappa_t_exact(SA, t, p)": COMPRESSIBILITY,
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
    ("Energy and entropy", oceanic): {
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
        "latentheat_evap_CT(SA, CT)": EVAPORATION_HEAT,
        "latentheat_evap_t(SA, t)": EVAPORATION_HEAT,
        "entropy_from_CT(SA, CT)": ENTROPY,
        "entropy_from_pt(SA, pt)": ENTROPY,
        "entropy_from_t(SA, t, p)": ENTROPY,
        "entropy_part(SA, t, p)": ENTROPY_PART,
        "entropy_part_zerop(SA, pt0)": ENTROPY_PART,
        "entropy_first_derivatives(SA, CT)": derivatives(ENTROPY, "SA CT", *_FIRST),
        "entropy_second_derivatives(SA, CT)": derivatives(ENTROPY, "SA CT", *_SECOND),
        "gibbs_pt0_pt0(SA, pt0)": Kind(
            "gibbs_pt0_pt0", "second derivative of Gibbs energy by t at 0 dbar", "J/kg/K^2"
        ),
    },
    ("Chemistry", oceanic): {
        "O2sol(SA, CT, p, lon, lat)": OXYGEN_SOLUBILITY,
        "O2sol_SP_pt(SP, pt)": OXYGEN_SOLUBILITY,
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
    # t_freezing keeps the ocean's range, since a wider one would change what outside= gives.
    ("Freezing", oceanic): {"t_freezing(SA, p, saturation_fraction)": FREEZING_T},
    ("Freezing", briny): {
        "t_freezing_poly(SA, p, saturation_fraction)": FREEZING_T,
        "t_freezing_first_derivatives(SA, p, saturation_fraction)": _T_SLOPES,
        "t_freezing_first_derivatives_poly(SA, p, saturation_fraction)": _T_SLOPES,
        "CT_freezing(SA, p, saturation_fraction)": FREEZING_CT,
        "CT_freezing_poly(SA, p, saturation_fraction)": FREEZING_CT,
        "CT_freezing_first_derivatives(SA, p, saturation_fraction)": _CT_SLOPES,
        "CT_freezing_first_derivatives_poly(SA, p, saturation_fraction)": _CT_SLOPES,
        "SA_freezing_from_CT(CT, p, saturation_fraction)": FREEZING_SA,
        "SA_freezing_from_CT_poly(CT, p, saturation_fraction)": FREEZING_SA,
        "SA_freezing_from_t(t, p, saturation_fraction)": FREEZING_SA,
        "SA_freezing_from_t_poly(t, p, saturation_fraction)": FREEZING_SA,
        "pressure_freezing_CT(SA, CT, saturation_fraction)": variant(
            q.SEA_PRESSURE, "pressure_freezing", "sea pressure at freezing"
        ),
        "pot_enthalpy_ice_freezing(SA, p)": FREEZING_ICE_ENTHALPY,
        "pot_enthalpy_ice_freezing_poly(SA, p)": FREEZING_ICE_ENTHALPY,
        "pot_enthalpy_ice_freezing_first_derivatives(SA, p)": _ENTHALPY_SLOPES,
        "pot_enthalpy_ice_freezing_first_derivatives_poly(SA, p)": _ENTHALPY_SLOPES,
    },
    ("Melting and frazil", briny): {
        "latentheat_melting(SA, p)": Kind("latentheat_melting", "latent heat of melting", "J/kg"),
        "melting_ice_into_seawater(SA, CT, p, w_Ih, t_Ih)": _MIXTURE,
        "melting_ice_SA_CT_ratio(SA, CT, p, t_Ih)": _ratio("ice"),
        "melting_ice_SA_CT_ratio_poly(SA, CT, p, t_Ih)": _ratio("ice"),
        "melting_ice_equilibrium_SA_CT_ratio(SA, p)": _ratio("ice", True),
        "melting_ice_equilibrium_SA_CT_ratio_poly(SA, p)": _ratio("ice", True),
        "ice_fraction_to_freeze_seawater(SA, CT, p, t_Ih)": (*_FROZEN, ICE_FRACTION),
        "melting_seaice_into_seawater(SA, CT, p, w_seaice, SA_seaice, t_seaice)": _WATER,
        "melting_seaice_SA_CT_ratio(SA, CT, p, SA_seaice, t_seaice)": _ratio("sea ice"),
        "melting_seaice_SA_CT_ratio_poly(SA, CT, p, SA_seaice, t_seaice)": _ratio("sea ice"),
        "melting_seaice_equilibrium_SA_CT_ratio(SA, p)": _ratio("sea ice", True),
        "melting_seaice_equilibrium_SA_CT_ratio_poly(SA, p)": _ratio("sea ice", True),
        "seaice_fraction_to_freeze_seawater(SA, CT, p, SA_seaice, t_seaice)": (
            *_FROZEN,
            SEA_ICE_FRACTION,
        ),
        "frazil_properties(SA_bulk, h_bulk, p)": _MIXTURE,
        "frazil_properties_potential(SA_bulk, h_pot_bulk, p)": _MIXTURE,
        "frazil_properties_potential_poly(SA_bulk, h_pot_bulk, p)": _MIXTURE,
        "frazil_ratios_adiabatic(SA, p, w_Ih)": _FRAZIL,
        "frazil_ratios_adiabatic_poly(SA, p, w_Ih)": _FRAZIL,
    },
    ("Ice", icy): {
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
        "pt0_from_t_ice(t, p)": ICE_PT,
        "pt_from_t_ice(t, p, p_ref)": variant(
            ICE_PT, "pt_ice", "potential temperature of ice at the reference pressure"
        ),
        "t_from_pt0_ice(pt0_ice, p)": ICE_T,
        "pot_enthalpy_from_pt_ice(pt0_ice)": ICE_POTENTIAL_ENTHALPY,
        "pot_enthalpy_from_pt_ice_poly(pt0_ice)": ICE_POTENTIAL_ENTHALPY,
        "pt_from_pot_enthalpy_ice(pot_enthalpy_ice)": ICE_PT,
        "pt_from_pot_enthalpy_ice_poly(pot_enthalpy_ice)": ICE_PT,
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
}
ROWS = {
    row.name: row
    for (subject, valid), table in _TABLES.items()
    for row in rows(subject, valid, table, _ICE_ARGUMENTS if valid is icy else ARGUMENTS)
}
