"""An estuary, and a conductivity, from the major ions of a river."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import gsw
import numpy as np

from .. import quantities as q
from .._boundary import Floats, Outside
from .._boundary.declarations import metadata
from .._boundary.notices import Tally, warn
from .._sources import in_full
from ..exceptions import FitWarning, ImpossibleValueWarning
from . import _phreeqc
from ._analysis import Analyses, dissolved, read_analyses
from .model import Estuary, Region

_SOURCE = f"PHREEQC with {_phreeqc.DATABASE}"
MODEL_UNCERTAINTY = 0.15  # of the anomaly. Our choice: docs/validation.md has the tests behind it
RULE_UNCERTAINTY = 0.2  # of an anomaly from alkalinity: the above, and the scatter of other salts
_RIVER_SALT = (1e-3, 10.0)  # g/kg: from less than rain holds, to brackish
_CO2_SATURATED = 0.08  # mol/kg, under one atmosphere of it at 0 °C

_SEA_SALT = 35.16504 / 1000  # kg per kg of standard seawater of SP 35
# Its Reference Composition (Millero et al. 2008) in mmol/kg, with HCO3 for total alkalinity.
_SEA_IONS = {
    **{"Na": 468.97, "Mg": 52.817, "Ca": 10.282, "K": 10.208, "Sr": 0.0907},
    **{"Cl": 545.87, "SO4": 28.235, "Br": 0.842, "HCO3": 2.3},
}
_SEA = {"pH": 8.1} | {ion: n / 1000 / (1 - _SEA_SALT) for ion, n in _SEA_IONS.items()}
# The sea's share in each mixture: closest together where the curves bend most.
_SHARES = np.linspace(0, 1, 41) ** 2


def estuary_from_ions(
    name: str,
    *,
    Ca: Any,
    Mg: Any,
    Na: Any,
    K: Any,
    Cl: Any,
    SO4: Any,
    HCO3: Any,
    SiO2: Any = 0,
    NO3: Any = 0,
    pH: Any = 7.5,
    region: Region | Sequence[float] | None = None,
) -> Estuary:
    """The :class:`Estuary` of a river, from one analysis of its major ions.

    PHREEQC mixes the river with standard seawater at 25 °C. A mixture's SR is that of the diluted
    seawater of equal conductivity, and its SA that of the one of equal density. a f + b f² is
    fitted to SA - SR so that the largest error is least. The idea is that of Pawlowicz (2015);
    the procedure is ours. It needs the extra ``chemistry``.

    We take the result to be uncertain by 15%. For the one river whose density we can compare, it
    is far higher than the measurements: see :func:`deltaSA_uncertainty`.

    Parameters
    ----------
    name : str
        What results call the estuary.
    Ca, Mg, Na, K, Cl, SO4, HCO3, SiO2, NO3 : float or Quantity
        Concentrations. Bare numbers are mol/L. A Quantity or a ``units`` attribute may give
        moles, mass or equivalents, per volume or per mass. `HCO3` is the total alkalinity. A
        mass is that of the formula named, unless the attribute says otherwise: ``"mg/L as S"``,
        ``"mg/L as CaCO3"``, ``"mg/L as Si"``, ``"mg/L as N"``.
    pH : float
        Of the river. From 7 to 8.5, it moves the anomaly by 4% or less.
    region : Region or (west, east, south, north), optional
        Where it applies, for the functions that go by position.

    Returns
    -------
    Estuary
        Its ``charge_balance`` is that of the analysis. Past 5% there is a warning, and past 20%
        an error.

    Examples
    --------
    >>> micromolar = dict(Ca=850, Mg=370, Na=480, K=70, Cl=440, SO4=300, HCO3=1900)
    >>> print(gc.estuary_from_ions("mine", **{ion: n * 1e-6 for ion, n in micromolar.items()}))
    mine: deltaSA = a f + b f^2, f = max(0, 1 - SP/35)
      a = 0.19... g/kg
      b = -0.10... g/kg
      uncertain by 15%
      from ions with a charge balance of +0.8%
    """
    ions = dict(Ca=Ca, Mg=Mg, Na=Na, K=K, Cl=Cl, SO4=SO4, HCO3=HCO3, SiO2=SiO2, NO3=NO3)  # noqa: C408
    analysis = read_analyses("estuary_from_ions", {"t": 25, "pH": pH, **ions}, None)
    a, b, misfit = closest_quadratic(*computed_anomaly(_river(analysis)))
    uncertainty = MODEL_UNCERTAINTY
    if misfit > 0.1:
        uncertainty = np.hypot(uncertainty, misfit)
        warn(
            FitWarning,
            f"estuary_from_ions: for these ions, a f + b f^2 misses the computed anomaly by up to "
            f"{misfit:.0%} of its peak. That is added to the uncertainty",
        )
    box: Any = region  # Estuary turns four numbers into a Region
    return Estuary(
        name,
        a,
        b,
        box,
        source=f"computed from the river's ions by {_SOURCE}",
        relative_uncertainty=uncertainty,
        charge_balance=analysis.imbalance.item(),
    )


def C_from_ions(
    t: Any,
    *,
    Ca: Any,
    Mg: Any,
    Na: Any,
    K: Any,
    Cl: Any,
    SO4: Any,
    HCO3: Any,
    SiO2: Any = 0,
    NO3: Any = 0,
    pH: Any = 7.5,
    outside: Outside | None = None,
) -> Any:
    """The conductivity, in mS/cm, that an analysis implies at `t` °C and one atmosphere.

    Compare it with a measured conductivity to check an analysis. On 1,811 rivers and streams it
    is 4.8% high at the median. It needs the extra ``chemistry``.

    The other arguments are those of :func:`estuary_from_ions`, and may be whole columns, which
    are computed at once even if lazy. A row with a NaN gives NaN. So does a row that cannot be
    right, with a warning; if most cannot, it is an error.

    Examples
    --------
    A standard of 0.01 mol/L potassium chloride, which should read 1.41:

    >>> print(gc.C_from_ions(25, K=0.01, Cl=0.01, Ca=0, Mg=0, Na=0, SO4=0, HCO3=0).round(2))
    1.41
    """
    ions = dict(Ca=Ca, Mg=Mg, Na=Na, K=K, Cl=Cl, SO4=SO4, HCO3=HCO3, SiO2=SiO2, NO3=NO3)  # noqa: C408
    analyses = read_analyses("C_from_ions", {"t": t, "pH": pH, **ions}, outside)
    C = _conductivity("C_from_ions", analyses)
    attrs = metadata(q.CONDUCTIVITY) | {
        "source": "C_from_ions() by gsw_coastal",
        "references": in_full(_SOURCE),
    }
    data = np.ma.masked_invalid(C) if analyses.masked else C
    return analyses.form.wrap(data, q.CONDUCTIVITY.name, attrs)


def _conductivity(caller: str, analyses: Analyses) -> Floats:
    """Of each row, unless its pH and alkalinity contradict each other."""
    whole = np.isfinite(analyses.columns["t"])
    rows = np.transpose([values[whole] for values in analyses.columns.values()])
    found = _phreeqc.of_waters([dict(zip(analyses.columns, row, strict=True)) for row in rows])
    possible = found.CO2 < _CO2_SATURATED
    if failed := int((~possible).sum()):
        cause = "a pH that no water with this alkalinity (HCO3) can have: check both"
        if 2 * failed > possible.size:
            raise ValueError(f"{caller}: the analysis has {cause}")
        warn(ImpossibleValueWarning, Tally(caller, failed, f"set to NaN for {cause}"))
    C = np.full(whole.shape, np.nan)
    C[whole] = np.where(possible, found.C, np.nan)
    return C


def _river(analysis: Analyses) -> _phreeqc.Water:
    """The one row, if a river can have it."""
    if (rows := analysis.imbalance.size) != 1:
        raise ValueError(
            f"estuary_from_ions takes one analysis, not {rows}: pick a row, or take the mean of "
            "the rows, weighted by discharge"
        )
    river = {name: values.item() for name, values in analysis.columns.items()}
    if np.isnan(salt := dissolved(river)):
        raise ValueError(
            "estuary_from_ions: the analysis has a missing value (NaN). Give every major ion, "
            "and leave out SiO2, NO3 or pH if it was not measured"
        )
    if not _RIVER_SALT[0] <= salt <= _RIVER_SALT[1]:
        raise ValueError(
            f"estuary_from_ions: the ions add up to {salt:.2g} g/kg, and those of a river to "
            "between {:g} and {:g}. Check their unit: bare numbers are mol/L".format(*_RIVER_SALT)
        )
    _conductivity("estuary_from_ions", analysis)
    return river


def computed_anomaly(river: _phreeqc.Water) -> tuple[Floats, Floats]:
    """SP and deltaSA of mixtures that run from the river to the sea."""
    from_C, from_rho = _diluted_seawater(river["t"])
    mixtures = _phreeqc.of_mixtures(river, _SEA | {"t": river["t"]}, _SHARES)
    SR = from_C(mixtures.C)
    return gsw.SP_from_SR(SR), from_rho(mixtures.rho) - SR


@cache
def _diluted_seawater(t: float) -> tuple[Any, Any]:
    """Its salinity in g/kg as PHREEQC has it: from its conductivity, and from its density."""
    from scipy.interpolate import CubicSpline

    diluted = _phreeqc.of_mixtures({"t": t, "pH": 7}, _SEA | {"t": t}, _SHARES)
    salt_per_water = _SHARES * _SEA_SALT / (1 - _SEA_SALT)
    salinity = 1000 * salt_per_water / (1 + salt_per_water)
    return CubicSpline(diluted.C, salinity), CubicSpline(diluted.rho, salinity)


def closest_quadratic(SP: Floats, deltaSA: Floats) -> tuple[float, float, float]:
    """The a and b whose largest error is least, and that error as a share of the peak."""
    from scipy.optimize import linprog

    peak, f = abs(deltaSA).max(), 1 - SP / 35
    terms, bound = np.column_stack([f, f * f]), np.ones((f.size, 1))
    # The least e for which -e <= a f + b f² - deltaSA <= e at every point.
    best: Any = linprog(
        [0, 0, 1],
        np.block([[terms, -bound], [-terms, -bound]]),
        np.concatenate([deltaSA, -deltaSA]) / peak,
        bounds=(None, None),
    )
    a, b, misfit = best.x
    return a * peak, b * peak, misfit
