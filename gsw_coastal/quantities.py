"""The table of quantities: the unit, spellings, possible values and CF metadata of each.

Use these with :func:`gsw_coastal.unit_aware`. The limits of what is possible are our choice:
wide enough for any natural water, narrow enough to catch fill values and the usual wrong units.
"""

from dataclasses import replace as _like
from math import inf as _inf

from ._boundary import spellings as _spelt
from ._boundary.declarations import TINY as _TINY
from ._boundary.declarations import QuantityKind as _Kind

# Salinity and composition

PRACTICAL_SALINITY = _Kind(
    "SP",
    "Practical Salinity",
    "1",
    (0, 200),
    standard_name="sea_water_practical_salinity",
    spellings=_spelt.PRACTICAL_SALINITY,
    only_spellings=True,
    advice="use psu, PSS-78, 1 or 1e-3. Salinity in g/kg is Absolute Salinity: "
    "convert it with gsw_coastal.SP_from_SA",
    mistakes=((-_inf, 0, "is a negative salinity"),),
    unlike=(
        "sea_water_absolute_salinity",
        "sea_water_preformed_salinity",
        "sea_water_reference_salinity",
    ),
    noise=0.1,  # a model's advection overshoots, and a sensor in fresh water has an offset
)
ABSOLUTE_SALINITY = _Kind(
    "SA",
    "Absolute Salinity",
    "g/kg",
    (0, 201),
    standard_name="sea_water_absolute_salinity",
    spellings=_spelt.ABSOLUTE_SALINITY,
    advice="use g/kg. Salinity in psu, ppt or no unit is Practical Salinity: "
    "convert it with gsw_coastal.SA_from_SP",
    mistakes=PRACTICAL_SALINITY.mistakes,
    unlike=("sea_water_practical_salinity",),
    noise=PRACTICAL_SALINITY.noise,
)
REFERENCE_SALINITY = _like(
    ABSOLUTE_SALINITY,
    name="SR",
    long_name="Reference Salinity",
    standard_name="sea_water_reference_salinity",
)
PREFORMED_SALINITY = _like(
    ABSOLUTE_SALINITY,
    name="Sstar",
    long_name="Preformed Salinity",
    standard_name="sea_water_preformed_salinity",
    akin=("sea_water_absolute_salinity", "sea_water_reference_salinity"),
)
SALINITY_ANOMALY = _Kind(
    "deltaSA", "Absolute Salinity Anomaly", "g/kg", (-10, 10), spellings=_spelt.MASS_FRACTION
)
CHLORINITY = _Kind(
    "chlorinity",
    "chlorinity",
    "g/kg",
    (0, 111),
    spellings=_spelt.MASS_FRACTION,
    unlike=("sea_water_salinity", "sea_water_practical_salinity", *PRACTICAL_SALINITY.unlike),
)
ION_CONTENT = _Kind(
    "ion", "mass fraction of an ion", "g/kg", (0, 120), spellings=_spelt.MASS_FRACTION
)
CALCIUM = _like(
    ION_CONTENT,
    name="Ca",
    long_name="mass fraction of calcium",
    possible=(0, 5),
    mistakes=((5, 5000, "looks like mg/kg or mmol/kg, not g/kg"),),
)
SOLUTE_CONTENT = _Kind(
    "solute",
    "amount of a solute per unit mass",
    "mol/kg",
    (0, 0.05),
    spellings=_spelt.PER_KILOGRAM,
    mistakes=((0.05, 5e4, "looks like µmol/kg, not mol/kg"),),
)
_SMALLER_UNIT = "looks like µmol/kg or the like, but bare numbers are mol/kg: state its unit"
ALKALINITY = _Kind(
    "TA",
    "total alkalinity",
    "mol/kg",
    (0, 0.05),
    spellings=_spelt.ALKALINITY_PER_KILOGRAM,
    advice="use the likes of umol/kg, meq/L, 'mg/L as CaCO3' or 'mg/L as HCO3'. A mass must say "
    "of what; divide a Quantity of CaCO3 by 50.04 g/mol",
    mistakes=((0.05, 5e4, _SMALLER_UNIT),),
)
SILICATE = _Kind(
    "SiOH4",
    "silicate",
    "mol/kg",
    (0, 0.005),
    spellings=_spelt.SILICATE_PER_KILOGRAM,
    advice="use the likes of umol/kg, umol/L, 'mg/L as Si' or 'mg/L as SiO2'. A mass must say "
    "of what; divide a Quantity of SiO2 by 60.08 g/mol",
    mistakes=((0.005, 5e4, _SMALLER_UNIT),),
)
ALKALINITY_PER_LITRE = _like(
    ALKALINITY, units="mol/L", spellings=_spelt.ALKALINITY_PER_LITRE, mistakes=()
)
SILICATE_PER_LITRE = _like(
    SILICATE, units="mol/L", spellings=_spelt.SILICATE_PER_LITRE, mistakes=()
)
CONCENTRATION = _Kind("c", "molar concentration", "mol/L", (0, 56), spellings=_spelt.PER_LITRE)
MOLE_FRACTION = _Kind(
    "x", "mole fraction", "1", (0, 0.999), spellings=_spelt.MOLE_FRACTION, only_spellings=True
)
CONDUCTIVITY = _Kind(
    "C",
    "electrical conductivity",
    "mS/cm",
    (0, 300),
    standard_name="sea_water_electrical_conductivity",
    spellings=_spelt.CONDUCTIVITY,
    mistakes=((300, 3e5, "looks like µS/cm, not mS/cm"),),
)
SPECIFIC_CONDUCTANCE = _like(
    CONDUCTIVITY,
    name="C25",
    long_name="specific conductance at 25 °C",
    standard_name="sea_water_electrical_conductivity_at_reference_temperature",
)
SUSPENDED_SEDIMENT = _Kind(
    "SSC",
    "suspended sediment concentration",
    "kg/m^3",
    (0, 2000),
    standard_name="mass_concentration_of_suspended_matter_in_sea_water",
    spellings=_spelt.MASS_PER_VOLUME,
    advice="use kg/m^3, g/L or mg/L. Turbidity (NTU, FNU) measures scattered light, not mass: "
    "calibrate it against filtered samples of your own water",
    mistakes=((2000, 2e6, "looks like mg/L, not kg/m^3"),),
    unlike=("sea_water_turbidity",),
)

