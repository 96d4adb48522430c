"""Open any input by its content, whatever its name, with chunks that suit streaming."""

import math
import os
import re
import tempfile
from collections.abc import Callable, Collection, Hashable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, Literal

import xarray as xr
from dask.utils import SerializableLock

from ..exceptions import InputError
from . import decoding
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
    (r"(?s)Log File Name.*\nDate \(MMDDYY\)", "a Hydrolab log", "export it as CSV"),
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


CHUNK = 1_000_000  # points
_START = 200_000  # bytes by which a format is known
NETCDF = b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05"  # how such a file starts
_TYPE_SIZES = 0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8  # in bytes, by classic netCDF's code for a type
# The attribute of a store that lists the arrays of which we wrote every chunk. xarray hides names
# that begin with _nc, so it is not passed on to stores that others write.
WHOLE = "_nc_arrays_written_whole"
_DEEPEST = 100  # groups within groups
_ZARR_METADATA = "zarr.json", ".zgroup", ".zarray", ".zattrs", ".zmetadata"

# The netCDF library is not thread-safe, so reading and writing take turns.
LOCK: Any = SerializableLock("gsw-coastal")


@dataclass
class Input:
    path: Path  # of a gzipped netCDF file, an unpacked copy
    format: Literal["netcdf", "classic", "zarr", "text"]  # classic is netCDF-3; a sheet is text
    dataset: xr.Dataset
    table: Table | None = None
    groups: tuple[str, ...] = ()  # below the root, and not in the dataset


def _open(store: Callable[[], Any], **options: Any) -> xr.Dataset:
    """Open a store, leaving times as numbers and 64-bit integers unmasked, to keep each digit."""
    options |= {"cache": False, "decode_times": False, "decode_timedelta": False}
    with xr.open_dataset(store(), mask_and_scale=False, **options) as raw:
        scaled = {
            name: each.dtype.str[1:] not in ("i8", "u8") or "scale_factor" in each.attrs
            for name, each in raw.variables.items()
        }
    options["mask_and_scale"] = scaled
    return xr.open_dataset(store(), **options)


def open_netcdf(path: Path, origin: Path) -> Input:
    """The root of a file. `origin` is the file that the user knows."""
    import netCDF4

    try:
        with netCDF4.Dataset(path) as file:
            groups = tuple(file.groups)
            _check_depth(file)
        with path.open("rb") as raw:
            is_classic = raw.peek(3).startswith(b"CDF")
            if is_classic and _classic_size(raw) > path.stat().st_size:
                raise OSError("it is shorter than its header says")
        # Given a path, xarray would make it absolute, which netCDF4 on Windows may not open.
        ds = _open(partial(xr.backends.NetCDF4DataStore.open, str(path), lock=LOCK))
    except OSError as error:
        raise InputError(
            f"cannot read {origin} as netCDF ({error.strerror or error}): if it is cut short or "
            "damaged, fetch it again"
        ) from None
    except RecursionError:
        raise InputError(f"the groups of {origin} are nested too deeply to read") from None
    return Input(path, "classic" if is_classic else "netcdf", ds, groups=groups)


def _check_depth(file: Any) -> None:
    """Raise RecursionError if groups nest too deeply. netCDF4 does so only on some Pythons."""
    level = [file]
    for _ in range(_DEEPEST + 1):
        level = [each for group in level for each in group.groups.values()]
    if level:
        raise RecursionError


def _classic_size(file: BinaryIO) -> int:
    """The bytes that a classic netCDF file needs, by the layout in its header.

    The library reads what a shorter file lacks as zeros, and does not tell where data begin.
    """
    version = file.read(4)[3]
    wide = 8 if version == 5 else 4

    def number(size: int = wide) -> int:
        if len(raw := file.read(size)) < size:
            raise OSError("its header is not whole")
        return int.from_bytes(raw)

    def skip(size: int) -> None:
        file.seek(size + -size % 4, os.SEEK_CUR)

    def entries() -> Iterator[None]:
        """Pass over a list's tag and each entry's name."""
        number(4)
        for _ in range(number()):
            skip(number())
            yield

    def skip_attributes() -> None:
        for _ in entries():
            skip(_TYPE_SIZES[number(4)] * number())

    records, lengths = number(), [number() for _ in entries()]
    skip_attributes()
    fixed, growing = [0], []
    for _ in entries():
        shape = [lengths[number()] for _ in range(number())]  # the record dimension has length 0
        skip_attributes()
        size = _TYPE_SIZES[number(4)] * math.prod(filter(None, shape))
        _, begin = number(), number(4 if version == 1 else 8)
        if 0 in shape:
            growing.append((begin, size))
        else:
            fixed.append(begin + size)
    # Within a record each variable is padded to 4 bytes, unless it is the only one.
    step = sum(size + -size % 4 * (len(growing) > 1) for _, size in growing)
    return max(fixed + [begin + step * (records - 1) + size for begin, size in growing if records])


