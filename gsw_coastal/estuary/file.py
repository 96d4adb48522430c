"""The JSON file in which an estuary is saved."""

import json
from pathlib import Path
from typing import Any

from .._atomic import atomically

_FORMAT = "gsw_coastal estuary"
_ADDED_IN_VERSION_2 = ("relative_uncertainty", "charge_balance")
# Room for the residuals of half a million measurements. A larger file is data, given by mistake.
_LARGEST = 16_000_000
_TOO_DEEP = "it is too deeply nested"


def write(path: Path, fields: dict[str, Any]) -> None:
    """Save an estuary's fields, in the lowest version that holds them."""
    version = 2 if any(fields[key] is not None for key in _ADDED_IN_VERSION_2) else 1
    kept = {key: fields[key] for key in fields if version == 2 or key not in _ADDED_IN_VERSION_2}
    record = {"format": _FORMAT, "version": version, **kept}
    with atomically(path) as draft:
        draft.write_text(json.dumps(record, indent=1, ensure_ascii=False) + "\n", "utf-8")


def read(path: Path) -> dict[str, Any]:
    """The saved fields, or a ValueError that says what is wrong with the file."""
    with path.open("rb") as stream:
        text = stream.read(_LARGEST + 1)
    if len(text) > _LARGEST:
        raise ValueError(f"it is too large, at over {_LARGEST // 10**6} MB")
    try:
        record = json.loads(text)
    except RecursionError:
        raise ValueError(_TOO_DEEP) from None
    if not isinstance(record, dict) or record.pop("format", None) != _FORMAT:
        raise ValueError(f'it lacks "format": "{_FORMAT}"')
    if (version := record.pop("version", None)) not in (1, 2):
        raise ValueError(f"it has version {version}, and may need a newer gsw-coastal")
    if _deeper_than(3, record):  # the record, its fit, and the fit's lists
        raise ValueError(_TOO_DEEP)
    return record


def _deeper_than(levels: int, value: object) -> bool:
    if not isinstance(value, dict | list):
        return False
    items = value.values() if isinstance(value, dict) else value
    return levels == 0 or any(_deeper_than(levels - 1, item) for item in items)
