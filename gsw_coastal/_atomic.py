"""Write a file or a folder so that it appears whole or not at all."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def atomically(path: Path) -> Iterator[Path]:
    """A draft to write to, which takes the place of `path` if nothing goes wrong."""
    path = path.resolve()
    if not path.parent.is_dir():
        raise FileNotFoundError(f"the folder {path.parent} does not exist: make it first")
    with tempfile.TemporaryDirectory(prefix=".gsw-coastal-", dir=path.parent) as folder:
        draft, old = Path(folder, path.name), Path(folder, f"{path.name}.old")
        yield draft
        try:
            if draft.is_dir() and path.is_dir():  # one folder cannot replace another in one step
                path.replace(old)
            draft.replace(path)
        finally:
            if old.exists() and not path.exists():
                old.replace(path)
