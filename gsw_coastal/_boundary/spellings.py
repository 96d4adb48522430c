"""Unit spellings found in ocean files, and what pint should read in their place.

This module is data. Letter case, spaces, underscores, dots and carets do not count, so
``deg C`` also stands for ``DEG_C`` and ``degC``. None refuses a spelling that pint would take.
"""

from typing import TypeAlias

Spellings: TypeAlias = dict[str, str | None]


def _all(meaning: str | None, spellings: str) -> Spellings:
    return dict.fromkeys(spellings.split("|"), meaning)


_PURE_NUMBER = "1|dimensionless|dmnless|unitless|none|-"
# A Quantity made from "ppt" has already become picopint, and one from "db" decibarn.
_PER_THOUSAND = "1e-3|10-3|ppt|picopint|‰|permille|permil|o/oo|0/00|parts per thousand"
_PSU = (
    "psu|pss|pss-78|pss78|pss-1978|psu-78|psu78|pss-78 psu|psu pss-78|practical salinity|"
    "practical salinity unit|practical salinity units|practical salinity scale|"
    "practical salinity scale 1978|practical salinity scale of 1978|practical salinity scale 78|"
    "practical salinity scale pss-78|practical salinity units pss-78|pss1978|pss-78 1e-3"
)

PSU = _all("1", _PSU)
PRACTICAL_SALINITY = PSU | _all("1", f"{_PURE_NUMBER}|{_PER_THOUSAND}")
MASS_FRACTION = (
    _all("g/kg", f"g/kg|g kg-1|gram/kilogram|grams per kilogram|{_PER_THOUSAND}")
    | _all("mg/kg", "mg/kg|mg kg-1")
    | _all("kg/kg", "kg/kg|kg kg-1")
    | _all(None, _PURE_NUMBER)
)
# Files label Practical Salinity in parts per thousand, so that says too little here.
ABSOLUTE_SALINITY = MASS_FRACTION | _all(None, _PER_THOUSAND)
MOLE_FRACTION = _all("1", f"{_PURE_NUMBER}|mol/mol|mol mol-1|mole fraction")

NAMED_TEMPERATURE = (
    _all(
        "degC",
        "deg C|degs C|degree C|degrees C|°C|oC|˚C|° Celsius|Celsius|Celcius|Centigrade|"
        "deg Celsius|degree Celsius|degrees Celsius|degree Celcius|degrees Celcius|"
        "degree Centigrade|degrees Centigrade|Celsius degree|Celsius degrees|摄氏度",
    )
    | _all("K", "kelvin|kelvins|deg K|degree K|degrees K|°K|degree Kelvin|degrees Kelvin")
    | _all("degF", "deg F|degree F|degrees F|°F|Fahrenheit|degree Fahrenheit|degrees Fahrenheit")
)
# What a wrong encoding leaves of a degree sign.
_BROKEN_DEGREES = {
    sign + letter: f"deg{letter}" for sign in ("\ufffd", "?", "Â°", "ø", "ï¿½") for letter in "CF"
}
TEMPERATURE = NAMED_TEMPERATURE | _BROKEN_DEGREES | {"C": "degC", "K": "K", "F": "degF"}

DECIBAR = _all("dbar", "dbar|dbars|decibar|decibars")
PRESSURE = (
    DECIBAR
    | _all("dbar", "db|decibarn|分巴")
    | _all("bar", "bar|bars")
    | _all("mbar", "mb|mbar|millibar|millibars")
    | _all("Pa", "Pa|pascal|pascals")
    | {"hPa": "hPa", "kPa": "kPa", "psi": "psi", "psig": "psi"}
)

METRE = _all("m", "meter|meters|metre|metres")
LENGTH = (
    METRE
    | _all("m", "m|米|salt water m|fresh water m")
    | _all("cm", "cm|centimeter|centimeters|centimetre|centimetres")
    | _all("ft", "ft|feet|foot")
)

_ANGLE = _all("degree", "deg|degree|degrees|°|decimal degree|decimal degrees|dd|度") | _all(
    None, _PURE_NUMBER
)
EAST = _all("degree", "degrees east|degree east|degrees E|degree E|deg E|deg east|°E|°east")
NORTH = _all("degree", "degrees north|degree north|degrees N|degree N|deg N|deg north|°N|°north")
LONGITUDE = _ANGLE | EAST | {"E": "degree"}
LATITUDE = _ANGLE | NORTH | {"N": "degree"}

