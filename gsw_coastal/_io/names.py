"""The names of a table's columns: the units that they hold, and their form in netCDF and Zarr."""

import os
import re
from collections.abc import Hashable, Mapping
from typing import Any

import xarray as xr

from .._boundary import spellings
from .._boundary.labels import free_name
from .._boundary.units import fits, fold
from .._discovery.roles import KINDS
from .._discovery.vocabulary import recognise

_LAST_BRACKETS = re.compile(r".*\S\s*(?:\(([^()]+)\)|\[([^\[\]]+)\])")
_FACTOR = (
    r"(?:[kMhdcmuµμnp]?(?:mol|eq|g|[lL]|m|s|S|N|Pa|bar|V|W|M|Hz|K|J)|h|d|min|dyne?)\^?-?[1-3²³]?"
)
_PRODUCT = re.compile(rf"(?:1/)?{_FACTOR}(?: ?[ /.*·] ?{_FACTOR})*|%|‰|pp[tmb]|[NF][TN]U|°[CF]")
_SPELT_OUT = frozenset(map(fold, spellings.UNAMBIGUOUS))

_NOT_IN_NETCDF = r"^\W|[/\x00-\x1f\x7f]| $"
# In Zarr a name is a folder's, and Windows allows fewer characters there.
_NOT_IN_ZARR = r'[/\\:*?"<>|]|[. ]$' if os.name == "nt" else r"[/\\]"


def unit_of(name: str, attrs: Mapping[str, Any]) -> str | None:
    """The unit in a column's name. Other text in brackets, as in ``Oxygen (SBE43)``, is none."""
    match = recognise(name[:200], attrs)
    if match and match.unit and fits(KINDS[match.role], match.unit):
        return str(match.unit)
    if not (brackets := _LAST_BRACKETS.fullmatch(name[:200])):
        return None
    unit = (brackets[1] or brackets[2]).strip()
    is_unit = _PRODUCT.fullmatch(unit) or fold(unit) in _SPELT_OUT
    # The attribute must not make an input of a column that was none.
    return unit if is_unit and (match or not recognise(name[:200], attrs, unit)) else None


def legal_names(ds: xr.Dataset, zarr: bool = False) -> dict[Hashable, str]:
    """A new name for each variable that netCDF, or Zarr, could not store under its own."""
    new, taken = {}, set(ds.variables)
    for name in ds.variables:
        short = str(name).encode()[:250].decode(errors="ignore")
        if (legal := re.sub(_NOT_IN_ZARR if zarr else _NOT_IN_NETCDF, "_", short)) != str(name):
            new[name] = free_name(legal, taken)
            taken.add(new[name])
    return new


def renamed(ds: xr.Dataset, new: Mapping[Hashable, str]) -> xr.Dataset:
    """A copy with these new names. The old ones stay as ``long_name``, where that is free."""
    ds = ds.copy()
    for name in new:
        ds.variables[name].attrs.setdefault("long_name", name)
    return ds.rename(new)


class Dataset(xr.Dataset):
    """A Dataset that can be saved although it has names such as ``DO(ml/L)``.

    netCDF and Zarr read a slash as a group, so the file gets ``DO(ml_L)``.
    """

    __slots__ = ()

    def to_netcdf(self, *args: Any, **options: Any) -> Any:
        return self._saved(xr.Dataset.to_netcdf, legal_names(self), args, options)

    def to_zarr(self, *args: Any, **options: Any) -> Any:
        return self._saved(xr.Dataset.to_zarr, legal_names(self, zarr=True), args, options)

    def _saved(self, save: Any, new: dict[Hashable, str], args: Any, options: Any) -> Any:
        if encoding := options.get("encoding"):
            options["encoding"] = {new.get(name, name): each for name, each in encoding.items()}
        return save(renamed(self, new), *args, **options)


def saveable(ds: xr.Dataset) -> xr.Dataset:
    """The dataset as it is, or as our `Dataset` if netCDF or Zarr would refuse one of its names."""
    if not (legal_names(ds) or legal_names(ds, zarr=True)):
        return ds
    return Dataset(ds.variables, attrs=ds.attrs).set_coords(list(ds.coords))
