"""A figure for a report: its words, its files, and what a matplotlib user tries by habit."""

import pickle
import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib import dates
from PIL import Image
from pypdf import PdfReader

import coursekit as ck
from benchmarks import kernel
from tests.helpers.estimators import PAIR, SALES

FIT = ck.fit_arma(SALES, 1, 0)


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.close("all")
    yield
    plt.close("all")


def has_blue(path):
    pixels = np.asarray(Image.open(path).convert("RGB"), int)
    return (pixels[..., 2] - pixels[..., 0] > 100).mean() > 0.001


def test_words_and_size():
    figure = ck.plot(
        FIT.forecast(4), title="Sales in $, of $ 2012", xlabel="", ylabel=r"$\log y_t$", size=(5, 3)
    )
    (ax,) = figure.axes
    assert (ax.get_title(), ax.get_xlabel(), ax.get_ylabel()) == ("Sales in $, of $ 2012", "", r"$\log y_t$")
    assert figure.get_size_inches().tolist() == [5, 3] and ax.yaxis.label.get_parse_math()
    assert ck.plot(SALES, figsize=(4, 2)).get_figwidth() == 4
    several = ck.plot(FIT, title="Checks", ylabel="tonnes")
    assert several.get_suptitle() == "Checks"
    assert [ax.get_ylabel() for ax in several.axes] == ["tonnes", "correlation", "imaginary part"]
    assert [ax.get_title() for ax in ck.plot(PAIR, title=["A", "B"]).axes] == ["A", "B"]
    panel = ck.charts.Panel("Mine", ck.charts.line(SALES))
    assert ck.plot(panel, title="Other").axes[0].get_title() == "Other" and panel.title == "Mine"


def test_it_saves_sharp_files_and_keeps_a_users_own(tmp_path):
    (tmp_path / "a.png").write_text("mine")
    figure = ck.plot(SALES, title="Quarterly sales", size=(5, 3), save="a.png")
    figure.save("a.pdf"), figure.save("a.svg"), figure.savefig("b.png", dpi=50)
    assert plt.imread("a.png").shape[:2] == (900, 1500) and plt.imread("b.png").shape[:2] == (150, 250)
    page = PdfReader("a.pdf").pages[0]
    assert "Quarterly sales" in page.extract_text() and not page.images
    assert "<path" in (tmp_path / "a.svg").read_text() and (tmp_path / "a-yours.png").read_text() == "mine"


def test_marks_that_differ_in_colour_differ_in_grey_too(policy):
    six = pd.concat([policy, policy.add_prefix("twice ") * 2], axis=1)
    figures = ck.plot(six, overlay=True), ck.plot(ck.ols(SALES, PAIR)), ck.plot(ck.fit_var(policy, 1).fevd(6))
    for figure in figures:
        named = [line for line in figure.axes[0].lines if line.get_label()[0] != "_"]
        assert len({str(line._unscaled_dash_pattern) for line in named}) == len(named) > 1
    roots = ck.plot(ck.ARMA(0.5, 0.3)).axes[0].lines
    assert len({line.get_marker() for line in roots if line.get_label() in ("AR", "MA")}) == 2
    bars = ck.plot(ck.fit_var(policy, 1).fevd(1)).axes[0].containers
    assert len({each[0].get_hatch() for each in bars}) == len(bars) == 3


def test_overlaid_series_keep_their_own_dates():
    ahead = FIT.forecast(3).mean
    (ax,) = ck.plot(SALES, ahead, overlay=True).axes
    assert [line.get_label() for line in ax.lines[:2]] == ["sales (1)", "sales (2)"]
    assert ax.lines[1].get_xdata()[0] == dates.date2num(pd.Timestamp("2020-01-01"))


def test_pyplot_acts_on_the_figure():
    figure = ck.plot(FIT.forecast(4))
    plt.title("Mine"), plt.ylabel("tonnes"), plt.tight_layout(), plt.xlim("2012", pd.Period("2021Q1"))
    marks = plt.axvline("2015-07"), plt.plot(SALES.index, SALES + 1, label="more")[0]
    (ax,) = figure.axes
    assert [ax.get_title(side) for side in ("left", "center")] == ["Mine", ""]
    assert ax.get_xlim() == pytest.approx(dates.date2num(pd.to_datetime(["2012", "2021"])))
    assert marks[0].get_xydata()[0, 0] == dates.date2num(pd.Timestamp("2015-07-01"))
    assert marks[1].get_color() not in [line.get_color() for line in ax.lines[:2]]
    assert [text.get_text() for text in plt.legend().texts][-2:] == ["forecast", "more"]
    plt.savefig("a.png")
    assert has_blue("a.png")


