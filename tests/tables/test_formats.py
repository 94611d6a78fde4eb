"""A saved table, read back. Whatever a user wrote stays text, and no file of theirs is lost."""

import csv
import os
import shutil
import subprocess

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from pypdf import PdfReader

import coursekit as ck
from coursekit._tables import formats
from tests.helpers.estimators import PAIR, SALES, X

NAME = "=R&D_% <b>"
FIT = ck.ols(SALES, pd.Series(-X, SALES.index, name=NAME))
TABLE = ck.table(FIT, FIT, names=[NAME, "+a|b *c* $1$"], title=NAME, note=NAME, stars=True)
ROWS = [["", *TABLE.to_frame()], *map(list, TABLE.to_frame().itertuples())]
SUFFIXES = ".tex", ".docx", ".xlsx", ".csv", ".md", ".html"


def saved(folder, suffix, table=TABLE):
    table.save(path := folder / f"table{suffix}")
    return path


def rows_of(markup):
    soup = BeautifulSoup(markup, "html.parser")
    assert not soup.find(["b", "em", "script", "a", "code", "s"])
    return [[cell.get_text() for cell in row.find_all(["th", "td"])] for row in soup.find_all("tr")]


def test_html_and_markdown(tmp_path):
    markdown = MarkdownIt("js-default", {"html": True}).render(saved(tmp_path, ".md").read_text("utf-8"))
    for markup in saved(tmp_path, ".html").read_text("utf-8"), TABLE._repr_html_(), markdown:
        assert rows_of(markup) == ROWS
        assert BeautifulSoup(markup, "html.parser").get_text().count(NAME) >= 4


@given(st.text("\\`*_[]()<>&|~$#!=+-.;: ab1", min_size=1, max_size=12).filter(str.strip))
def test_any_name_stays_text_in_markdown(name):
    sheet = ck.table(pd.DataFrame({name: [1]}, [name]), note=name)._sheet
    markup, plain = (
        MarkdownIt("js-default", {"html": True}).render(formats.markdown(sheet).decode()),
        " ".join(name.split()),
    )
    assert rows_of(markup) == [["", plain], [plain, "1"]]
    assert BeautifulSoup(markup, "html.parser").p.get_text() == plain


def test_word(tmp_path):
    document = docx.Document(saved(tmp_path, ".docx"))
    assert [[cell.text for cell in row.cells] for row in document.tables[0].rows] == ROWS
    assert document.paragraphs[0].text == NAME and document.paragraphs[1].text.endswith(NAME)


def test_excel_has_numbers_and_no_formula(tmp_path):
    grid = openpyxl.load_workbook(saved(tmp_path, ".xlsx")).active
    assert {cell.data_type for row in grid.rows for cell in row} == {"s", "n"}
    assert grid["A1"].value == grid["B2"].value == grid["A5"].value == NAME
    assert [grid["B5"].value, grid["B6"].value] == pytest.approx([FIT.params[NAME], FIT.se[NAME]], rel=1e-14)
    assert (grid["B3"].number_format, grid["B4"].number_format) == ('0.000"***"', '"("0.000")"')


def test_csv_has_no_formula_and_no_bracket_that_means_minus(tmp_path):
    with saved(tmp_path, ".csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    assert [[cell.lstrip("'").strip() for cell in row] for row in rows[:-2]] == ROWS
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "+", "@"))]
    assert rows[2][1].endswith(")\N{NO-BREAK SPACE}")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_odd_cells_are_saved(suffix, tmp_path):
    frame = pd.DataFrame(
        {"a\x00\nb": [np.nan, np.inf], ("x", 1): [True, False], "day": pd.to_datetime(["2020-01-02", None])}
    )
    assert ck.table(frame).to_frame().to_numpy().tolist() == [["–", "yes", "2020-01-02"], ["∞", "no", "–"]]
    assert saved(tmp_path / "new folder", suffix, ck.table(frame)).stat().st_size > 20


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_compiles_alone_and_in_a_document_with_no_package(tmp_path, capsys):
    signs = "".join(
        chr(n) for n in [*range(33, 127), *range(161, 384), *range(0x391, 0x3CA), *range(0x2010, 0x2270)]
    )
    tables = {
        "fits": TABLE,
        "ranks": ck.table(ck.johansen(PAIR, 2)),
        "tests": ck.table(ck.ljung_box(SALES, 4), ck.ols(SALES, X).test("x"), stars=True),
        "arrows": ck.table(ck.fit_var(PAIR, 1).irf(2), title="Table 2. Responses"),
        "long": ck.table(pd.Series(np.arange(1000, 1100.0), ["[a]", "*b"] * 50, name="CAPTION ROWS")),
        "signs": ck.table(FIT, note=f"{' '.join(signs)} 销售 рост"),
    }
    for name, table in tables.items():
        table.save(tmp_path / f"{name}.tex")
    assert capsys.readouterr().err.count("XeLaTeX") == 1
    inputs = "".join(rf"\input{{{name}}}\clearpage" for name in tables)
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{inputs} The end.\end{{document}}"
    )
    texts = {}
    for name in "fits", "paper":
        done = subprocess.run(
            ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", name],
            cwd=tmp_path,
            capture_output=True,
        )
        assert not done.returncode and b"too large" not in done.stdout, done.stdout[-900:]
        texts[name] = "".join(
            "".join(page.extract_text().split()) for page in PdfReader(tmp_path / f"{name}.pdf").pages
        )
    assert texts["fits"].replace("_", "").count("=R&D%<b>") == 4 and ROWS[2][1] in texts["fits"]
    assert "1099" in texts["paper"] and "Theend" in texts["paper"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_our_own_file_is_replaced_and_a_users_is_kept(suffix, tmp_path, capsys):
    path = saved(tmp_path, suffix)
    saved(tmp_path, suffix, ck.table(FIT))
    assert [each.name for each in tmp_path.glob("[!.]*")] == [path.name] and not capsys.readouterr().err
    for words, kept in (b"my edits", "table-yours"), (b"more edits", "table-yours-2"):
        path.write_bytes(words)
        saved(tmp_path, suffix)
        assert (tmp_path / f"{kept}{suffix}").read_bytes() == words != path.read_bytes()
        assert f"It is now {kept}{suffix}" in capsys.readouterr().err


def test_the_file_that_the_data_came_from_is_left_in_place(tmp_path):
    SALES.to_csv(path := tmp_path / "table.csv")
    before = ck.read_series(path)
    with pytest.raises(ValueError, match="that your data come from"):
        TABLE.save(path)
    assert ck.read_series(path).equals(before) and TABLE.save(tmp_path / "other.csv") is TABLE


def test_a_damaged_record_costs_only_a_spare_copy(tmp_path):
    before = saved(tmp_path, ".md").read_bytes()
    (tmp_path / ".coursekit-saved.json").write_text("[1")
    saved(tmp_path, ".md", ck.table(FIT))
    assert (tmp_path / "table-yours.md").read_bytes() == before


def test_a_bad_name_is_explained_and_nothing_is_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {
        "table": "ends in .docx",
        "table.pdf": "ends in",
        "C:\\users\table.docx": "backslash",
        3: "in quotes",
    }
    for name, message in names.items():
        with pytest.raises(ValueError, match=message):
            TABLE.save(name)
    assert not os.listdir()
    (tmp_path / "file").write_text("mine")
    with pytest.raises(ValueError, match="cannot be written"):
        TABLE.save("file/table.md")
