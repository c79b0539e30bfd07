"""The review page in headless Chromium."""

import shutil
from pathlib import Path

import pytest

from kyusui.cli import main
from kyusui.pipeline import calculate_drawing
from kyusui.review.pages.page import refreshing_files
from kyusui.review.pages.scene import scene_of
from kyusui.settings import Settings

pytestmark = pytest.mark.browser

DRAWING = Path(__file__).parents[3] / "drawings" / "review" / "findings.dxf"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("review")
    main(["check", str(DRAWING), "-o", str(folder)])
    return folder / "findings.review.html"


@pytest.fixture
def page(browser, written):
    tab, faults = browser.new_page(viewport={"width": 1400, "height": 700}), []
    tab.on("pageerror", faults.append)
    tab.on("request", lambda request: request.url.startswith("file:") or faults.append(request.url))
    tab.goto(written.as_uri())
    yield tab
    tab.close()
    assert faults == []


def view(page):
    return [float(number) for number in page.get_attribute("#drawing", "viewBox").split()]


def centre(page, selector):
    box = page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_pan_and_zoom(page):
    whole, mark = view(page), 'circle[data-row="finding-3"]'
    x, y = centre(page, mark)
    page.mouse.move(x, y)
    page.mouse.wheel(0, -100)
    page.wait_for_function(f"view[2] < {whole[2]}")
    assert centre(page, mark) == pytest.approx((x, y), abs=2)  # what is under the pointer stays there
    page.mouse.down()
    page.mouse.move(x + 80, y + 40, steps=4)
    page.mouse.up()
    assert centre(page, mark) == pytest.approx((x + 80, y + 40), abs=2)
    assert page.locator(".chosen").count() == 0
    page.click("#whole")
    assert view(page) == whole


def test_a_row_goes_to_its_place(page):
    page.click("#finding-3")
    assert centre(page, "circle.chosen") == pytest.approx(centre(page, "#drawing"), abs=2)
    page.click("#section-0-4")
    assert centre(page, "#pipes .chosen") == pytest.approx(centre(page, "#drawing"), abs=12)


def test_a_place_goes_to_its_row(page):
    last = page.locator("#pipes g").last
    name = last.get_attribute("data-row")
    x, y = last.locator(".pipe").evaluate(
        "p => { const at = p.getPointAtLength(5).matrixTransform(p.getScreenCTM()); return [at.x, at.y]; }"
    )
    page.mouse.click(x, y)
    assert page.get_attribute("tr.chosen", "id") == name
    assert 0 < centre(page, "tr.chosen")[1] < 700


def test_layers_and_colours(page):
    assert page.locator('[data-layer="KYUSUI-FLOW"]').is_visible()
    page.click("#layers summary")
    page.uncheck('input[value="KYUSUI-FLOW"]')
    assert not page.locator('[data-layer="KYUSUI-FLOW"]').is_visible()
    colours = []
    for way in ("velocity", "head", "none"):
        page.select_option("#colouring", way)
        colours.append(page.locator(".pipe").first.evaluate("p => getComputedStyle(p).stroke"))
    assert colours == ["rgb(240, 107, 0)", "rgb(33, 102, 172)", "none"]  # 1.9 m/s, and over 15 m left


def test_a_watched_page_reloads_and_keeps_its_view(page, tmp_path):
    def save(pressure_mpa):
        report = calculate_drawing(DRAWING, Settings(pressure_mpa=pressure_mpa))
        for suffix, data in refreshing_files(report, scene_of(report, "en"), "en").items():
            (tmp_path / f"図 #1.{suffix}").write_bytes(data)

    save(0.3)
    page.goto((tmp_path / "図 #1.review.html").as_uri())
    page.click("#section-0-4")
    before = view(page)
    save(0.05)
    page.wait_for_selector(".verdict.fail")
    page.wait_for_load_state()
    assert view(page) == before
