"""The shape of the package, and the docs that describe it."""

import ast
import doctest
import inspect
import re
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import coursekit as ck
from benchmarks.__main__ import NAMES, filled
from docs import pages

TOP = Path(__file__).parents[1]
PAGES = [TOP / "README.md", *sorted(TOP.glob("docs/*.md"))]
MAY_IMPORT = {
    "core": set(),
    "_files": set(),
    "_reader": {"core"},
    "charts": {"core"},
    "datasets": {"core", "_files"},
    "widgets": {"core", "charts", "datasets"},
    "teaching": {"core", "_files", "_reader"},
}


def imports(path):
    package = ".".join(path.relative_to(TOP).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{name.name}" for name in node.names)
        elif isinstance(node, ast.Import):
            yield from (name.name for name in node.names)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_one_way(layer):
    files = [*TOP.glob(f"coursekit/{layer}.py"), *TOP.glob(f"coursekit/{layer}/**/*.py")]
    names = [name.split(".") for path in files for name in imports(path)]
    assert files and {name[1] for name in names if name[0] == "coursekit"} <= {layer, *MAY_IMPORT[layer]}
    assert not {name[0] for name in names} & {"statsmodels", "arch"}


def test_a_widget_is_made_without_the_slow_imports():
    code = "import sys, coursekit as ck; ck.widgets.arma(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not set(loaded) & {"matplotlib", "scipy.optimize", "scipy.stats", "scipy.signal", "scipy.fft"}


@pytest.mark.parametrize("module", [ck, ck.charts, ck.datasets, ck.widgets], ids=lambda m: m.__name__)
def test_every_public_name_has_an_example(module):
    things = [thing for name in module.__all__ if not inspect.ismodule(thing := getattr(module, name))]
    assert [t.__name__ for t in things if not doctest.DocTestParser().get_examples(t.__doc__)] == []


def test_the_written_pages_are_up_to_date():
    for name, page in ("data.md", pages.data_page), ("gallery.md", pages.gallery_page):
        assert (TOP / "docs" / name).read_text(encoding="utf-8") == page(), "Run `make docs`."
    pictures = {path.stem for path in TOP.glob("docs/gallery/*.png")}
    assert pictures == set(filter(str.islower, ck.widgets.__all__))


def test_each_benchmark_fills_its_own_part_of_the_page():
    page = (TOP / "docs" / "speed.md").read_text(encoding="utf-8")
    for name in NAMES:
        old = re.search(rf"<!-- {name} -->\n(\|.*?)\n<!-- end -->", page, re.S)[1]
        assert filled(page, name, "new") == page.replace(old, "new")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_in_the_docs_resolve(page):
    for link in re.findall(r'(?:\]\(|src=")(?!http)([^)" ]+)', page.read_text(encoding="utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / (name or page.name)
        assert target.exists(), link
        if anchor and target.suffix == ".md":
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], link
    assert page.name in ("README.md", *re.findall(r"docs/([\w.-]+)", PAGES[0].read_text(encoding="utf-8")))
