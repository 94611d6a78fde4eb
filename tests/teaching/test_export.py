"""`coursekit export`, read from the disk in Chromium."""

import re
import subprocess
from urllib.parse import urldefrag, urlparse

import nbformat
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from benchmarks import lab
from coursekit import cli
from coursekit.teaching._lesson.parts import Parts
from tests.helpers.courses import course, list_chapters
from tests.helpers.notebooks import CHAPTERS, exercises, prose


def export(*arguments, cwd=None):
    return subprocess.run([*lab.COURSEKIT, "export", *arguments], cwd=cwd, capture_output=True, text=True)


@pytest.fixture(scope="module")
def site(tmp_path_factory, browser):
    folder = tmp_path_factory.mktemp("handouts")
    done = export("--solutions", "--out", folder)
    assert done.returncode == 0 and "WARNING" not in done.stderr, done.stderr
    return folder, browser


@pytest.mark.slow
@pytest.mark.parametrize("chapter", CHAPTERS)
@pytest.mark.xdist_group("handouts")
def test_a_chapter_has_its_mathematics_pictures_solutions_and_links(chapter, site):
    (folder, browser), requests = site, []
    page = browser.new_page(viewport={"width": 794, "height": 1123})
    page.on("request", lambda request: requests.append(request.url))
    page.goto((folder / "index.html").as_uri())
    page.locator(f"article a[href='{chapter}.html']").click()
    page.wait_for_function("window.MathJax?.startup?.promise?.then(() => true)", timeout=120_000)
    assert all(url.startswith("file:") for url in requests)
    assert page.locator("mjx-container svg").count() > 100
    expect(page.locator("[data-mjx-error], article [fill=red]")).to_have_count(0)
    assert not re.findall(
        r".{0,40}(?:\\\(|\\\[|:::|▸|ck\.check|<!--|\[[x ]\] |instructors' copy).{0,40}",
        page.inner_text("article"),
    )

    drawn = sum(
        bool(re.search(r"ck\.(widgets\.|plot)", c.source))
        for c in CHAPTERS[chapter].cells
        if c.cell_type == "code"
    )
    assert page.locator("article img").evaluate_all("all => all.filter(i => i.naturalWidth).length") == drawn
    expect(page.get_by_text("Solution to exercise")).to_have_count(len(list(exercises(chapter))))
    expect(page.get_by_text(re.compile(r"^Answer: [A-D]\.$"))).to_have_count(
        prose(chapter).count("**Predict.**")
    )
    expect(page.get_by_text("Choose one:")).to_have_count(prose(chapter).count("** (decide)"))
    answers = page.get_by_text("The answer for this case:").all_inner_texts()
    cases = [exercise for exercise in Parts(CHAPTERS[chapter].cells).exercises if exercise.fresh]
    for answer, case in zip(answers, cases, strict=True):
        assert answer.partition(": ")[2].strip() in case.boxes[0][1].split(" | ")
    for link in page.locator("article a.internal").evaluate_all("all => all.map(a => a.href)"):
        address, anchor = urldefrag(link)
        text = (folder / urlparse(address).path.rpartition("/")[2]).read_text(encoding="utf-8")
        assert not anchor or f'id="{anchor}"' in text

    code = page.locator(".cell_input").all_inner_texts()
    assert not [each for each in code if re.fullmatch(r"\w+ = [][., ]+(#.*)?", each.strip())]
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 390

    page.emulate_media(media="print")
    page.set_viewport_size({"width": 643, "height": 970})  # A4, less its margins
    wide = "all => all.filter(e => e.scrollWidth > e.clientWidth + 2).map(e => e.textContent.slice(0, 80))"
    assert (
        page.locator("article :is(.math-wrapper, .cell_output, pre, .table-wrapper)").evaluate_all(wide) == []
    )
    page.close()


@pytest.mark.slow
def test_solutions_are_left_out_and_nobodys_file_is_overwritten(tmp_path):
    """On the text of a chapter, whose links to the others now lead nowhere."""
    out, chapter = tmp_path / "out", str(tmp_path / "07-garch.ipynb")
    cells = [cell for cell in CHAPTERS["07-garch"].cells if cell.cell_type == "markdown"]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), chapter)

    def everything():
        files = (file for file in out.rglob("*") if file.suffix in (".html", ".js", ".ipynb"))
        return " ".join(file.read_text(encoding="utf-8") for file in files)

    assert export(chapter, "--solutions", "--out", out).returncode == 0
    assert "Solution to exercise" in everything()
    (tmp_path / "random.py").write_text("raise SystemExit('my exercise')")
    done = export(chapter, "--out", out, cwd=tmp_path)
    assert done.returncode == 0 and "WARNING" not in done.stderr
    assert "Exercise 2" in everything() and "Solution to exercise" not in everything()
    assert "Run All" not in everything() and "On Binder" not in everything()
    for name in "index.html", "my notes.txt":
        (out / name).write_text("mine")
        with pytest.raises(SystemExit, match="is your own, and is kept"):
            cli.main(["export", "7", "--out", str(out)])
        assert (out / name).read_text() == "mine"
        (out / name).unlink()


@pytest.mark.slow
def test_a_broken_notebook_is_named(tmp_path):
    lab.write_notebook(tmp_path / "mine.ipynb", "1 / 0")
    done = export(tmp_path / "mine.ipynb", "--out", tmp_path / "out")
    assert "mine.ipynb stops with ZeroDivisionError" in done.stderr and "Traceback" not in done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_an_instructors_course_has_their_title_order_pictures_and_data(tmp_path, browser):
    mine, title = course(tmp_path / "mine"), "R&D in $ <b>and</b> $ *too*"
    list_chapters(mine, "more", "01-tiny", title=title)
    done = export(cwd=mine)
    assert done.returncode == 0 and "WARNING" not in done.stderr, done.stderr
    page = browser.new_page()
    page.goto((mine / "handouts" / "index.html").as_uri())
    assert page.title() == page.inner_text(".sidebar-brand-text") == title
    expect(page.locator("article")).to_contain_text(
        re.compile(rf"{re.escape(title)}.*The lecturer.*More.*Tiny", re.S)
    )
    page.locator("article a[href='more.html']").click()
    assert page.get_by_alt_text("A dot").evaluate("picture => picture.naturalWidth") == 90
    link = page.get_by_role("link", name="data/sales.csv").get_attribute("href")
    assert (mine / "handouts" / link).read_text() == "1,2,3"
    page.close()

    assert export(mine, "--pdf", tmp_path / "book.pdf").returncode == 0
    pdf = PdfReader(tmp_path / "book.pdf")
    cover, *rest = (" ".join(each.extract_text().split()) for each in pdf.pages)
    assert title in cover and "More 2 2.1 Sales 2 Tiny 3" in cover and pdf.metadata.author == "The lecturer"
    assert "Exercise 1" in rest[1] and "total = ..." not in rest[1] and "def double" in " ".join(rest)
    assert b"file:" not in (tmp_path / "book.pdf").read_bytes()
