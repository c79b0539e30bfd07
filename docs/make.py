"""Make the generated parts of the docs: the pages of findings, and the pictures.

    python -m docs.make             everything
    python -m docs.make findings    the pages of findings alone
    python -m docs.make review      one picture

Run it from the checkout. The pictures need the `test` and `browser` extras, and Chromium on PATH.
"""

import html
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

import pypdfium2
from PIL import Image, ImageChops, ImageOps
from reportlab.lib.pagesizes import A4, landscape

import kyusui
from dxfio.figure import Figure
from kyusui.figures import pdf
from kyusui.review.pages.scene import scene_of
from tests.dxfio.read.sketch import Sketch

DOCS = Path(__file__).parent
DRAWINGS = DOCS.parent / "drawings"
CATALOGUE = DOCS.parent / "kyusui" / "messages" / "findings"
HOUSE = DRAWINGS / "house.dxf"

# Each topic's Japanese and English heading, and its files in the catalogue.
TOPICS = [
    ("図面の読み取り", "Reading the drawing", ["reading", "symbols"]),
    ("図面ファイル", "The drawing file", ["files"]),
    ("水理計算", "The calculation", ["hydraulics"]),
    ("メーターと受水槽", "Meters and tanks", ["supply"]),
    ("口径の選定", "Sizing", ["sizing"]),
    ("審査", "The review", ["rules", "review"]),
    ("オフセットと実測", "Offsets and the survey", ["offsets", "survey"]),
    ("立面図と完成図", "The isometric and the completion set", ["completion"]),
    ("工事ファイルと基準ファイル", "Job files and standard files", ["standards"]),
    ("実行と出力", "Running and writing", ["running", "figures"]),
    ("机上計算", "Desk calculations", ["desk"]),
]
PAGES = {"ja": DOCS / "findings.ja.md", "en": DOCS / "findings.md"}
OPENING = {
    "ja": """# 指摘の一覧

[English](findings.md) ・ [作図の手引き](guide.ja.md)

kyusui が出す指摘と、その直し方です。表示された文の一部かコードで、このページを検索（Ctrl+F）してください。
〇〇には、実際の数値や名前が入ります。
""",
    "en": """# Findings

[日本語](findings.ja.md) · [The drafter's guide](guide.md)

Everything that kyusui can report, and what to do about it. Search this page for the code, or for a few words
of the message. A word in ‹angles› stands for a figure or a name.
""",
}
COLUMNS = {"ja": "| コード | 内容 | 直し方 |", "en": "| code | what it means | what to do |"}


def findings_page(lang):
    lines = ["<!-- Made from kyusui/messages/findings by `python -m docs.make findings`. -->", OPENING[lang]]
    topics = [(ja if lang == "ja" else en, files) for ja, en, files in TOPICS]
    lines += [f"- [{heading}](#{heading.lower().replace(' ', '-')})" for heading, _ in topics]
    for heading, files in topics:
        lines += ["", f"## {heading}", "", COLUMNS[lang], "|---|---|---|"]
        for name in files:
            entries = tomllib.loads((CATALOGUE / f"{name}.toml").read_text(encoding="utf-8"))
            lines += [
                f"| `{code}` | {cell(entry[lang], lang)} | {cell(entry[f'remedy_{lang}'], lang)} |"
                for code, entry in entries.items()
            ]
    return "\n".join(lines) + "\n"


def cell(template, lang):
    """A message as Markdown, with its placeholders made readable and its options set as code."""

    def blank(field):
        name = re.sub("_(m|mm|mpa)$", "", field[1]).replace("_", " ")
        return "〇〇" if lang == "ja" else f"‹{name}›"

    words = re.sub(r"\{(\w+)[^}]*\}", blank, html.escape(template, quote=False))
    words = re.sub(r"[|*\\]", r"\\\g<0>", words)
    return re.sub("--[a-z][a-z-]*", r"`\g<0>`", words)


