"""The CF attributes that tie a result to the variables that say where it is."""

import re
from collections.abc import Iterable

import xarray as xr


def links(result: xr.Variable, like: xr.Variable, ds: xr.Dataset) -> dict[str, str]:
    """The ``coordinates`` and ``grid_mapping`` of `like`, as far as they hold for the result."""

    def fitting(names: Iterable[str]) -> list[str]:
        present = (name for name in names if name in ds.variables)
        return [name for name in present if set(ds.variables[name].dims) <= set(result.dims)]

    def stated(key: str) -> str:
        return str(like.encoding.get(key) or like.attrs.get(key) or "")

    # The extended form of a grid mapping is "crs: x y other_crs: lat lon".
    plain, *extended = re.split(r"(\S+)\s*:", stated("grid_mapping"))
    mappings = fitting(plain.split())
    for name, axes in zip(extended[::2], extended[1::2], strict=True):
        if name in ds.variables and (kept := fitting(axes.split())):
            mappings += [f"{name}:", *kept]
    found = {"coordinates": fitting(stated("coordinates").split()), "grid_mapping": mappings}
    return {key: " ".join(words) for key, words in found.items() if words}
