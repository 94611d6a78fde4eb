"""`coursekit present`, in Chromium."""

import re
import urllib.request
from contextlib import contextmanager

import nbformat
import pytest
from playwright.sync_api import expect

from benchmarks import lab
from coursekit import cli
from coursekit.teaching import _chapters, _slides
from tests.helpers.browsing import drag_a_slider
from tests.helpers.notebooks import NOTEBOOKS

MEASURE = """slide => {
    const box = slide.getBoundingClientRect(), size = (e) => parseFloat(getComputedStyle(e).fontSize);
    const shown = (selector) => [...slide.querySelectorAll(selector)].filter(e => e.checkVisibility());
    const parts = [slide, ...shown(".jp-RenderedHTMLCommon, .jp-RenderedText, .cm-scroller, .ck-widget")];
    return {
        inside: box.top >= 0 && box.left >= 0 && box.right <= 1280 && box.bottom <= 720,
        scrolls: slide.scrollHeight > 698 || parts.some(p => p.scrollWidth > p.clientWidth + 1),
        small: shown("p, li, td, .cm-line, pre, .ck-meaning, .ck-words").some(e => size(e) < 16),
        raw: shown(".jp-RenderedMarkdown").some(e => e.innerText.includes("$") || e.matches(":has(merror)")),
        empty: box.height < 60,
    };
}"""


@contextmanager
def presented(chapter, browser):
    with lab.server(*lab.COURSEKIT, "present", chapter) as link:
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.goto(link)
        expect(page.locator("#ck-status")).to_have_text(re.compile(r"^(?!Running).*\d$"), timeout=300_000)
        yield page, page.locator("#ck-status"), page.locator(".jp-deck-mod-onscreen")
        page.close()


@pytest.mark.slow
@pytest.mark.parametrize("chapter", NOTEBOOKS)
def test_every_slide_fits_and_every_widget_is_live(chapter, browser):
    cells = _slides.deck(_chapters.find(chapter)).cells
    slides = [cell for cell in cells if cell.metadata.slideshow["slide_type"] == "slide"]
    fine = {"inside": True, "scrolls": False, "small": False, "raw": False, "empty": False}
    with presented(chapter, browser) as (page, status, slide):
        for i, cell in enumerate(slides, 1):
            expect(status).to_have_text(f"{i} / {len(slides)}")
            assert slide.evaluate(MEASURE) == fine, (i, cell.source)
            if "ck.widgets." in cell.source:
                expect(slide.locator(".cm-content")).to_be_hidden()
                drag_a_slider(page, slide.locator(".ck-widget"))
            if "lesson.card" in cell.source:  # a question for the room, which must fit with its answer too
                expect(slide).to_contain_text("Predict.")
                slide.locator(".ck-entry button").first.click()
                expect(slide.locator(".ck-verdict")).to_be_visible()
                page.wait_for_timeout(600)
                assert slide.evaluate(MEASURE) == fine, (i, cell.source)
            page.keyboard.press("PageDown" if re.search("ck.widgets|lesson", cell.source) else "ArrowRight")


@pytest.mark.parametrize("chapter", NOTEBOOKS)
def test_set_up_exercises_and_long_prose_stay_off_the_slides(chapter):
    for cell in _slides.deck(_chapters.find(chapter)).cells:
        if cell.metadata.slideshow["slide_type"] == "slide":
            assert not any(
                words in cell.source for words in ("import ", "**Exercise", "ck.check(", "<details>", "[x]")
            )
            assert cell.cell_type == "code" or len(cell.source.split()) < 170


@pytest.mark.slow
def test_the_keys_on_a_lecturers_own_notebook(tmp_path, browser):
    (tmp_path / "phi.txt").write_text("0.5")
    path = tmp_path / "my lecture.ipynb"
    first = "import coursekit as ck, numpy as np\nck.widgets.arma(float(np.loadtxt('phi.txt')))"
    lab.write_notebook(path, first, "6 * 7")
    before = path.read_bytes()
    with presented(path, browser) as (page, status, slide):
        slider = slide.get_by_role("slider", name="φ")
        for key in "ArrowRight", "ArrowRight", "ArrowUp", "ArrowLeft":
            slider.press(key)
        expect(slide.locator(".ck-model")).to_contain_text("0.52")
        expect(status).to_have_text("1 / 2")
        slider.press("PageDown")
        expect(slide).to_contain_text("42")
        for key in "x", "d", "d", "ArrowLeft", "c":  # the first three would cut and delete cells
            page.keyboard.press(key)
        expect(status).to_have_text("1 / 2")
        expect(slide.locator(".ck-model")).to_contain_text("0.52")
        expect(slide.locator(".cm-content")).to_be_visible()
        page.keyboard.press("Escape")
        expect(page.get_by_role("menuitem", name="Kernel")).to_be_visible()
    assert path.read_bytes() == before and len(list(tmp_path.iterdir())) == 2


def test_the_command_serves_the_deck():
    with lab.server(*lab.COURSEKIT, "present", "arma") as link:
        with urllib.request.urlopen(link) as page:
            assert b"ck-status" in page.read()
        with urllib.request.urlopen(link.replace("/lab/tree/", "/api/contents/")) as answer:
            slides = answer.read().decode()
    assert "# 2. ARMA models" in slides and ".ipynb#" not in slides


def test_a_wrong_name_or_file_is_explained(tmp_path):
    (tmp_path / "notes.txt").write_text("notes")
    nbformat.write(nbformat.v4.new_notebook(), tmp_path / "empty.ipynb")
    for name, words in {
        "arima": "one of: python, basics, arma, unit-roots",
        tmp_path / "notes.txt": "is not a notebook",
        tmp_path / "empty.ipynb": "has no slides",
    }.items():
        with pytest.raises(SystemExit, match=words):
            cli.main(["present", str(name)])
