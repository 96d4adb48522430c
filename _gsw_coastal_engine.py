"""The engine of ``xarray.open_dataset(path, engine="coastal")``.

xarray imports every installed engine when it opens its first file. This module lies outside the
package, so that gsw_coastal is imported only for those who ask for it.
"""

from typing import Any

import xarray as xr


class Engine(xr.backends.BackendEntrypoint):
    """Opens what ``gsw_coastal.open_dataset`` does. It never claims a file unasked."""

    description = "Open CTD casts, loggers' tables and workbooks with gsw_coastal"
    open_dataset_parameters = (
        "filename_or_obj",
        "drop_variables",
        "mask_and_scale",
        "decode_times",
        "decode_timedelta",
        "decode_coords",
        "concat_characters",
    )

    def open_dataset(
        self, filename_or_obj: Any, *, drop_variables: Any = None, **options: Any
    ) -> xr.Dataset:
        from gsw_coastal import open_dataset

        whole = open_dataset(filename_or_obj, **options)
        if drop_variables is None:
            return whole
        part = whole.drop_vars(drop_variables, errors="ignore")
        part.set_close(whole.close)
        return part
