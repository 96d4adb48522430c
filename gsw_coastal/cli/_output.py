"""Check where the output is to go, and write it there."""

from argparse import Namespace
from importlib.util import find_spec
from pathlib import Path

from .._discovery.vocabulary import recognise
from .._io.storing import is_compressed
from .._io.streaming import Summary
from .._io.to_csv import write_csv
from ..accessor._chain import RESULTS
from ..exceptions import InputError
from ._job import Job
from ._placing import as_columns, as_variables

_FORMATS = dict.fromkeys((".nc", ".nc4", ".cdf", ".netcdf"), "netcdf")
_FORMATS |= {".zarr": "zarr", ".csv": "csv"}
_FIGURES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")


def output_format(args: Namespace) -> str | None:
    return _FORMATS.get(args.output.suffix.lower()) if args.output else None


def check_targets(args: Namespace) -> None:
    """Refuse what cannot be written, before any work is done."""
    if args.output:
        _check_target(args.output, tuple(_FORMATS), args)
    if args.plot:
        _check_target(args.plot, _FIGURES, args)
    if output_format(args) == "zarr" and not find_spec("zarr"):
        raise InputError("writing Zarr needs the zarr package: pip install zarr")
    for option in ("float32", "compress"):
        if getattr(args, option) and output_format(args) not in ("netcdf", "zarr"):
            raise InputError(f"--{option} is for netCDF and Zarr: give -o a .nc or .zarr name")


def _check_target(path: Path, suffixes: tuple[str, ...], args: Namespace) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"cannot tell what to write to {path}: end it in {', '.join(suffixes)}")
    if not path.parent.is_dir():
        raise InputError(f"the folder {path.parent} does not exist: make it first")
    if path.suffix.lower() == ".zarr":
        _check_store(path, args.input)
    elif path.exists() and not path.is_file():
        raise InputError(f"{path} exists and is not a file: choose another name")
    if path.exists() and not args.overwrite:
        raise InputError(f"{path} exists: add --overwrite to replace it, or choose another name")


def _check_store(path: Path, origin: Path) -> None:
    if path.exists() and not any((path / name).is_file() for name in ("zarr.json", ".zgroup")):
        raise InputError(f"{path} exists and is no Zarr store: choose another name")
    if origin.resolve() in path.resolve().parents or path.resolve() in origin.resolve().parents:
        raise InputError(f"one of {origin} and {path} lies within the other: write elsewhere")


def write(job: Job, history: str, path: Path, args: Namespace) -> dict[str, Summary]:
    """Write the input and the results, and sum these up under their names in the output."""
    if output_format(args) == "csv":
        results, sizes, place = as_columns(job)
        # Read back without its description, such a column could pass for a measurement.
        describe = any(name not in RESULTS and recognise(name, {}) for name in job.results)
        return write_csv(job.source, results, history, path, sizes, place, describe)
    source, results = as_variables(job, "f4" if args.float32 else "f8")
    if output_format(args) == "zarr":
        from .._io.to_zarr import write_zarr

        return write_zarr(source, results, history, path, args.compress)
    from .._io.to_netcdf import write_netcdf

    return write_netcdf(source, results, history, path, args.compress or is_compressed(job.like))
