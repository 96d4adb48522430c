"""Formats that we do not read: how each starts, and what does read it."""

import re
from pathlib import Path

from ..exceptions import InputError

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
    (r"(?s)\* ?Sea-Bird|.*\n\*END\*\r?\n", "a Sea-Bird file", f"read it with seasenselib{_THEN}"),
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
        f"export it as CSV, or read it with TWDB's sonde package{_THEN}",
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

# ctd makes the first of these its index, and calls it a pressure in dbar, whatever it was.
_CTD_INDEX = "prM", "prE", "prDM", "pr50M", "pr50M1", "prSM", "prdM", "pr", "depSM", "prDE"


def refuse_foreign(path: Path, start: bytes) -> None:
    """Raise, with advice, if a file that starts like this is in a format that we do not read."""
    text = start.decode("latin-1").removeprefix("ï»¿")
    channels = re.findall(r"(?m)^# name \d+ = (\w+):", text) if "\n*END*" in text else []
    if index := next((name for name in _CTD_INDEX if name in channels), None):
        raise InputError(
            f"{path} is a Sea-Bird .cnv file: read it in Python with the ctd package, as in "
            f"ctd.from_cnv(path).rename_axis({index!r}).to_xarray()"
        )
    for pattern, what, advice in _FORMATS:
        if re.match(pattern, text):
            raise InputError(f"{path} is {what}: {advice}")
