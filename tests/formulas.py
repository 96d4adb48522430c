"""Our formulas and a sample of gsw's, with (values, unit) of each argument at three points."""

import numpy as np

import gsw_coastal as gc

SP = [10.0, 20.0, 33.0], "1"
SA = [10.0, 20.0, 33.0], "g/kg"
t = [16.0, 20.0, 24.0], "degC"
T = [290.0, 293.0, 296.0], "K"
p = [0.0, 10.0, 50.0], "dbar"
lon, lat = ([122.0, 20.0, -30.0], "degree"), ([31.0, 58.0, 10.0], "degree")
sigma, rho = ([0.070, 0.072, 0.073], "N/m"), ([1006.0, 1013.5, 1022.5], "kg/m^3")
length = [0.01, 0.1, 1.0], "m"
Ca = [0.13, 0.24, 0.39], "g/kg"
solute = [2.3e-3, 2.1e-3, 1e-5], "mol/kg"

FORMULAS = {
    "SA_from_SP": (SP, p, lon, lat),
    "deltaSA_from_SP": (SP, p, lon, lat),
    "SP_from_SA": (SA, p, lon, lat),
    "Sstar_from_SP": (SP, p, lon, lat),
    "SP_from_Sstar": (SA, p, lon, lat),
    "Sstar_from_SA": (SA, p, lon, lat),
    "SA_from_Sstar": (SA, p, lon, lat),
    "SA_from_SP_estuary": (SP,),
    "SP_from_SA_estuary": (SA,),
    "deltaSA_uncertainty_from_SP": (SP, lon, lat),
    "deltaSA_estuary": (SP,),
    "deltaSA_uncertainty": (SP,),
    "rho_estuary": (SP, t, p),
    "rho_uncertainty": (SP, t, p),
    "density_excess": (SP, t, p),
    "deltaSA_from_rho_t_exact": (rho, SP, t, p),
    "rho_turbid": (rho, ([0.0, 0.5, 4.0], "kg/m^3")),
    "rho_eos80": (SP, t, p),
    "rho_chen": (SP, t),
    "surface_tension": (SP, t),
    "surface_tension_kelvin": (SP, T),
    "surface_tension_first_derivatives": (SP, t),
    "surface_tension_pure_water": (t,),
    "SP_from_Cl": (SA,),
    "Cl_from_SP": (SP,),
    "T_from_t": (t,),
    "t_from_T": (T,),
    "t68_from_t90": (t,),
    "t90_from_t68": (t,),
    "CT_from_t": (SA, t, p),
    "CT_from_pt": (SA, t),
    "t_from_CT": (SA, t, p),
    "pt0_from_t": (SA, t, p),
    "SP_from_C": (([20.0, 30.0, 45.0], "mS/cm"), t, p),
    "SP_from_C25": (([20.0, 30.0, 45.0], "mS/cm"), t, p),
    "SR_from_SP": (SP,),
    "p_from_z": (([-1.0, -10.0, -500.0], "m"), lat),
    "z_from_p": (p, lat),
    "rho": (SA, t, p),
    "rho_t_exact": (SA, t, p),
    "sigma0": (SA, t),
    "alpha": (SA, t, p),
    "beta": (SA, t, p),
    "sound_speed": (SA, t, p),
    "t_freezing": (SA, p, ([0.0, 0.5, 1.0], "1")),
    "density_excess_from_calcium": (Ca, SP),
    "ion_ratio": (Ca, SP),
    "ion_enrichment": (Ca, SP),
    "deltaSA_from_nutrients": (([33.0, 34.0, 35.0], "1"), solute, solute, solute, solute),
    "deltaSA_from_alkalinity": (
        SP,
        ([1.9e-3, 2.1e-3, 2.3e-3], "mol/kg"),
        ([9e-5, 5e-5, 0.0], "mol/kg"),
    ),
    "rho_from_magnetic_float": (([1e-3, 1.2e-3, 1.5e-3], "kg"), ([0.1, 0.2, 0.0], "A"), t),
    "surface_tension_from_bubble": (([0.15, 0.16, 0.17], "m"), ([0.45, 0.46, 0.47], "N/m^2")),
    "solution_surface_tension": (t, sigma, ([20.0, 20.0, 25.0], "degC")),
    "solution_surface_tension_slope": (sigma, t),
    "phase_speed": (length, sigma, rho, length),
    "group_speed": (length, sigma, rho, length),
    "minimum_phase_speed": (sigma, rho),
    "capillary_length": (sigma, rho),
    "laplace_pressure": (sigma, length),
}
OPTIONS = {
    "ion_enrichment": {"ion": "Ca"},
    "solution_surface_tension": {"series": "acid"},
    "solution_surface_tension_slope": {"series": "acid"},
}


def call(name, wrap=lambda values, unit: values):
    """The results, as a tuple, with each argument put in a container by `wrap`."""
    arguments = [wrap(np.array(values), unit) for values, unit in FORMULAS[name]]
    results = getattr(gc, name)(*arguments, **OPTIONS.get(name, {}))
    return results if isinstance(results, tuple) else (results,)
