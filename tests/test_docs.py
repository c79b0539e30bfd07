"""The generated pages are up to date, and every relative link in the docs leads somewhere."""

import re
from pathlib import Path
from urllib.parse import unquote

import pytest

from docs import make

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md"), ROOT / "drawings" / "README.md"])


def prose(page):
    return re.sub("```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page):
    """Its headings, as GitHub names them."""
    headings = re.findall("^#+ (.+)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(link, page):
    name, _, anchor = unquote(link).partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_relative_link_and_image_resolves(page):
    links = re.findall(r'(?:\]\(|(?:src|href)=")([^)"\s]+)', prose(page))
    assert [link for link in links if ":" not in link and not resolves(link, page)] == []


def test_every_file_of_findings_has_a_topic():
    listed = [name for _, _, names in make.TOPICS for name in names]
    assert sorted(listed) == sorted(path.stem for path in make.CATALOGUE.glob("*.toml"))


@pytest.mark.parametrize("lang", make.PAGES)
def test_the_page_of_findings_is_up_to_date(lang):
    current = make.PAGES[lang].read_text(encoding="utf-8") == make.findings_page(lang)
    assert current, "Run: python -m docs.make findings"


def test_a_message_is_made_readable():
    message = "Give --scale: {drawn_m:.2f} m | {kind:term} <*>"
    assert make.cell(message, "en") == r"Give `--scale`: ‹drawn› m \| ‹kind› &lt;\*&gt;"
