"""The docs agree with the package."""

import doctest
import inspect
import re
import shutil

import numpy as np
import pandas as pd
import pytest

import coursekit as ck
from benchmarks.__main__ import NAMES, filled
from docs import pages
from tests import TOP
from tests.helpers.notebooks import run

PAGES = [TOP / "README.md", *sorted(TOP.glob("docs/*.md"))]


@pytest.mark.parametrize("module", [ck, ck.charts, ck.datasets, ck.widgets], ids=lambda m: m.__name__)
def test_every_public_name_has_an_example(module):
    things = [thing for name in module.__all__ if not inspect.ismodule(thing := getattr(module, name))]
    assert [t.__name__ for t in things if not doctest.DocTestParser().get_examples(t.__doc__)] == []


def test_the_written_pages_are_up_to_date():
    for name, page in ("data.md", pages.data_page), ("gallery.md", pages.gallery_page):
        assert (TOP / "docs" / name).read_text(encoding="utf-8") == page(), "Run `make docs`."
    pictures = {path.stem for path in TOP.glob("docs/gallery/*.png")}
    assert pictures == set(filter(str.islower, ck.widgets.__all__))


def test_the_recipes_for_published_tables_run_on_files_with_the_columns_that_the_page_lists(
    tmp_path, monkeypatch
):
    page, rng = (TOP / "docs" / "published.md").read_text(encoding="utf-8"), np.random.default_rng(0)
    monkeypatch.chdir(tmp_path)
    for name, listed in re.findall(r"^\| `(\w+\.csv)` \| (.*) \|$", page, re.M):
        columns = re.findall(r"`(\w+)`", listed)
        dates = pd.period_range("1957", "2013", freq="M" if "monthly" in listed else "Q", name="date")
        pd.DataFrame(rng.normal(20, size=(len(dates), len(columns))), dates, columns).to_csv(name)
    recipes = re.findall(r"```python\n(.*?)```", page, re.S)
    assert len(recipes) == 8 and all(run(recipe, {"ck": ck, "np": np}) is not None for recipe in recipes)


def test_the_path_from_a_file_to_a_report_runs_in_a_students_folder(tmp_path, monkeypatch):
    shutil.copytree(TOP / "chapters" / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    run(
        re.search(r"```python\n(.*?)```", (TOP / "docs" / "projects.md").read_text(encoding="utf-8"), re.S)[
            1
        ],
        {},
    )
    assert (tmp_path / "model.docx").is_file() and (tmp_path / "forecast.pdf").is_file()


def test_each_benchmark_fills_its_own_part_of_the_page():
    page = (TOP / "docs" / "speed.md").read_text(encoding="utf-8")
    for name in NAMES:
        old = re.search(rf"<!-- {name} -->\n(\|.*?)\n<!-- end -->", page, re.S)[1]
        assert filled(page, name, "new") == page.replace(old, "new")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_in_the_docs_resolve(page):
    text = re.sub(r"`[^`\n]+`", "", page.read_text(encoding="utf-8"))  # a link in code is an example
    for link in re.findall(r'(?:\]\(|src=")(?!http)([^)" ]+)', text):
        name, _, anchor = link.partition("#")
        target = page.parent / (name or page.name)
        assert target.exists(), link
        if anchor and target.suffix == ".md":
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], link
    assert page.name in ("README.md", *re.findall(r"docs/([\w.-]+)", PAGES[0].read_text(encoding="utf-8")))
