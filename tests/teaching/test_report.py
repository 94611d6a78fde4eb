"""`coursekit report`: what goes in, what stays out, and that no file of a student's is lost."""

import base64
import re
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from pypdf import PdfReader

import coursekit as ck
from benchmarks import kernel, lab
from coursekit import cli
from coursekit.teaching import _marimo
from coursekit.teaching._course.record import checksum
from tests import TOP
from tests.helpers.courses import SHIPPED

needs_browser = pytest.mark.skipif(not lab.CHROMIUM, reason="Chromium is not installed")
DOT = base64.b64encode(b"<svg xmlns='http://www.w3.org/2000/svg'/>").decode()


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_browser(monkeypatch):
    monkeypatch.setenv("COURSEKIT_BROWSER", "none-here")


def notebook(*cells, name="mine.ipynb"):
    nbformat.write(
        new_notebook(cells=[new_markdown_cell(c) if isinstance(c, str) else c for c in cells]), name
    )


def ran(source, *outputs, **more):
    made = [
        new_output("display_data", each) if isinstance(each, dict) and "output_type" not in each else each
        for each in outputs
    ]
    return new_code_cell(source, outputs=made, execution_count=1, **more)


def page(name="mine-report.html"):
    return BeautifulSoup(Path(name).read_text(encoding="utf-8"), "html.parser")


def text(name="mine-report.html"):
    return " ".join(
        " ".join(tag.get_text() for tag in page(name).find_all(["h1", "div"], recursive=False)).split()
    )


def project(**settings):
    Path("data").mkdir()
    Path("data/online-sales.csv").write_bytes((TOP / "chapters/data/online-sales.csv").read_bytes())
    copy = SHIPPED["project"]()
    cells = {cell.id: cell for cell in copy.cells}
    for name, value in settings.items():
        cells["settings"].source = re.sub(
            rf"(?m)^{name} = .*", f"{name} = {value!r}", cells["settings"].source
        )
    return copy, cells


def test_it_keeps_words_and_results_and_drops_code_and_noise(no_browser, capsys):
    notebook(
        "## Sales\n\nIt cost $5 and $6 a kilo, or $7. Here $2 x$ and "
        "$\\varphi < 1$. See [chapter 2](02-arma.ipynb).",
        "### Model\n\n\\begin{align}a &= b\\end{align}",
        ran(
            "secret = 1",
            new_output("stream", text="\x1b[31mplain <i>\n"),
            {"text/html": ck.adf([1, 3, 2, 6] * 2 + [7, 1, 9, 4, 2, 2, 8], lags=0)._repr_html_()},
        ),
        ran(
            "plt.title('x')",
            {"text/plain": "Text(0.5, 1.0, 'x')"},
            {"text/plain": "[<matplotlib.lines.Line2D at 0x7f>]"},
        ),
        ran("fit()", new_output("stream", name="stderr", text="a.py:1: UserWarning: It did not converge.\n")),
        ran("# Not in the report\ndata", {"text/plain": "hidden 1"}),
        ran("data", {"text/plain": "hidden 2"}, metadata={"tags": ["remove-output"]}),
        "<!-- not in the report -->\nhidden 3",
        ran(
            "chart", {"application/vnd.plotly.v1+json": {}, "text/html": "<div></div><script>draw()</script>"}
        ),
        new_markdown_cell(
            "![](attachment:a.svg) ![](gone.png)", attachments={"a.svg": {"image/svg+xml": DOT}}
        ),
    )
    before = Path("mine.ipynb").read_bytes()
    assert cli.main(["report", "mine", "--no-run"]) == 0
    said, shown = capsys.readouterr().out, text()
    assert [page().title.text, page().h1.text, page().h2.text] == ["Sales", "Sales", "Model"]
    assert "It cost $5 and $6 a kilo, or $7." in shown and "plain <i>" in shown and "Dickey-Fuller" in shown
    assert len(page().find_all("math")) == 3 and not page().a and DOT in page().img["src"]
    assert not re.search("secret|hidden|Text|Line2D|converge|draw", shown)
    assert "It did not converge" in said and said.count("A picture is missing") == 2 and "print it" in said
    assert Path("mine.ipynb").read_bytes() == before
    ck.report("mine.ipynb", "with code.html", code=True, run=False)
    assert "secret = 1" in page("with code.html").pre.text


def test_nothing_in_it_acts_and_a_slip_stays_in_its_cell(no_browser):
    notebook(
        "=R&D_% <b> <script>alert(1)</script> <img src='x' onerror='alert(1)'>",
        "# One",
        "# Two",
        name="<i>.ipynb",
    )
    ck.report("<i>.ipynb", "mine-report.html")
    assert not page().script and "onerror" not in page().img.attrs and not page().b.h2
    assert page().h1.text == "<i>" and "default-src 'none'" in str(page().find_all("meta"))


