"""Open any input of the command, with chunks that suit streaming."""

import math
from collections.abc import Collection, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import netCDF4
import xarray as xr
from dask.utils import SerializableLock

from .._boundary.notices import warn
from ..exceptions import CoastalWarning, InputError
from .table import Table, read_table

CHUNK = 1_000_000  # points

# The netCDF library is not thread-safe, so reading and writing take turns.
LOCK: Any = SerializableLock("gsw-coastal")

_OTHER_FORMATS = {
    b"PK\x03\x04": "a spreadsheet or a zip archive: unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "a spreadsheet: save it as CSV",
    b"\x1f\x8b": "compressed: unpack it first",
    b"MATLAB": "a MATLAB file: export it as netCDF or CSV",
}


@dataclass
class Input:
    path: Path
    format: Literal["netcdf", "zarr", "text"]
    dataset: xr.Dataset
    table: Table | None = None
    groups: tuple[str, ...] = ()  # below the root, and not in the dataset


@contextmanager
def opened(
    path: Path,
    named: Collection[str],
    encoding: str | None,
    decimal: str | None,
    sheet: str | int | None = None,
) -> Iterator[Input]:
    """A file, by its content and whatever its name."""
    if not path.exists():
        raise InputError(f"{path} does not exist: check the name")
    if sheet is not None:
        raise InputError(f"{path} is not a workbook, and has no sheets: leave out the sheet")
    if path.is_dir():
        source = _zarr(path)
    elif _is_netcdf(path):
        source = _netcdf(path)
    else:
        table = read_table(path, named, encoding, decimal)
        source = Input(path, "text", table.dataset, table)
    with source.dataset:
        yield source


def as_dataset(
    path: Path, encoding: str | None, decimal: str | None, sheet: str | int | None
) -> xr.Dataset:
    """A file for use in Python: times are decoded, and faults are told at once."""
    with opened(path, (), encoding, decimal, sheet) as source:
        if source.table:
            for name, problem in source.table.problems.items():
                if source.dataset[name].dtype.kind == "f":
                    warn(CoastalWarning, problem)
            return source.dataset
    if source.format == "zarr":
        return xr.open_dataset(path, engine="zarr", consolidated=False)
    return xr.open_dataset(path, engine="netcdf4")


def _is_netcdf(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        start = file.read(8)
    for signature, advice in _OTHER_FORMATS.items():
        if start.startswith(signature):
            raise InputError(f"{path} is {advice}")
    return start.startswith((b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05"))


def _open(path: Path, **options: Any) -> xr.Dataset:
    """Times stay numbers, and 64-bit integers stay whole: a float would round them."""
    options |= {"cache": False, "decode_times": False, "decode_timedelta": False}
    with xr.open_dataset(path, mask_and_scale=False, **options) as raw:
        scaled = {
            name: each.dtype.str[1:] not in ("i8", "u8") or "scale_factor" in each.attrs
            for name, each in raw.variables.items()
        }
    options["mask_and_scale"] = scaled
    return xr.open_dataset(path, **options)


def _netcdf(path: Path) -> Input:
    try:
        with netCDF4.Dataset(path) as file:
            groups = tuple(file.groups)
            if file.data_model.startswith("NETCDF3") and _least_size(file) > path.stat().st_size:
                raise OSError("it is shorter than its header says")  # the rest would read as zeros
        ds = _open(path, engine="netcdf4", lock=LOCK)
    except OSError as error:
        raise InputError(
            f"cannot read {path} as netCDF ({error.strerror or error}): if it is cut short or "
            "damaged, fetch it again"
        ) from None
    return Input(path, "netcdf", ds, groups=groups)


def _least_size(file: Any) -> int:
    """The bytes that a classic file needs: its header, which has 4-byte words, and its data."""

    def entry(name: str, more: int) -> int:
        return 4 * (1 + math.ceil(len(name.encode()) / 4) + math.ceil(more / 4))

    def attributes(holder: Any) -> int:
        values = {key: holder.getncattr(key) for key in holder.ncattrs()}
        sizes = {
            key: len(v) if isinstance(v, str | bytes) else v.nbytes
            for key, v in values.items()
            if not isinstance(v, list)
        }
        return sum(entry(key, 8 + size) for key, size in sizes.items())

    size = 32 + attributes(file) + sum(entry(name, 4) for name in file.dimensions)
    for name, each in file.variables.items():
        size += entry(name, 24 + 4 * each.ndim) + attributes(each) + each.size * each.dtype.itemsize
    return int(size)


def _zarr(path: Path) -> Input:
    if not any((path / name).exists() for name in ("zarr.json", ".zgroup")):
        raise InputError(f"{path} is a folder, but no Zarr store: give a file or a store")
    try:
        import zarr
    except ImportError:
        raise InputError("reading Zarr needs the zarr package: pip install zarr") from None
    groups = tuple(zarr.open_group(str(path), mode="r").group_keys())
    ds = _open(path, engine="zarr", consolidated=False)
    return Input(path, "zarr", ds, groups=groups)


def chunks_for(variable: xr.Variable) -> dict[Hashable, int]:
    """Chunks of about CHUNK points that keep those of the file whole where they can.

    Room is left for several steps of the first dimension, usually time, because steps in one
    chunk share the look-up in gsw's atlas.
    """
    stored = variable.encoding.get("preferred_chunks", {})
    chunks = {dim: max(min(stored.get(dim, 1), n), 1) for dim, n in variable.sizes.items()}

    def others(dim: Hashable) -> int:
        return math.prod(chunks.values()) // chunks[dim]

    for dim in chunks:
        chunks[dim] = max(min(chunks[dim], CHUNK // others(dim)), 1)
    dims = list(chunks)
    growth = [(dim, CHUNK // 8) for dim in dims[:0:-1]] + [
        (dim, CHUNK) for dim in dims[:1] + dims[::-1]
    ]
    for dim, limit in growth:
        pieces = math.ceil(variable.sizes[dim] / chunks[dim]) or 1
        factor = max(limit // math.prod(chunks.values()), 1)
        factor = math.ceil(pieces / math.ceil(pieces / factor))  # even chunks waste no disk
        chunks[dim] = max(min(chunks[dim] * factor, variable.sizes[dim]), 1)
    return chunks