def run(out, *words):
    """Run a command whose drawing can be calculated."""
    call = [sys.executable, "-m", "kyusui", *map(str, words), "-o", str(out), "--lang", "ja"]
    done = subprocess.run(call, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode > 1:
        sys.exit(done.stdout + done.stderr)


def pdf_pages(source, width_px):
    return [page.render(width_px / page.get_width()).to_pil() for page in pypdfium2.PdfDocument(source)]


def trimmed(picture):
    ink = ImageChops.invert(picture.convert("RGB")).getbbox()
    return ImageOps.expand(picture.crop(ink), 16, "white")


def side_by_side(pages):
    framed = [ImageOps.expand(ImageOps.expand(page, 1, "grey"), 6, "white") for page in pages]
    row = Image.new("RGB", (sum(p.width for p in framed), max(p.height for p in framed)), "white")
    for index, page in enumerate(framed):
        row.paste(page, (sum(p.width for p in framed[:index]), 0))
    return row


def drawn(report, layers, width_px):
    """A drawing with the annotation layers whose names match `layers`."""
    scene = scene_of(report, "ja")
    items = list(scene.drawing)
    items += [i for i in scene.marks if re.fullmatch(f"KYUSUI-({layers})", i.pen.layer)]
    canvas = pdf.new_canvas((297, 210), "")
    pdf.draw(canvas, Figure(items, scene.annotations.scale), (0, 0, *landscape(A4)))
    return trimmed(pdf_pages(canvas.getpdfdata(), width_px)[0])


def annotated(_out):
    report = kyusui.calculate(
        DRAWINGS / "sheets" / "two-storey.dxf", kyusui.Settings(standard="kashiwa", pressure_mpa=0.3)
    )
    return drawn(report, "POINT|FLOW|HEAD|CRITICAL", 1900)


def calc_sheet(out):
    run(out, "calc", HOUSE)
    return side_by_side(pdf_pages(out / "house.calc.pdf", 640)[:3])


def offset(out):
    run(out, "calc", HOUSE)
    return trimmed(pdf_pages(out / "house.offset.pdf", 1400)[0])


def review(out):
    from playwright.sync_api import sync_playwright

    run(out, "check", DRAWINGS / "review" / "findings.dxf")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1500, "height": 820})
        tab.goto((out / "findings.review.html").as_uri())
        tab.screenshot(path=out / "review.png")
    with Image.open(out / "review.png") as picture:
        return picture.copy()


def completion(out):
    job = DRAWINGS / "completion"
    run(out, "complete", job / "as-built.dxf", "--design", job / "design.dxf", "--survey", job / "survey.csv")
    return pdf_pages(out / "as-built.completion.pdf", 1800)[0]


def template(out):
    run(out, "template")
    return drawn(kyusui.calculate(out / "template.dxf"), "", 1600)


def reading(out):
    """A small isometric with two slips: a length left out, and a gap in a pipe."""
    sketch = Sketch().line((-20, 0), (45, 0), layer="M", color=5).text("配水管 DIP φ100", (28, -3))
    sketch.symbol("サドル分水栓", (0, 0)).text("立面図", (90, -3)).text("設計水圧 0.2MPa", (90, -8))
    sketch.pipe((0, 0), (30, 25), "PP φ20 - 3.0").pipe((30, 25), (80, 25), "HIVP φ20 - 6.0")
    sketch.symbol("メーター", (36, 25))
    sketch.pipe((80, 25), (80, 50), "φ13").symbol("給水栓", (80, 50), "台所流し")
    sketch.pipe((80, 25), (108, 25), "φ13 - 2.0").pipe((114, 25), (114, 50), "1.0")
    sketch.symbol("給水栓", (114, 50), "洗面器")
    return drawn(kyusui.calculate(sketch.save(out / "slips.dxf")), "READ-.*|FINDING", 900)


PICTURES = {
    make.__name__.replace("_", "-"): make
    for make in (annotated, calc_sheet, offset, review, completion, template, reading)
}


def write_picture(name):
    with tempfile.TemporaryDirectory() as out:
        picture = PICTURES[name](Path(out)).convert("RGB")
    (DOCS / "images").mkdir(exist_ok=True)
    picture.quantize(192, Image.Quantize.MAXCOVERAGE).save(DOCS / "images" / f"{name}.png", optimize=True)


def main(names):
    known = ["findings", *PICTURES]
    if set(names) - set(known):
        sys.exit(f"Choose from: {' '.join(known)}")
    for name in names or known:
        if name == "findings":
            for lang, path in PAGES.items():
                path.write_text(findings_page(lang), encoding="utf-8", newline="\n")
        else:
            write_picture(name)


if __name__ == "__main__":
    main(sys.argv[1:])
