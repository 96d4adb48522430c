"""Open netCDF and Zarr as the command needs them: lazily, and with times as they are stored."""

import math
from pathlib import Path
from typing import Any

import xarray as xr
from dask.utils import SerializableLock

from ..exceptions import InputError
from .decoding import LIMIT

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
