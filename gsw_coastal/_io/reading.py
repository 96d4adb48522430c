"""Open any input by its content, whatever its name, with chunks that suit streaming."""

import math
import re
import tempfile
from collections.abc import Collection, Hashable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import xarray as xr
from dask.utils import SerializableLock

from ..exceptions import InputError
from . import decoding
from .decoding import LIMIT
from .table import Table, read_table
from .workbook import OLE, ZIP, read_workbook

_THEN = ", and save a table with the units in its header"

# A pattern for the start of a file, read as Latin-1; what the file is; and what to do.
_FORMATS = (
    (
        r"(?s)\* ?Sea-Bird.*\n +Bottle +",
        "a Sea-Bird bottle file",
        f"read it with ctd.from_btl{_THEN}",
    ),
    (
        r"(?s)\* ?Sea-Bird.*\n\*END\*\s+[0-9A-F]{12}",
        "a Sea-Bird hex file",
        "convert it to .cnv with SBE Data Processing, or read it with seabirdscientific",
    ),
    (
        r"(?s)\*.*\n# file_type = binary",
        "a binary Sea-Bird .cnv file",
        "convert it to ASCII with Translate, in SBE Data Processing",
    ),
    (
        r"(?s)(?=\* ?Sea-Bird|.*\n\*END\*\r?\n)(?!.*# name 0 *=)",
        "a Sea-Bird file, but no .cnv",
        f"read it with seasenselib{_THEN}",
    ),
    (r"\s*ODF_HEADER", "in DFO's Ocean Data Format, ODF", f"read it with R's oce::read.odf{_THEN}"),
    (
        r"(\*.*\s+)?\*IOS HEADER",
        "in DFO's IOS format",
        f"read it with R's dfo::read.ctd.ios{_THEN}",
    ),
    (r"(?s).*\n; *Datasets ", "a Sea & Sun TOB file", f"read it with seasenselib{_THEN}"),
    (
        "SQLite format 3\0",
        "an SQLite database, as RBR's .rsk is",
        f"export it to Excel from Ruskin, or read it with pyrsktools{_THEN}",
    ),
    ("\xa5[\x05\x0a]", "a Nortek file", f"read it with mhkit.dolfyn{_THEN}"),
    ("\x7f\x7f", "a Teledyne RDI file", f"read it with mhkit.dolfyn{_THEN}"),
    (
        r"(?s)Log File Name.*\nDate \(MMDDYY\)",
        "a Hydrolab log",
        "export it as CSV",
    ),
    ("dbd_label:", "a Slocum glider file", f"read the binary files with dbdreader{_THEN}"),
    (r"MATLAB \d\.\d MAT-file", "a MATLAB file", f"read it with pymatreader{_THEN}"),
    ("GRIB...[\x01\x02]|GRIB\0", "a GRIB file", "open it in xarray with cfgrib"),
    ("PAR1\x15", "a Parquet file", "read it with pandas.read_parquet"),
    (r"(?s)BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|.{257}ustar[\0 ]", "an archive", "unpack it"),
    ("%PDF-", "a PDF document", "give the data as a table"),
    (r"(?i)\s*<(!doctype )?html", "a web page", "if it is a failed download, fetch it again"),
    (r'\s*(<\?xml|\[?\s*\{\s*")', "XML or JSON", "export it as netCDF or CSV"),
)


def refuse_foreign(path: Path, start: bytes) -> None:
    """Raise, with advice, if a file that starts like this is in a format that we do not read."""
    text = start.decode("latin-1").removeprefix("ï»¿")
    for pattern, what, advice in _FORMATS:
        if re.match(pattern, text):
            raise InputError(f"{path} is {what}: {advice}")


NETCDF = b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05"  # how such a file starts
_DEEPEST = 100  # groups within groups
_ZARR_METADATA = "zarr.json", ".zgroup", ".zarray", ".zattrs", ".zmetadata"

# The netCDF library is not thread-safe, so reading and writing take turns.
LOCK: Any = SerializableLock("gsw-coastal")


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


def open_netcdf(path: Path, origin: Path) -> tuple[xr.Dataset, tuple[str, ...]]:
    """The root of a file, and its groups. `origin` is the file that the user knows."""
    import netCDF4

    try:
        with netCDF4.Dataset(path) as file:
            groups = tuple(file.groups)
            _check_depth(file)
            if file.data_model.startswith("NETCDF3") and _least_size(file) > path.stat().st_size:
                raise OSError("it is shorter than its header says")  # the rest would read as zeros
        ds = _open(path, engine="netcdf4", lock=LOCK)
    except OSError as error:
        raise InputError(
            f"cannot read {origin} as netCDF ({error.strerror or error}): if it is cut short or "
            "damaged, fetch it again"
        ) from None
    except RecursionError:
        raise InputError(f"the groups of {origin} are nested too deeply to read") from None
    return ds, groups


def _check_depth(file: Any) -> None:
    """netCDF4 raises the same on some versions of Python, and only much deeper."""
    level = [file]
    for _ in range(_DEEPEST + 1):
        level = [each for group in level for each in group.groups.values()]
    if level:
        raise RecursionError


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


def open_zarr(path: Path) -> tuple[xr.Dataset, tuple[str, ...]]:
    """The root of a store, and its groups."""
    if not any((path / name).exists() for name in ("zarr.json", ".zgroup")):
        raise InputError(f"{path} is a folder, but no Zarr store: give a file or a store")
    try:
        import zarr
    except ImportError:
        raise InputError("reading Zarr needs the zarr package: pip install zarr") from None
    for folder in (path, *path.iterdir()):
        for file in (folder / name for name in _ZARR_METADATA):
            if file.is_file() and file.stat().st_size > LIMIT:
                raise InputError(f"{file} is too large for metadata: over {LIMIT / 1e6:.0f} MB")
    try:
        groups = tuple(zarr.open_group(str(path), mode="r").group_keys())
        return _open(path, engine="zarr", consolidated=False), groups
    except RecursionError:
        raise InputError(f"the metadata of {path} are nested too deeply to read") from None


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
        if raw is None or raw.startswith(NETCDF):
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
        source.dataset.encoding["source"] = str(path)
        with source.dataset:
            yield source


def _contents(path: Path) -> bytes | None:
    """A file's bytes, unpacked; or None for netCDF that can be read where it is."""
    with path.open("rb") as file:
        start = file.read(_START)
        if start.startswith(NETCDF) and path.is_file():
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
        dataset, groups = open_zarr(path)
        return Input(path, "zarr", dataset, groups=groups)
    stored = path
    if raw:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="gsw-coastal-"))
        (stored := Path(folder, "unpacked.nc")).write_bytes(raw)
    dataset, groups = open_netcdf(stored, path)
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