CONDUCTIVITY = (
    _all("mS/cm", "mS/cm|mS cm-1|mmho/cm|mmhos/cm|millisiemens per centimeter")
    | _all("uS/cm", "uS/cm|uS cm-1|umho/cm|umhos/cm|microsiemens per centimeter")
    | _all("uS/cm", "\ufffdS/cm|?S/cm|ÂµS/cm|microS/cm|microsiemens/cm")
    | _all("S/m", "S/m|S m-1|mho/m|mhos/m|siemens per meter|siemens per metre")
)
DENSITY = _all(
    "kg/m^3", "kg/m3|kg m-3|kilogram meter-3|kilograms per cubic meter|kilograms per cubic metre"
) | _all("g/mL", "g/mL|g/cm3|g cm-3")
MASS_PER_VOLUME = _all("kg/m^3", "kg/m3|kg m-3|g/L|g L-1") | _all("mg/L", "mg/L|mg L-1|g/m3|g m-3")
SURFACE_TENSION = _all("N/m", "N/m|N m-1") | _all(
    "mN/m", "mN/m|mN m-1|dyn/cm|dyne/cm|dynes/cm|dyn cm-1"
)
VELOCITY = (
    _all("m/s", "m/s|m s-1|m/sec|mps")
    | _all("cm/s", "cm/s|cm s-1|cm/sec")
    | _all("mm/s", "mm/s|mm s-1|mm/sec")
    | _all("ft/s", "ft/s|ft s-1|ft/sec|fps")
    | _all("knot", "knot|knots|kn|kt|kts")
)
PER_KILOGRAM = (
    _all("mol/kg", "mol/kg|mol kg-1")
    | _all("mmol/kg", "mmol/kg|mmol kg-1|meq/kg")
    | _all("umol/kg", "umol/kg|umol kg-1|micromole/kg|micromoles/kg|ueq/kg")
)
PER_LITRE = (
    _all("mol/L", "mol/L|mol L-1")
    | _all("mmol/L", "mmol/L|mmol L-1")
    | _all("umol/L", "umol/L|umol L-1")
)


def _solute(per: str, amounts: str, grams_per_mole: dict[str, float]) -> Spellings:
    """Amounts, and masses "as" each of these substances, per "kg" or per "L"."""
    found: Spellings = {}
    for below in {"kg": "kg kilogram kg-SW kgSW", "L": "L liter litre dm3"}[per].split():
        for over in (f"/{below}", f" {below}-1", f" per {below}"):
            for short, long in (("", ""), ("m", "milli"), ("u", "micro")):
                for amount in amounts.split():
                    found |= _all(
                        f"{short}mol/{per}", f"{short}{amount}{over}|{long}{amount}{over}"
                    )
                for name, grams in grams_per_mole.items():
                    mass = f"{short}g{over} as {name}|{short}g{over} {name}|{short}g {name}{over}"
                    found |= _all(f"{1 / grams!r} {short}mol/{per}", mass)
    return found


_ALKALINITY = "mol moles eq equiv equivalent equivalents", {"CaCO3": 100.087 / 2, "HCO3": 61.017}
_SILICATE = "mol moles", {"Si": 28.085, "SiO2": 60.084}
ALKALINITY_PER_KILOGRAM, SILICATE_PER_KILOGRAM = (
    _solute("kg", *of) for of in (_ALKALINITY, _SILICATE)
)
ALKALINITY_PER_LITRE = _solute("L", *_ALKALINITY) | _all("umol/L", "meq/m3|meq m-3")
SILICATE_PER_LITRE = _solute("L", *_SILICATE)

# These mean the same on any variable, whatever it measures.
UNAMBIGUOUS = (
    PSU
    | NAMED_TEMPERATURE
    | DECIBAR
    | METRE
    | EAST
    | NORTH
    | DENSITY
    | PER_KILOGRAM
    | PER_LITRE
    | {spelling: unit for spelling, unit in CONDUCTIVITY.items() if " per " in spelling}
)
# pint reads these, but not as their authors meant them.
MISREAD = ("ppt", "db", "mb", "C", "F", "M", "Sv")
