"""What a new user starts from: a sheet that calculates, the symbols, and a job file."""

from kyusui.messages import Lang, text
from kyusui.template.job import job_text
from kyusui.template.library import library
from kyusui.template.starter import starter

STARTER = "template.dxf"


def template_files(lang: Lang) -> list[tuple[str, str, bytes]]:
    """Each file's name, purpose and content. The drawings go to a Japanese utility, so they are Japanese."""
    sheet, symbols = starter(), library()
    files = [
        (STARTER, "template.sheet", sheet.dxf_with_blocks()),
        ("template-jwcad.dxf", "template.sheet_jwcad", sheet.dxf_for_jwcad()),
        ("symbols.dxf", "template.symbols", symbols.dxf_with_blocks()),
        ("symbols-jwcad.dxf", "template.symbols_jwcad", symbols.dxf_for_jwcad()),
        # With a byte-order mark and CRLF, so that the oldest Notepad shows it too.
        ("template.toml", "template.job", job_text(lang).replace("\n", "\r\n").encode("utf-8-sig")),
    ]
    return [(name, text(purpose, lang), data) for name, purpose, data in files]
