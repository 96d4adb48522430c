"""From the bytes of a text file to its text."""

import codecs
import gzip
import io
import re
import zlib
from contextlib import suppress
from pathlib import Path

from ..exceptions import InputError

LIMIT = 100_000_000  # bytes: over a million rows of CTD data
GZIP = b"\x1f\x8b"

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# A UTF-8 mark, whole or after a trip through a Western, Korean or Chinese code page.
_LEFTOVER_MARK = re.compile("^(\ufeff|ï»¿|[癤锘][\ufffd?]?|\ufffd)+")
_CHINESE = re.compile("盐度|温度|水温|深度|水深|经度|纬度|压力|电导|站位|站号|日期|℃|‰")
# What is not UTF-8 is taken for Windows' Latin-1, byte by byte: a stray one spoils nothing else.
_WESTERN = {0xDC00 + x: bytes([x]).decode("cp1252", "ignore") or chr(x) for x in range(128, 256)}


def check_size(path: Path, size: int, unpacked: bool = False) -> None:
    """Refuse what is read whole, and would not fit in memory."""
    if size > LIMIT:
        raise InputError(
            f"{path} is too large{' once unpacked' * unpacked}: the limit for text is "
            f"{LIMIT / 1e6:.0f} MB, as for workbooks and gzip. Split it, or give it as plain netCDF"
        )


def unpack(path: Path, raw: bytes) -> bytes:
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(raw)).read(LIMIT + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"cannot unpack {path} ({error}): fetch it again") from None
    check_size(path, len(unpacked), unpacked=True)
    return unpacked


def decode(path: Path, raw: bytes, encoding: str | None) -> str:
    """A file's text, with "\\n" for every line end."""
    try:
        text = raw.decode(encoding) if encoding else _decode(raw)
    except (UnicodeError, LookupError) as error:
        raise InputError(f"cannot decode {path} ({error}): give the right encoding=") from None
    text = _LEFTOVER_MARK.sub("", text).rstrip("\0\x1a")
    if "\0" in text and re.search("[\x01-\x08]", text[:10_000]):
        raise InputError(f"{path} is not netCDF, Zarr or delimited text: export it as one of them")
    text = text.replace("\0", " ")  # fixed-width exports pad their text with NUL
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decode(raw: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return raw.decode(encoding)
    # Without its mark, UTF-16 shows by the zero in every other byte.
    even, odd = raw[:2000:2].count(0), raw[1:2000:2].count(0)
    if max(even, odd) > max(len(raw[:2000]) / 4, 10 * min(even, odd)):
        return raw.decode("utf-16-be" if even > odd else "utf-16-le")
    raw = re.sub(rb"^(\xef\xbb[\xbf?])+", b"", raw)
    with suppress(UnicodeDecodeError):
        return raw.decode("utf-8")
    mixed = raw.decode("utf-8", "surrogateescape")
    strays = len(mixed) - len(mixed.encode("utf-8", "ignore").decode())
    sound = len(mixed) - strays - len(mixed.encode("ascii", "ignore"))
    with suppress(UnicodeDecodeError):
        text = raw.decode("gb18030")
        # Most Western text is valid GBK too, but it has no words made of two-byte characters.
        words = strays > sound and re.search(rb"[\xb0-\xf7][\xa1-\xfe]" * 2, raw)
        if words or _CHINESE.search(text):
            return text
    return re.sub("[\udc80-\udcff]", lambda stray: _WESTERN[ord(stray[0])], mixed)