def test_a_file_is_replaced_only_if_it_is_ours_or_is_named(no_browser):
    notebook("# First")
    ck.report("mine.ipynb")
    notebook("# Second")
    ck.report("mine.ipynb")
    assert page().h1.text == "Second"
    (mine := Path("mine-report.html")).write_text("my edits")
    ck.report("mine.ipynb"), ck.report("mine.ipynb")
    assert mine.read_text() == "my edits" and page("mine-report-2.html").h1.text == "Second"
    assert len(list(Path().glob("*.html"))) == 2
    ck.report("mine.ipynb", mine)
    assert page().h1.text == "Second" and Path("mine-report-yours.html").read_text() == "my edits"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"notebook": "mime.ipynb"}, "no notebook called mime.ipynb.*It has: mine.ipynb"),
        ({"notebook": "."}, "no notebook called . in"),
        ({"notebook": 3}, "no notebook called 3"),
        ({"notebook": "sales.csv"}, "is not a notebook"),
        ({"out": "mine.ipynb"}, "ends in .html, .pdf"),
        ({"out": "mine.pdf"}, "A PDF needs Chrome"),
        ({"code": "no"}, "True or False"),
    ],
)
def test_slips_are_explained(arguments, message, no_browser):
    notebook("# Mine")
    Path("sales.csv").write_text("1,2")
    with pytest.raises(ValueError, match=message):
        ck.report(**{"notebook": "mine.ipynb"} | arguments)
    assert len(list(Path().iterdir())) == 2


def test_words_about_the_example_stay_out_until_they_are_rewritten(no_browser, capsys):
    copy, cells = project(FILE="mine.csv")
    cells["conclusions"].source += "\n\nMy own view."
    cells["data-guide"].source += " My answer."
    nbformat.write(copy, "mine.ipynb")
    ck.report("mine.ipynb", run=False)
    assert "My own view" in text() and not re.search("Americans|Census|fortyfold|Guide|marker", text())
    said = capsys.readouterr().out
    assert "of text about data/online-sales.csv" in said and "had not been run" in said
    assert (
        "Check the cell that starts “Online sales" in said and said.count("Left out with your changes") == 1
    )


def test_other_numbers_under_the_examples_name_are_not_the_example(no_browser):
    copy = project()[0]
    copy.metadata.coursekit["files"] = {
        name: checksum(Path(name).read_bytes()) for name in ["data/online-sales.csv"]
    }
    nbformat.write(copy, "mine.ipynb")
    ck.report("mine.ipynb", run=False)
    assert "Americans" in text()
    Path("data/online-sales.csv").write_text("date,mine")
    ck.report("mine.ipynb", run=False)
    assert "Americans" not in text()


@pytest.mark.slow
def test_it_is_the_file_that_is_read_that_counts_and_notices_go_to_the_author(no_browser, capsys):
    copy, cells = project()
    Path("mine.csv").write_bytes(Path("data/online-sales.csv").read_bytes()), Path("t.md").write_text("mine")
    cells["settings"].source += "\nFILE = 'mine.csv'"
    cells["numbers"].source += ".save('t.md')"
    nbformat.write(copy, "mine.ipynb")
    ck.report("mine.ipynb")
    assert "Americans" not in text() and "Table 4" in text() and "t-yours.md" not in text()
    assert "It is now t-yours.md" in capsys.readouterr().out


@pytest.mark.slow
@needs_browser
def test_the_project_becomes_a_page_and_a_pdf(capsys):
    nbformat.write(project()[0], "project.ipynb")
    assert cli.main(["report", "project.ipynb"]) == 0
    shown, pages = page("project-report.html"), PdfReader("project-report.pdf").pages
    assert shown.h1.text.startswith("How much") and (
        len(shown.find_all("img")),
        len(shown.find_all("table")),
    ) == (4, 6)
    assert (
        not shown.pre
        and "ck." not in text("project-report.html")
        and "warning" not in capsys.readouterr().out
    )
    assert 3 <= len(pages) <= 5 and "Conclusions" in "".join(each.extract_text() for each in pages)
    assert sorted(path.name for path in Path().glob("[!.]*")) == [
        "data",
        "project-report.html",
        "project-report.pdf",
        "project.ipynb",
    ]


@pytest.mark.slow
def test_stale_outputs_are_not_trusted_and_a_failing_cell_is_named(no_browser):
    notebook(ran("print(6 * 7)", new_output("stream", text="stale")))
    ck.report("mine.ipynb")
    assert "42" in text() and "stale" not in text()
    notebook("# Mine", ran("print(deleted)"))
    with pytest.raises(ValueError, match=r"NameError.*the cell that starts “print\(deleted\)”. No report"):
        ck.report("mine.ipynb")
    assert "42" in text()


@pytest.mark.slow
def test_a_notebook_can_report_on_itself(no_browser):
    call = "import coursekit as ck\nck.report()"
    notebook(ran("import coursekit as ck\nck.widgets.arma()"), ran(call))
    with kernel.started() as python:
        python.run(f"__session__ = {str(Path.cwd() / 'mine.ipynb')!r}\n{call}")  # as Jupyter sets it
    assert len(page().find_all("img")) == 1 and "Wrote" not in text()


@pytest.mark.slow
def test_the_project_works_in_marimo(no_browser):
    Path("project.py").write_bytes(_marimo.convert(project()[0], "project"))
    ck.report("project.py")
    assert page("project-report.html").h1.text.startswith("How much")
    assert "Table 5" in text("project-report.html") and "Guide" not in text("project-report.html")
