"""Refuse a long table, which has a row for each parameter, with a line that pivots it."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd
import xarray as xr

from .._boundary.attributes import is_ours
from ..exceptions import MissingInputError
from .flags import is_flag
from .roles import ROLES, group_of
from .vocabulary import group_named, recognise, unit_written_in, words

_SAMPLE = 20_000  # rows that are searched for the names of parameters
_MOST = 500  # parameters
_VALUE = re.compile(r".*(val(ue|eur|or)?|result|measure(ment)?|reading|wert|值) ?(num.*|va)?")
_UNIT = re.compile(r".*(units?|uom|einheit|unité|unidad|单位)( ?(code|name|cd))?")
_OPENING = "import gsw_coastal; df = gsw_coastal.open_dataset({!r}).to_dataframe(); "


def refuse_long_table(ds: xr.Dataset, named: str | None = None) -> None:
    """Raise if a column of text says which rows hold a salinity, and others hold something else.

    `named` is the variable that the user gave as the salinity. It must then be the column of
    values, as no other is at fault.
    """
    if len(ds.sizes) != 1 or (named and not _VALUE.fullmatch(words(named))):
        return
    columns = {str(k): x for k, x in ds.variables.items() if x.ndim == 1 and not is_ours(x)}
    # A flag belongs to one value, so it must not set that value apart from its sample's others.
    columns = {key: each for key, each in columns.items() if not is_flag(ds, key)}
    for name, column in columns.items():
        if roles := _parameters(column):
            table = pd.DataFrame({key: each.values for key, each in columns.items()})
            groups = table[name].map({label: group_of(role) for label, role in roles.items()})
            stated = {key: each.attrs.get("units") for key, each in columns.items()}
            if pivot := _pivot(table, name, groups, named, stated):
                source = ds.encoding.get("source")
                opening = _OPENING.format(source) if source else ""
                raise MissingInputError(
                    f"this is a long table, in which {name!r} says what each row holds. Pivot it "
                    f"{'in Python' if source else 'as a DataFrame called df'}, and use wide.csv "
                    f"(which has no flags, and the first of any repeats): {opening}{pivot}"
                )


def _parameters(column: xr.Variable) -> dict[str, str]:
    """The role of each label in a column that names a salinity and something else."""
    if column.dtype.kind not in "OUT":
        return {}
    cells = pd.unique(column[:: column.size // _SAMPLE + 1].values)
    labels = [cell for cell in cells[:_MOST] if isinstance(cell, str) and cell.strip()]
    roles = {label: _role(label) for label in labels}
    # A layer called S is the surface, unless every other label is a quantity too.
    least = 0 if all(roles.values()) else 3
    known = {x: role for x, role in roles.items() if role and len(x.strip()) >= least}
    has_salinity = any(group_of(role) == "salinity" for role in known.values())
    return known if has_salinity and len(set(roles.values())) > 1 else {}


def _role(label: str) -> str | None:
    match = recognise(label[:200], {})
    return match.role if match else None


def _is_place(name: str) -> bool:
    is_input = group_named(name[:200], {}) in ("vertical", "lon", "lat")
    return bool(is_input or re.search("depth|height|latitude|longitude", words(name)))


def _pivot(
    table: pd.DataFrame, parameter: str, groups: Any, value: str | None, stated: Mapping[str, Any]
) -> str | None:
    """A line of Python that gives each parameter a column, with its unit in the name.

    The units `stated` for the other columns go into their names too, as CSV has no attributes.
    """
    free = [name for name in map(str, table) if not _is_place(name)]
    values = [name for name in free if _VALUE.fullmatch(words(name))]
    values.sort(key=lambda name: table[name].dtype.kind not in "fiu")
    if not (value := value or next(iter(values), None)):
        return None
    units = [x for x in free if _UNIT.fullmatch(words(x)) and table[x].dtype.kind not in "fiu"]
    units.sort(key=lambda name: list(table).index(name) < list(table).index(value))

    # A column tells samples apart if it is mostly filled, and its cells recur across parameters.
    is_salinity, is_temperature = groups == "salinity", groups == "temperature"
    others = is_temperature if is_temperature.any() else ~is_salinity
    keys = []
    for name in table.columns.drop([parameter, value, *units]):
        one, other = table[name][is_salinity], table[name][others]
        is_filled = (one.notna() & (one != "")).mean() > 0.5
        recurs = max(one.isin(other).mean(), other.isin(one).mean()) >= 0.5
        if name not in free or (is_filled and recurs):
            keys.append(name)
    if not keys:
        return None
    label = f"df[{parameter!r}]" + (f" + ' (' + df[{units[0]!r}].fillna('') + ')'" if units else "")
    names = [
        f"{x} ({stated[x]})" if stated[x] and not unit_written_in(x, ROLES["depth"]) else x
        for x in keys
    ]
    renamed = f".rename_axis({names!r})" * (names != keys)
    return (
        f"keys = {keys!r}; df.assign(column = {label}).drop_duplicates([*keys, 'column'])"
        f".pivot(index=keys, columns='column', values={value!r}){renamed}.to_csv('wide.csv')"
    )
