"""gsw's functions of freezing, melting and ice: each signature, and the kinds of its results."""

from .. import quantities as q
from .._boundary import QuantityKind as Kind
from . import _kinds as k
from ._kinds import derivatives, variant
from ._ranges import briny, icy, oceanic
from ._rows import Row, rows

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

ICE: list[Row] = [
    # It was released with the range of the ocean, which outside= makes part of its results.
    *rows("Freezing", oceanic, {"t_freezing(SA, p, saturation_fraction)": k.FREEZING_T}),
    *rows(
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
    ),
    *rows(
        "Melting and frazil",
        briny,
        {
            "latentheat_melting(SA, p)": Kind(
                "latentheat_melting", "latent heat of melting", "J/kg"
            ),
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
    ),
    *rows(
        "Ice",
        icy,
        {
            "rho_ice(t, p)": _of_ice("rho", "density", "kg/m^3"),
            "specvol_ice(t, p)": _of_ice("specvol", "specific volume", "m^3/kg"),
            "alpha_wrt_t_ice(t, p)": _of_ice("alpha_wrt_t", "thermal expansion coefficient", "1/K"),
            "kappa_ice(t, p)": _of_ice("kappa", "isentropic compressibility", "1/Pa"),
            "kappa_const_t_ice(t, p)": _of_ice(
                "kappa_const_t", "isothermal compressibility", "1/Pa"
            ),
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
            "internal_energy_ice(t, p)": _of_ice(
                "internal_energy", "specific internal energy", "J/kg"
            ),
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
    ),
]
