"""A cast of three samples to vary, with the values that gsw gives for it."""

import gsw
import numpy as np
import xarray as xr
from numpy.testing import assert_allclose

SP, T, P = np.array([31.0, 33.0, 34.5]), np.array([22.0, 15.0, 4.0]), np.array([5.0, 300.0, 2000.0])
LON, LAT = -30.0, 40.0
SA = gsw.SA_from_SP(SP, P, LON, LAT)
RHO = gsw.rho_t_exact(SA, T, P)
PT, CT, Z = gsw.pt0_from_t(SA, T, P), gsw.CT_from_t(SA, T, P), gsw.z_from_p(P, LAT)
USUAL = {"salinity": SP, "temperature": T, "pressure": P, "lon": LON, "lat": LAT}


def cast(without="", variables=None, **attrs):
    """The usual variables less some, plus others given as values or (values, attrs)."""
    chosen = {k: v for k, v in USUAL.items() if k not in without.split()} | (variables or {})
    pairs = {k: v if isinstance(v, tuple) else (v, {}) for k, v in chosen.items()}
    stored = {"source": "cast.nc"}  # as if straight from a file, so that its labels are trusted
    variables = {k: (("n",) * np.ndim(v), v, a, stored) for k, (v, a) in pairs.items()}
    return xr.Dataset(variables, attrs=attrs)


def std(name, **attrs):
    return {"standard_name": name, **attrs}


def check(ds, expected=RHO, **inputs):
    for each in (ds, ds.chunk(2)):
        assert_allclose(each.coastal.rho(**inputs), expected, rtol=0, atol=1e-8)


def density(SP=SP, t=T, p=P, lon=LON, lat=LAT):
    return gsw.rho_t_exact(gsw.SA_from_SP(SP, p, lon, lat), t, p)
