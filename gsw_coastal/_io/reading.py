"""Open any input by its content, whatever its name, with chunks that suit streaming."""

import math
import tempfile
from collections.abc import Collection, Hashable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import xarray as xr

from ..exceptions import InputError
from . import decoding, stores
from .foreign import refuse_foreign
from .stores import LOCK as LOCK
from .table import Table, read_table
from .workbook import OLE, ZIP, read_workbook

CHUNK = 1_000_000  # points
_START = 200_000  # bytes by which a format is known


@dataclass
class Input:
    path: Path  # of a gzipped netCDF file, an unpacked copy
    format: Literal["netcdf", "zarr", "text"]  # a sheet counts as text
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
    """A file or a Zarr store. `named` are the columns that the user has named as inputs."""
    if not path.exists():
        raise InputError(f"{path} does not exist: check the name")
    raw = None if path.is_dir() else _contents(path)
    with ExitStack() as stack:
        if raw is None or raw.startswith(stores.NETCDF):
            what = "a folder" if path.is_dir() else "netCDF"
            _refuse_options(path, what, encoding=encoding, decimal=decimal, sheet=sheet)
            source = _store(path, raw, stack)
        elif raw.startswith((ZIP, OLE)):
            _refuse_options(path, "a workbook", encoding=encoding)
            table = read_workbook(path, raw, named, sheet, decimal)
            source = Input(path, "text", table.dataset, table)
        else:
            _refuse_options(path, "text", sheet=sheet)
            table = read_table(str(path), decoding.decode(path, raw, encoding), named, decimal)
            source = Input(path, "text", table.dataset, table)
        del raw
        with source.dataset:
            yield source


def _contents(path: Path) -> bytes | None:
    """A file's bytes, unpacked; or None for netCDF that can be read where it is."""
    with path.open("rb") as file:
        start = file.read(_START)
        if start.startswith(stores.NETCDF) and path.is_file():
            return None
        refuse_foreign(path, start)
        decoding.check_size(path, path.stat().st_size)
        raw = start + file.read(decoding.LIMIT)
    decoding.check_size(path, len(raw))  # a pipe has no size to go by
    if raw.startswith(decoding.GZIP):
        raw = decoding.unpack(path, raw)
        refuse_foreign(path, raw[:_START])
    return raw


def _refuse_options(path: Path, what: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"{path} is {what}, so {name}={value!r} does not apply: leave it out")


def _store(path: Path, raw: bytes | None, stack: ExitStack) -> Input:
    if path.is_dir():
        dataset, groups = stores.open_zarr(path)
        return Input(path, "zarr", dataset, groups=groups)
    stored = path
    if raw:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="gsw-coastal-"))
        (stored := Path(folder, "unpacked.nc")).write_bytes(raw)
    dataset, groups = stores.open_netcdf(stored, path)
    return Input(stored, "netcdf", dataset, groups=groups)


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