def _refuse_lost_chunks(path: Path, root: Any) -> None:
    """Refuse a store of ours that lacks a chunk which would read as zeros."""
    for name in root.attrs.get(WHOLE, ()):
        array = root.get(name)
        if array is not None and array.fill_value is None and array.size:
            kept = sum(not each.name.startswith(".") for each in (path / name).iterdir())
            if kept < array.nchunks:
                raise InputError(f"{path} has lost chunks of {name!r}: copy or write it again")


def open_zarr(path: Path) -> Input:
    """The root of a store."""
    if not any((path / name).exists() for name in ("zarr.json", ".zgroup")):
        raise InputError(f"{path} is a folder, but no Zarr store: give a file or a store")
    try:
        import zarr
    except ImportError:
        raise InputError("reading Zarr needs the zarr package: pip install zarr") from None
    for folder in (path, *path.iterdir()):
        for file in (folder / name for name in _ZARR_METADATA):
            if file.is_file() and file.stat().st_size > decoding.LIMIT:
                megabytes = decoding.LIMIT / 1e6
                raise InputError(f"{file} is too large for metadata: over {megabytes:.0f} MB")
    try:
        root = zarr.open_group(str(path), mode="r")
        _refuse_lost_chunks(path, root)
        ds = _open(lambda: path, engine="zarr", consolidated=False)
        return Input(path, "zarr", ds, groups=tuple(root.group_keys()))
    except RecursionError:
        raise InputError(f"the metadata of {path} are nested too deeply to read") from None


@contextmanager
def opened(
    path: Path,
    named: Collection[str],
    encoding: str | None,
    decimal: str | None,
    sheet: str | int | None = None,
) -> Iterator[Input]:
    """Open a file or a Zarr store. `named` are the columns that the user gave as inputs."""
    if not path.exists():
        raise InputError(f"{path} does not exist: check the name")
    raw = None if path.is_dir() else _contents(path)
    with ExitStack() as stack:
        if path.is_dir():
            _refuse_options(path, "a folder", encoding=encoding, decimal=decimal, sheet=sheet)
            source = open_zarr(path)
        elif raw is None or raw.startswith(NETCDF):
            _refuse_options(path, "netCDF", encoding=encoding, decimal=decimal, sheet=sheet)
            stored = path
            if raw:  # it was gzipped
                folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="gsw-coastal-"))
                (stored := Path(folder, "unpacked.nc")).write_bytes(raw)
            source = open_netcdf(stored, path)
        elif raw.startswith((ZIP, OLE)):
            _refuse_options(path, "a workbook", encoding=encoding)
            table = read_workbook(path, raw, named, sheet, decimal)
            source = Input(path, "text", table.dataset, table)
        else:
            _refuse_options(path, "text", sheet=sheet)
            table = read_table(str(path), decoding.decode(path, raw, encoding), named, decimal)
            source = Input(path, "text", table.dataset, table)
        del raw
        # As in xarray's readers. Arithmetic drops it, so it shows that a label is still true.
        source.dataset.encoding["source"] = str(path)
        for each in source.dataset.variables.values():
            each.encoding["source"] = str(path)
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


def chunks_for(variable: xr.Variable, whole: Collection[Hashable] = ()) -> dict[Hashable, int]:
    """Chunks of about CHUNK points that keep the file's chunks, and these dimensions, whole.

    Room is left for several steps of the first dimension, usually time, because steps in one
    chunk share the look-up in gsw's atlas.
    """
    sizes = {dim: variable.sizes[dim] for dim in sorted(variable.dims, key=whole.__contains__)}
    stored = variable.encoding.get("preferred_chunks", {}) | {dim: sizes.get(dim) for dim in whole}
    chunks = {dim: max(min(stored.get(dim, 1), n), 1) for dim, n in sizes.items()}

    def others(dim: Hashable) -> int:
        return math.prod(chunks.values()) // chunks[dim]

    for dim in chunks:
        chunks[dim] = max(min(chunks[dim], CHUNK // others(dim)), 1)
    dims = list(chunks)
    # The last dimensions grow to an eighth of a chunk, then the first, then all fill what is left.
    growth = [(dim, CHUNK // 8) for dim in reversed(dims[1:])]
    growth += [(dim, CHUNK) for dim in (*dims[:1], *reversed(dims))]
    for dim, limit in growth:
        pieces = math.ceil(variable.sizes[dim] / chunks[dim]) or 1
        factor = max(limit // math.prod(chunks.values()), 1)
        factor = math.ceil(pieces / math.ceil(pieces / factor))  # even chunks waste no disk
        chunks[dim] = max(min(chunks[dim] * factor, variable.sizes[dim]), 1)
    return chunks
