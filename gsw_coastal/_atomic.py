"""Write a file or a folder so that it appears whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# On Windows, a file that is moved out of a private folder stays private.
_FOLDER_MODE = 0o777 if os.name == "nt" else 0o700


@contextmanager
def atomically(path: Path) -> Iterator[Path]:
    """A draft to write to, which takes the place of `path`, and its permissions, if all goes well.

    A relative path stays so, as netCDF4 on Windows cannot open one whose folders are not ASCII.
    """
    path = path.resolve() if path.is_symlink() else path
    if not path.parent.is_dir():
        raise FileNotFoundError(f"the folder {path.parent} does not exist: make it first")
    folder = path.parent / f".gsw-coastal-{secrets.token_hex(6)}"
    draft, old = folder / path.name, folder / f"{path.name}.old"
    try:
        try:
            folder.mkdir(_FOLDER_MODE)
        except OSError as error:
            raise type(error)(
                f"cannot write in the folder {path.parent.resolve()} ({error.strerror}): give "
                f"{path.name} another folder"
            ) from None
        yield draft
        if path.exists() and path.is_dir() == draft.is_dir():
            shutil.copymode(path, draft)
            if path.is_dir():  # one folder cannot replace another in one step
                path.replace(old)
        draft.replace(path)
    finally:
        if old.exists() and not path.exists():
            old.replace(path)
        _remove(folder)


def _remove(folder: Path) -> None:
    """Remove a folder whole, even if Ctrl-C is pressed meanwhile."""
    try:
        shutil.rmtree(folder, ignore_errors=True)
    except KeyboardInterrupt:
        _remove(folder)
        raise
