"""An estuary: its anomaly model, where that applies, and how well it is known."""

import math
import os
from dataclasses import KW_ONLY, asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from . import file


def _set_numbers(instance: object, *names: str) -> None:
    """Store these fields of a frozen dataclass as finite floats."""
    for name in names:
        value = getattr(instance, name)
        if isinstance(value, bool) or not isinstance(value, int | float | np.number):
            raise TypeError(f"{name} must be a bare number, not {value!r}")
        if not math.isfinite(value):
            raise ValueError(f"{name} must be finite, not {value}")
        object.__setattr__(instance, name, float(value))


@dataclass(frozen=True)
class Region:
    """The box, in degrees, within which an estuary's anomaly applies in full.

    Beyond each side the anomaly falls linearly to zero over `taper` degrees, so that no step
    makes a false density front. To cross the date line, let `east` exceed 180.

    Examples
    --------
    >>> gc.Region(west=117.5, east=127.25, south=29.5, north=33.5)
    Region(west=117.5, east=127.25, south=29.5, north=33.5, taper=0.5)
    """

    west: float
    east: float
    south: float
    north: float
    taper: float = 0.5

    def __post_init__(self) -> None:
        _set_numbers(self, "west", "east", "south", "north", "taper")
        if not -90 <= self.south < self.north <= 90:
            raise ValueError(f"{self} needs -90 <= south < north <= 90: longitudes come first")
        if not 0 < self.east - self.west <= 360:
            raise ValueError(f"{self} needs west < east: across the date line, write 170, 190")
        if self.taper <= 0:
            raise ValueError(f"{self} needs a taper above 0, or the edge makes a density front")


@dataclass(frozen=True)
class EstuaryFit:
    """What :func:`fit_estuary` found out besides the coefficients.

    Attributes
    ----------
    a_error, b_error : float
        Standard errors of the coefficients, g/kg.
    correlation : float
        The correlation of those two errors.
    scatter : float
        Standard deviation of the samples' mean anomalies about the model, g/kg.
    rms, rms_left_out : float
        RMS error in density, kg/m³: of the fit, and of each sample predicted from the others.
    n_samples : int
        The number of independent water samples.
    SP_range, t_range : (float, float)
        What the measurements cover.
    residuals : tuple of float
        Measured less modelled density for each row of input, kg/m³; NaN for an incomplete row.
    """

    a_error: float
    b_error: float
    correlation: float
    scatter: float
    rms: float
    rms_left_out: float
    n_samples: int
    SP_range: tuple[float, float]
    t_range: tuple[float, float]
    residuals: tuple[float, ...] = field(repr=False, compare=False)

    def __post_init__(self) -> None:
        _set_numbers(self, "a_error", "b_error", "correlation", "scatter", "rms", "rms_left_out")
        if abs(self.correlation) > 1:
            raise ValueError(f"correlation must lie from -1 to 1, not {self.correlation}")
        for name in ("SP_range", "t_range"):
            low, high = map(float, getattr(self, name))
            object.__setattr__(self, name, (low, high))
        object.__setattr__(self, "residuals", tuple(np.array(self.residuals, float).tolist()))


@dataclass(frozen=True)
class Estuary:
    r"""The Absolute Salinity Anomaly that one river's salts cause.

    .. math:: \delta S_A = a f + b f^2, \qquad f = \max(0,\ 1 - S_P / 35)

    Get one from :func:`fit_estuary`, :func:`estuary_from_ions` or :func:`estuary_from_alkalinity`,
    or use a preset: ``CHANGJIANG``, ``BALTIC`` or one of ``RIVERS``.

    Parameters
    ----------
    name : str
        What results call it in their metadata.
    a, b : float
        The coefficients, g/kg. Their sum is the anomaly of the river water.
    region : Region or (west, east, south, north), optional
        Where it applies, for the functions that go by position.
    fit : EstuaryFit, optional
        The statistics of its calibration.
    source : str, optional
        Where it comes from, for the ``references`` attribute of results.
    relative_uncertainty : float, optional
        The standard uncertainty of the anomaly, as a fraction of it. It adds to that of a fit.
    charge_balance : float, optional
        Of the analysis behind it: (cations - anions) / (cations + anions), in per cent.

    Examples
    --------
    >>> river = gc.Estuary("my river", a=0.1, region=(3, 5, 51, 53))
    >>> print(gc.deltaSA_estuary(17.5, estuary=river))
    0.05
    """

    name: str
    a: float
    b: float = 0.0
    region: Region | None = None
    _: KW_ONLY
    fit: EstuaryFit | None = field(default=None, repr=False)
    source: str = field(default="", repr=False)
    # A pickle from before these fields lacks them, and falls back on the defaults of the class.
    relative_uncertainty: float | None = field(default=None, repr=False)
    charge_balance: float | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not isinstance(self.source, str):
            raise TypeError("name and source must be text: write Estuary(name, a, b)")
        optional = "relative_uncertainty", "charge_balance"
        _set_numbers(
            self, "a", "b", *(name for name in optional if getattr(self, name) is not None)
        )
        if not 0 <= (self.relative_uncertainty or 0) <= 1:
            raise ValueError("relative_uncertainty is a fraction from 0 to 1: write 15% as 0.15")
        region: Any = self.region
        if region is not None and not isinstance(region, Region):
            if np.shape(region) not in ((4,), (5,)):
                raise TypeError("region must be a Region, or (west, east, south, north)")
            object.__setattr__(self, "region", Region(*region))

    def __str__(self) -> str:
        lines = [f"{self.name}: deltaSA = a f + b f^2, f = max(0, 1 - SP/35)"]
        for name in "ab":
            error = f" +/- {getattr(self.fit, name + '_error'):.5f}" if self.fit else ""
            lines.append(f"{name} = {getattr(self, name):.5f}{error} g/kg")
        if fit := self.fit:
            lines += [
                f"{np.isfinite(fit.residuals).sum()} measurements of {fit.n_samples} samples: "
                "SP {:g} to {:g}, {:.1f} to {:.1f} degC".format(*fit.SP_range, *fit.t_range),
                f"RMS {fit.rms:.4f} kg/m^3; {fit.rms_left_out:.4f} leaving one sample out",
            ]
        if self.relative_uncertainty is not None:
            lines.append(f"uncertain by {self.relative_uncertainty:.0%}")
        if self.charge_balance is not None:
            lines.append(f"from ions with a charge balance of {self.charge_balance:+.1f}%")
        if box := self.region:
            lines.append(f"longitude {box.west} to {box.east}, latitude {box.south} to {box.north}")
        return "\n  ".join(lines)

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write a small JSON file, for :meth:`load` and for the command's ``--estuary``."""
        if Path(path).exists() and not overwrite:
            raise FileExistsError(f"{path} exists: pass overwrite=True to replace it")
        record = asdict(self)
        if self.fit:  # JSON has no NaN
            record["fit"]["residuals"] = [None if math.isnan(r) else r for r in self.fit.residuals]
        file.write(Path(path), record)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Estuary":
        """Read a file that :meth:`save` wrote."""
        try:
            record = file.read(Path(path))
            for key, part in (("region", Region), ("fit", EstuaryFit)):
                if record.get(key) is not None:
                    record[key] = part(**record[key])
            return cls(**record)
        except (OverflowError, TypeError, ValueError) as error:
            raise ValueError(
                f"{path} is not an estuary as Estuary.save writes it: {error}"
            ) from None
