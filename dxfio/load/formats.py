"""What kind of file some bytes are, by their content and never by the file's name."""

import re
from typing import Literal

from calc.findings import InputError, error
from dxfio.load.records import BINARY_SENTINEL

_ASCII_DXF = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?:999[ \t]*[\r\n]|0+\s+SECTION)")
_SECTION = re.compile(rb"0\s+SECTION")
_OTHERS = (
    (rb"ISO-10303-21", "SXF (SFC, P21)"),
    (rb"(?s:.{0,1024}?)%PDF-", "PDF"),
    (rb"jw_cad\(c\)data", "JWC"),
    (rb"JwsData", "JWS"),
    (rb"PK\x03\x04", "ZIP (SFZ, P2Z, Excel)"),
    (rb"\x89PNG", "PNG"),
    (rb"\xff\xd8\xff", "JPEG"),
    (rb"II\*\x00|MM\x00\*", "TIFF"),
)


def format_of(data: bytes) -> Literal["dxf", "binary-dxf", "jww"]:
    """Raises `InputError` for anything that cannot be read, naming the format if it is a known one."""
    if not data or data.isspace():
        raise InputError(error("drawing-empty"))
    if data.startswith(BINARY_SENTINEL):
        return "binary-dxf"
    if data.startswith(b"JwwData."):
        return "jww"
    if _ASCII_DXF.match(data) and _SECTION.search(data, 0, 1 << 16):
        return "dxf"
    if re.match(rb"AC(?:10\d\d|[12]\.\d)", data):
        raise InputError(error("drawing-is-dwg"))
    for signature, name in _OTHERS:
        if re.match(signature, data):
            raise InputError(error("drawing-other-format", format=name))
    raise InputError(error("drawing-not-dxf"))


def without_utf16(data: bytes) -> bytes:
    """A file that a text editor saved as UTF-16, which no CAD program reads, as UTF-8."""
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        return data.decode("utf-16", "replace").encode()
    return data