def test_pyplot_never_saves_a_blank_picture_for_ours_nor_ours_for_its_own(tmp_path):
    ck.plot(SALES)
    plt.close("all")  # as a notebook does between cells
    plt.savefig("a.png"), plt.savefig("b.png")
    assert has_blue("a.png") and has_blue("b.png")
    plt.title("Too late")
    with pytest.raises(ValueError, match=r"empty picture.*save="):
        plt.savefig("c.png")
    assert not (tmp_path / "c.png").exists()
    plt.plot([1, 2], color="red"), plt.savefig("d.png"), plt.close(), plt.savefig("e.png")
    assert not has_blue("d.png") and not has_blue("e.png")


def test_a_figure_can_be_pickled():
    assert pickle.loads(pickle.dumps(ck.plot(SALES, title="Sales"))).axes[0].get_title() == "Sales"


def test_a_loop_leaves_few_figures_open():
    for _ in range(22):  # pyplot warns at 21
        ck.plot(ck.charts.Panel("Empty"))
    assert len(plt.get_fignums()) == 10


def test_it_draws_in_a_users_axes():
    figure, axes = plt.subplots(1, 2)
    assert ck.plot(ck.correlogram(SALES), ax=axes) is figure and all(ax.has_data() for ax in axes)
    with pytest.raises(ValueError, match="ax must be 2"):
        ck.plot(ck.correlogram(SALES), ax=axes[0])


@pytest.mark.parametrize(
    ("code", "advice"),
    [
        ("ck.plot(SALES, color='red')", "has no color="),
        ("ck.plot(FIT.forecast)", r"with brackets, as in forecast\(...\)"),
        ("ck.adf(SALES.diff)", r"with brackets, as in diff\(...\)"),
        ("ck.plot(SALES, 'r--')", "no words by position"),
        ("ck.plot(SALES.index, SALES)", "finds the dates itself"),
        ("ck.plot(SALES, size=(800, 600))", "in inches"),
        ("ck.plot(PAIR, ylabel=['a'])", "there are 2 panels"),
        ("ck.plot(SALES, save='sales.docx')", "ends in .png"),
        ("ck.plot(SALES, FIT, overlay=True)", "is for series"),
        ("ck.plot(SALES, [1, 2], overlay=True)", "same kind of dates"),
        ("figure, ax = ck.plot(SALES)", r"fig.axes\[0\]"),
        ("ck.plot(SALES).set_title('Sales')", r"fig.axes\[0\].set_title"),
        ("ck.plot(SALES).ylabel('tonnes')", r"fig.axes\[0\].set_ylabel"),
        ("plt.plot(FIT.forecast(2))", r"ck.plot\(result\)"),
    ],
)
def test_other_habits_are_told_what_to_do(code, advice):
    with pytest.raises((ValueError, TypeError, AttributeError), match=advice):
        exec(code)


@pytest.mark.slow
def test_a_script_may_import_pyplot_afterwards():
    code = "import coursekit as ck; ck.plot([1, 3, 2]); import matplotlib.pyplot as plt; plt.savefig('a.png')"
    subprocess.run([sys.executable, "-c", code], check=True)
    assert has_blue("a.png")


@pytest.mark.slow
def test_a_notebook_shows_each_figure_once_and_saves_it_from_the_next_cell():
    def pictures(code):
        shown = (message["content"] for message in python.run(code) if "data" in message["content"])
        return [each["metadata"].get("image/png") for each in shown]

    sharp = {"width": 864}
    with kernel.started() as python:
        assert pictures("import coursekit as ck\nck.plot([1, 3, 2])") == [sharp]
        assert pictures("import matplotlib.pyplot as plt\nplt.savefig('a.png')") == []
        for code in (
            "ck.plot([1, 3])",
            "ck.plot([1, 3])\nplt.title('a');",
            "ck.plot([1, 3])\nplt.show()",
            "ck.plot([1, 3]).show()",
        ):
            assert pictures(code) == [sharp], code
        assert pictures("ck.plot([1, 3])\nck.plot([2, 1])") == [sharp, sharp]
        python.run("plt.savefig('b.png')")
    assert has_blue("a.png") and has_blue("b.png")
