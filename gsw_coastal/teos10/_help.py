"""The help of each row, and why it may give NaN. gsw computes each example, so that it is true."""

import textwrap

import numpy as np

from .._boundary import QuantityKind
from .._boundary.notices import in_words
from ._rows import NEAR_ZERO, Row, from_gsw

_HEIGHT = "Height is negative in the sea. A dynamic height must be relative to p_ref = 0."
_SSO = "SSO is the Standard Ocean Reference Salinity, 35.16504 g/kg."
_BALTIC = "It is NaN outside the Baltic."
_ATLAS = "This is gsw's atlas alone, with no river salt."
_SOUND = "The estuary anomaly is calibrated on density, not on this."
NOTES = {
    "CT_from_rho": "Cold brackish water can have one density at two temperatures. "
    "Elsewhere the second is NaN.",
    "Fdelta": _ATLAS,
    "SAAR": _ATLAS,
    "SA_from_SP_Baltic": _BALTIC,
    "SP_from_SA_Baltic": _BALTIC,
    "deltaSA_atlas": _ATLAS,
    "enthalpy_second_derivatives": "gsw's derivative by SA twice is too low at depth, by 10 % "
    "at 5000 dbar. enthalpy_second_derivatives_CT_exact has no such fault.",
    "enthalpy_SSO_0": _SSO,
    "p_from_z": _HEIGHT,
    "rho": "It uses the 75-term expression.",
    "sound_speed": _SOUND,
    "sound_speed_t_exact": _SOUND,
    "specvol_SSO_0": _SSO,
    "specvol_anom_standard": _SSO,
    "z_from_p": _HEIGHT,
    **{f"sigma{n}": "That is potential density less 1000 kg/m^3." for n in range(5)},
}

# By the start of a function's name.
_WHY_NAN = {
    ("SAAR", "Fdelta", "deltaSA_atlas", "O2sol"): "gsw's atlas ends at 86°S",
    ("SP_from_C", "SP_salinometer"): NEAR_ZERO,
    ("SA_from_rho",): "no SA from 0 to 50 g/kg has that density",
    ("CT_from_rho",): "no CT from freezing to 40 °C has that density",
    ("SA_freezing_",): "no SA from 0 to 120 g/kg freezes at that temperature",
    ("pressure_freezing_CT",): "that water freezes at no pressure from 0 to 10000 dbar",
    ("melting_", "ice_fraction_", "seaice_fraction_"): "the water is below freezing, the ice "
    "is above melting, or the sea ice has more than 15 g/kg of salt or a brine above 120 g/kg",
}


def why_nan(name: str) -> str:
    """The likely reason that gsw's function gives NaN for possible input."""
    return next((why for starts, why in _WHY_NAN.items() if name.startswith(starts)), "")


_METHODS = {
    "_exact": "by the Gibbs function",
    "_poly": "by a polynomial fit",
    "_Baltic": "in the Baltic Sea",
}

_WATER = {
    **dict.fromkeys(("SA", "SA_bulk", "SK", "SP", "SR"), 35),
    **dict.fromkeys(("CT", "pt", "pt0", "t"), 10),
    **{"C": 38, "Rt": 0.9, "rho": 1029, "h": 45000, "entropy": 140, "lon": -30, "lat": 45},
    **{"p": 500, "p_ref": 1000, "p_shallow": 100, "p_deep": 500, "z": -500},
    "saturation_fraction": 0,
}
_COLD = _WATER | {
    **dict.fromkeys(("CT", "t"), -2),
    **dict.fromkeys(("pt0", "pt0_ice", "t_Ih", "t_seaice"), -4),
    **{"SA_seaice": 5, "w_Ih": 0.001, "w_seaice": 0.001, "pot_enthalpy_ice": -350000},
    **dict.fromkeys(("h_bulk", "h_pot_bulk"), -45000),
}


def example(row: Row) -> list[float]:
    """Ordinary values for the arguments that have no default."""
    values = _COLD if row.subject in ("Freezing", "Melting and frazil", "Ice") else _WATER
    if row.name.endswith("_Baltic"):
        values = {"SA": 7, "SP": 7, "lon": 20, "lat": 58}
    return [values[name] for name in row.kinds if name not in row.defaults]


def docstring(row: Row) -> str:
    """What the function gives, its units, its range and an example."""
    about = [NOTES.get(row.name, ""), f"``gsw.{row.name}`` computes it, and gives the sources."]
    if any(" P" in kind.long_name for kind in row.returns if "Pa" in kind.units):
        about.insert(0, "P is pressure in Pa, although the argument p is in dbar.")
    arguments = [
        _entry(name, kind, f"Possible values are {_possible(kind)}.")
        for name, kind in row.kinds.items()
    ]
    valid = f"The range is that of {row.valid.description}" if row.valid else "It has no range."
    arguments.append(
        'outside : {"warn", "nan", "raise", "ignore"}, optional\n'
        + _filled(f"What to do beyond the formula's range. {valid}", indent="    ")
    )
    return "\n\n".join(
        [
            _summary(row),
            _filled(" ".join(filter(None, about))),
            _section("Parameters", arguments),
            _section("Returns", [_entry(kind.name, kind) for kind in row.returns]),
            _section("Examples", _doctest(row)),
        ]
    )


def _summary(row: Row) -> str:
    first, *others = row.returns
    if not others:
        what = first.long_name
    elif "derivatives" in row.name:
        of = first.long_name.partition("derivative of ")[2].rpartition(" by ")[0]
        what = f"{'second' if 'second' in row.name else 'first'} derivatives of {of}"
        what += " with enthalpy in place of CT" * row.name.endswith("_wrt_enthalpy")
    else:
        what = in_words([kind.long_name for kind in row.returns])
    given = in_words([name for name in row.kinds if name not in row.defaults])
    method = [words for ending, words in _METHODS.items() if row.name.endswith(ending)]
    return ", ".join([_capital(what), f"from {given}", *method]) + "."


def _doctest(row: Row) -> list[str]:
    values = example(row)
    call = f"gc.{row.name}({', '.join(map(str, values))})"
    results = np.atleast_1d(from_gsw(row.name)(*values))
    printed = " ".join(f"{result:.6g}" for result in results)
    if len(results) == 1:
        return [f'>>> print(f"{{{call}:.6g}}")', printed]
    return [f'>>> print(*(f"{{x:.6g}}" for x in {call}))', printed]


def _possible(kind: QuantityKind) -> str:
    low, high = kind.possible
    return "all finite numbers" if high > 1e300 else f"{low:g} to {high:g}"


def _entry(name: str, kind: QuantityKind, more: str = "") -> str:
    units = "unitless" if kind.units == "1" else kind.units
    text = f"{_capital(kind.long_name)}, {units}. {more}".strip()
    return f"{name} : array-like\n{_filled(text, indent='    ')}"


def _section(title: str, lines: list[str]) -> str:
    return "\n".join([title, "-" * len(title), *lines])


def _filled(text: str, indent: str = "") -> str:
    return textwrap.fill(text, 88, initial_indent=indent, subsequent_indent=indent)


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
