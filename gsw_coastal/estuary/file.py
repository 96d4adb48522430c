"""The JSON file in which an estuary is saved."""

import json
from pathlib import Path
from typing import Any

from .._files import atomically

_FORMAT, _VERSION = "gsw_coastal estuary", 1


def write(path: Path, fields: dict[str, Any]) -> None:
    """Save an estuary's fields."""
    record = {"format": _FORMAT, "version": _VERSION, **fields}
    with atomically(path) as draft:
        draft.write_text(json.dumps(record, indent=1, ensure_ascii=False) + "\n", "utf-8")


def read(path: Path) -> dict[str, Any]:
    """The saved fields, or a ValueError that says what is wrong with the file."""
    record = json.loads(path.read_bytes())
    if not isinstance(record, dict) or record.pop("format", None) != _FORMAT:
        raise ValueError(f'it lacks "format": "{_FORMAT}"')
    if (version := record.pop("version", None)) != _VERSION:
        raise ValueError(f"it has version {version}, and may need a newer gsw-coastal")
    return record
