"""The quantities that only gsw's functions take or give. The limits are our choice."""

from collections import Counter
from dataclasses import replace
from typing import Any

from .. import quantities as q
from .._boundary import QuantityKind as Kind
from .._boundary import spellings
from .._boundary.declarations import HUGE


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
ICE_ARGUMENTS = ARGUMENTS | {"t": ICE_T, "pt0": ICE_PT}
CAST: dict[str, Any] = {name: ARGUMENTS[name] for name in ("SA", "CT", "p")}
