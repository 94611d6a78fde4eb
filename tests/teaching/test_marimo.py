"""`coursekit start --marimo`, in Chromium."""

import re
import symtable
from collections import Counter

import pytest
from playwright.sync_api import expect

from benchmarks import lab
from coursekit.teaching import _marimo
from tests.helpers.browsing import drag_a_slider
from tests.helpers.notebooks import CHAPTERS, exercises

pytestmark = pytest.mark.xdist_group("marimo")  # one server
MINE = "# my work\n"


@pytest.fixture(scope="module")
def site(tmp_path_factory, browser):
    folder = tmp_path_factory.mktemp("marimo")
    with lab.serve(folder, "--marimo") as link:
        yield folder, link, browser


@pytest.fixture
def opened(site):
    (_, link, browser), pages = site, []

    def start(name, widgets):
        pages.append(page := lab.open_marimo(browser, link, name))
        expect(page.locator(".ck-widget")).to_have_count(widgets)
        expect(page.locator("[data-status=queued], [data-status=running]")).to_have_count(0)
        return page

    yield start
    for page in pages:
        page.context.close()


def count(chapter, words):
    return sum(words in cell.source for cell in CHAPTERS[chapter].cells if cell.cell_type == "code")


@pytest.mark.slow
@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_runs_and_reads_well(chapter, opened, site):
    page, n = opened(chapter, count(chapter, "ck.widgets.")), len(list(exercises(chapter)))
    expect(page.get_by_text("Not tried yet.", exact=True)).to_have_count(n)
    expect(page.locator(".marimo-cell.has-error, .katex-error, details[open]")).to_have_count(0)
    expect(page.locator("summary", has_text="Solution to exercise")).to_have_count(n)
    drag_a_slider(page, page.locator(".ck-widget").first)

    text = " ".join(page.locator(".markdown").all_inner_texts())
    assert not re.findall(r".{0,40}(?:\$|(?<![xA])\*\*|///|\|:-|▸|Enter twice).{0,40}", text)
    items = sum(
        len(re.findall(r"^ *(?:-|\d+\.) ", c.source, re.M))
        for c in CHAPTERS[chapter].cells
        if c.cell_type == "markdown"
    )
    expect(page.locator(".markdown li")).to_have_count(items)
    for link in page.locator(".markdown a:not([href^=http])").evaluate_all("all => all.map(a => a.href)"):
        file, cell = re.fullmatch(r".*\?file=([\w.-]+)(?:#scrollTo=(\w+))?", link).groups()
        assert f"def {cell or '_'}(" in (site[0] / file).read_text(encoding="utf-8")


@pytest.mark.slow
def test_an_exercise_its_solution_and_a_link(opened):
    page = opened("07-garch", 3)
    page.get_by_text("Solution to exercise 2", exact=True).click()
    expect(page.locator("details[open]")).to_contain_text("two_variances = [")
    for answer, verdict in ("[9, 9]", "✗ Not yet."), ("[4.2, 1]", "✓ Right."):
        page.locator(".cm-content", has_text=re.compile("^two_variances")).first.fill(
            f"two_variances = {answer}"
        )
        page.keyboard.press("Control+Enter")
        expect(page.get_by_text(verdict)).to_be_visible()
    page.get_by_role("link", name="law of large numbers").click()
    expect(page.locator(".ck-widget")).to_have_count(5)
    expect(page.get_by_role("heading", name="8.10 The law of large numbers")).to_be_in_viewport()


@pytest.mark.slow
def test_a_reloaded_chapter_keeps_its_looks(opened):
    def heights(page):
        for widget in page.locator(".ck-widget").all():
            expect(widget.locator("canvas").first).to_be_visible()
        return page.locator(".ck-area").evaluate_all("all => all.map(area => area.offsetHeight)")

    page = opened("07-garch", 3)
    before = heights(page)
    for _ in range(3):  # which widgets appear before their style is a matter of chance
        page.reload()
        expect(page.locator(".ck-widget")).to_have_count(3)
        assert heights(page) == before
    drag_a_slider(page, page.locator(".ck-widget").last)


@pytest.mark.slow
def test_a_slider_drives_another_cell(opened, site, tmp_path):
    wrapped = re.search("`(.*?)`", _marimo._TIP)[1]
    lab.write_notebook(
        tmp_path / "a.ipynb", "import marimo as mo, coursekit as ck", f"{wrapped}\nw", "f'phi is {w.phi}'"
    )
    (site[0] / "drive.py").write_bytes(_marimo.convert(tmp_path / "a.ipynb"))
    page = opened("drive", 1)
    page.get_by_role("slider", name="φ").press("End")
    expect(page.get_by_text("phi is 1.1")).to_be_visible()


def test_a_students_edits_are_kept(tmp_path):
    for chapter in list(CHAPTERS)[1:]:
        (tmp_path / f"{chapter}.py").write_text(MINE)
    with lab.serve(tmp_path, "--marimo"):
        assert [path.read_text(encoding="utf-8") == MINE for path in sorted(tmp_path.glob("*.py"))] == [
            False
        ] + [True] * 7


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_no_name_is_defined_twice_even_with_every_solution_pasted_in(chapter):
    solved = {answer.id: solution for answer, _, solution in exercises(chapter)}
    sources = [
        solved.get(cell.id, cell.source) for cell in CHAPTERS[chapter].cells if cell.cell_type == "code"
    ]
    symbols = [
        symbol for source in sources for symbol in symtable.symtable(source, "cell", "exec").get_symbols()
    ]
    names = Counter(s.get_name() for s in symbols if s.is_local() and not getattr(s, "is_comp_iter", bool)())
    assert [name for name, times in names.items() if times > 1 and name[0] != "_"] == []
