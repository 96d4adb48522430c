"""What some rows of the tables have to say: in their help, and when gsw gives NaN."""

from .._pss78 import NEAR_ZERO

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
