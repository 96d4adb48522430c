"""What the figures share: axes, labels and colours."""

import re
from typing import Any, NamedTuple

import cmocean
import matplotlib.dates as mdates
import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib.colors import ListedColormap
from matplotlib.ticker import ScalarFormatter

from .._boundary import Floats

_LONGEST_LABEL = 45  # letters that fit beside a colour bar
_POWER = re.compile(r"(?:\^|(?<=[a-df-z])(?=-))(-?\d)\b")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
BESIDE = {"loc": "upper left", "bbox_to_anchor": (1, 1), "frameon": False}  # a legend
DOTS: dict[str, Any] = {"marker": "o", "linestyle": "", "color": "k", "markersize": 3.5}


class Look(NamedTuple):
    """How a quantity is shown: its label, its colours, and whether their scale is logarithmic."""

    label: str
    cmap: Any = "viridis"
    logarithmic: bool = False
    levels: Any = None  # the boundaries of its colours, if they do not follow the data


# These lack their palest and darkest ends, which would look like blank paper or hide black lines.
_DENSE = cmocean.tools.crop_by_percent(cmocean.cm.dense, 10, which="both")
_STABLE = ListedColormap(cmocean.cm.amp(np.linspace(0.08, 0.75, 256)))
_EITHER = ListedColormap(cmocean.cm.balance_r(np.r_[0.15:0.42:5j, 0.58:0.85:5j]))
_DEEP = cmocean.tools.crop_by_percent(cmocean.cm.deep, 12, which="min")

LOOKS = {
    "SP": Look("Practical Salinity (PSS-78)", cmocean.cm.haline),
    "SA": Look("Absolute Salinity (g/kg)", cmocean.cm.haline),
    "t": Look("temperature (°C)", cmocean.cm.thermal),
    "CT": Look("Conservative Temperature (°C)", cmocean.cm.thermal),
    "rho": Look("density (kg/m³)", _DENSE),
    "sigma0": Look("σ₀ (kg/m³)", _DENSE),
    "Nsquared": Look("N² (s⁻²)", _STABLE, logarithmic=True),
    "shear_squared": Look("shear² (s⁻²)", _STABLE, logarithmic=True),
    # Ri is huge wherever there is little shear. What matters is which side of 1/4 it is on.
    "Richardson_number": Look("Richardson number", _EITHER, levels=2.0 ** np.arange(-6, 3)),
    "p": Look("sea pressure (dbar)", _DEEP),
    "depth": Look("depth (m)", _DEEP),
    "lon": Look("longitude (°E)"),
    "lat": Look("latitude (°N)"),
}


def look_of(array: xr.DataArray) -> Look:
    """The look of any variable, from its attributes."""
    name = str(array.attrs.get("long_name", ""))
    if not 0 < len(name) <= _LONGEST_LABEL:
        name = str(array.name or name)
    unit = str(array.attrs.get("units", "1"))
    unit = _POWER.sub(lambda power: power[1].translate(_RAISED), unit).replace("degC", "°C")
    return Look(literal(name if unit in ("1", "") or unit in name else f"{name} ({unit})"))


def literal(name: object) -> str:
    """A name from the user as text to draw. Matplotlib would read a formula between two ``$``."""
    return str(name).replace("$", r"\$")


def axes(ax: Any, size: tuple[float, float] | None = None) -> Any:
    return plt.subplots(figsize=size, layout="constrained")[1] if ax is None else ax


def show_dates(axis: Any) -> None:
    """Short dates on an axis whose numbers are matplotlib's days."""
    locator = mdates.AutoDateLocator(minticks=3, maxticks=7)
    axis.set(major_locator=locator, major_formatter=mdates.ConciseDateFormatter(locator))


def add_colorbar(ax: Any, drawn: Any, label: str, **style: Any) -> Any:
    plain = ScalarFormatter(useOffset=False, useMathText=True)
    plain.set_powerlimits((-3, 5))
    return ax.figure.colorbar(drawn, ax=ax, label=label, pad=0.02, **{"format": plain, **style})


def as_numbers(values: Any) -> Floats:
    """Numbers as they are, and times as matplotlib's days."""
    numbers = mdates.date2num(values) if values.dtype.kind == "M" else values
    return np.asarray(numbers, dtype=float)


def dot_size(count: int) -> dict[str, Any]:
    """Keywords of `scatter` that suit so many points."""
    size = np.clip(700 / np.sqrt(max(count, 1)), 6, 36)
    return {"s": size, "linewidths": 0, "rasterized": count > 5000}
