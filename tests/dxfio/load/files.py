"""Small DXF files for tests: written by ezdxf, or typed out tag by tag."""

import io

import pytest

from calc.findings import InputError
from dxfio.load import load_bytes
from kyusui.messages import describe, remedy

VERSIONS = ("R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018")
LINE = "0|LINE|8|P|10|0|20|0|11|10|21|0"


def saved(doc, binary=False):
    if binary:
        stream = io.BytesIO()
        doc.write(stream, fmt="bin")
        return stream.getvalue()
    stream = io.StringIO()
    doc.write(stream)
    return doc.encode(stream.getvalue())


def sheet_of(doc):
    return load_bytes(saved(doc))


def typed(entities=LINE, *, header="", tables="", blocks="", encoding="cp932", newline="\r\n"):
    """A file from tags whose lines are parted by bars."""
    sections = {"HEADER": header, "TABLES": tables, "BLOCKS": blocks, "ENTITIES": entities}
    body = "".join(f"0|SECTION|2|{name}|{tags}|0|ENDSEC|" for name, tags in sections.items() if tags)
    return (body + "0|EOF|").replace("|", newline).encode(encoding)


def text(words, layer="0"):
    return f"0|TEXT|8|{layer}|10|0|20|0|40|2.5|1|{words}"


def block(name, entities):
    return f"0|BLOCK|2|{name}|70|0|10|0|20|0|{entities}|0|ENDBLK"


def insert(name):
    return f"0|INSERT|2|{name}|10|0|20|0"


def refusal(source, encoding=None, loader=load_bytes):
    """The one finding that refuses it, which must be worded in both languages."""
    with pytest.raises(InputError) as caught:
        loader(source, encoding)
    (finding,) = caught.value.findings
    assert all(describe(finding, lang) and remedy(finding, lang) for lang in ("ja", "en"))
    return finding