# Temperature

TEMPERATURE = _Kind(
    "t",
    "in-situ temperature",
    "degC",
    (-40, 200),
    standard_name="sea_water_temperature",
    spellings=_spelt.TEMPERATURE,
    advice="use degC, K or degF (a temperature, not a difference)",
    mistakes=((233, 400, "looks like kelvin"),),
    akin=(
        "sea_water_temperature",
        "sea_water_potential_temperature",
        "sea_water_conservative_temperature",
    ),
    scale="ITS-90",
)
POTENTIAL_TEMPERATURE = _like(
    TEMPERATURE,
    name="pt",
    long_name="potential temperature",
    standard_name="sea_water_potential_temperature",
)
CONSERVATIVE_TEMPERATURE = _like(
    TEMPERATURE,
    name="CT",
    long_name="Conservative Temperature",
    standard_name="sea_water_conservative_temperature",
)
TEMPERATURE_68 = _like(
    TEMPERATURE,
    name="t68",
    long_name="in-situ temperature on IPTS-68",
    scale="IPTS-68",
    attrs={"reference_scale": "IPTS-68"},
)
ABSOLUTE_TEMPERATURE = _like(
    TEMPERATURE,
    name="T",
    long_name="absolute temperature",
    units="K",
    possible=(233.15, 473.15),
    mistakes=((-40, 200, "looks like Celsius"),),
)

# Place

SEA_PRESSURE = _Kind(
    "p",
    "sea pressure",
    "dbar",
    (-10.1325, 13000),
    standard_name="sea_water_pressure_due_to_sea_water",
    spellings=_spelt.PRESSURE,
    advice="use dbar or another unit of pressure. Convert a depth with p_from_z",
    mistakes=((13000, 1.3e8, "looks like pascals"), (-13000, 0, "looks like a height")),
)
HEIGHT = _Kind(
    "z",
    "height above the sea surface",
    "m",
    (-12500, 5),  # gsw refuses more than 5 m too
    standard_name="height_above_mean_sea_level",
    spellings=_spelt.LENGTH,
    advice="use m or another length, negative in the sea",
    mistakes=((5, 12500, "looks like a depth: height is negative in the sea"),),
    attrs={"positive": "up"},
)
DEPTH = _Kind(
    "depth",
    "depth below the sea surface",
    "m",
    (-1, 12500),
    standard_name="depth",
    spellings=_spelt.LENGTH,
    mistakes=((-12500, 0, "looks like a height: depth is positive in the sea"),),
    attrs={"positive": "down"},
)
LONGITUDE = _Kind(
    "lon",
    "longitude",
    "degree",
    (-720, 720),
    standard_name="longitude",
    spellings=_spelt.LONGITUDE,
    advice="use degrees_east, in which west is negative. Longitude comes before latitude",
    unlike=("latitude",),
    period=360,  # an unwrapped track goes on round the globe
)
LATITUDE = _Kind(
    "lat",
    "latitude",
    "degree",
    (-90, 90),
    standard_name="latitude",
    spellings=_spelt.LATITUDE,
    advice="use degrees_north, in which south is negative. Longitude comes before latitude",
    mistakes=((-360, 360, "looks like a longitude"),),
    unlike=("longitude",),
)
LENGTH = _Kind("length", "length", "m", (_TINY, 1e8), spellings=_spelt.LENGTH)
GRAVITY = _Kind("g", "acceleration of gravity", "m/s^2", (_TINY, 100))

# Density and surface tension

DENSITY = _Kind(
    "rho",
    "in-situ density",
    "kg/m^3",
    (850, 1400),
    standard_name="sea_water_density",
    spellings=_spelt.DENSITY,
    mistakes=(
        (0.85, 1.4, "looks like g/mL, not kg/m^3"),
        (-10, 80, "looks like density less 1000 kg/m^3"),
    ),
)
DENSITY_EXCESS = _Kind(
    "density_excess", "density excess over standard seawater", "kg/m^3", spellings=_spelt.DENSITY
)
SURFACE_TENSION = _Kind(
    "surface_tension",
    "surface tension",
    "N/m",
    (0, 0.5),
    spellings=_spelt.SURFACE_TENSION,
    mistakes=((0.5, 500, "looks like mN/m: divide by 1000 for N/m, or attach the unit"),),
)
SURFACE_TENSION_SLOPE = _Kind(
    "surface_tension_t", "derivative of surface tension by temperature", "N/m/K"
)
SPEED = _Kind("speed", "speed", "m/s")
