"""What holds for every chapter: its form, its exercises and its links."""

import re
import subprocess
import sys

import nbformat
import numpy as np
import pytest

import coursekit as ck
from benchmarks.lab import write_notebook
from tests import TOP
from tests.helpers.notebooks import CHAPTERS, HEADINGS, SECTIONS, exercises, prose, run, variables

each_chapter = pytest.mark.parametrize("chapter", CHAPTERS)
EXERCISES = {f"{name}-{i}": (name, *parts) for name in CHAPTERS for i, parts in enumerate(exercises(name), 1)}


@each_chapter
def test_the_notebook_is_committed_clean(chapter):
    notebook = CHAPTERS[chapter]
    nbformat.validate(notebook)
    advice = "Run `make tidy` to clear outputs and widget state."
    assert not notebook.metadata.get("widgets"), advice
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells), advice
    assert all(cell.metadata.slideshow.slide_type in ("slide", "notes", "skip") for cell in notebook.cells)
    assert "File ▸ Download" in notebook.cells[1].source  # Binder keeps nothing


@pytest.mark.parametrize(("chapter", "answer", "check", "solution"), EXERCISES.values(), ids=EXERCISES)
def test_exercise(chapter, answer, check, solution, monkeypatch):
    namespace = dict(variables(chapter))
    assert check.metadata.jupyter.source_hidden and check.source.startswith("# ")
    assert run(f"{answer.source}\n{check.source}", namespace).status == "untried"
    assert run(f"{solution}\n{check.source}", namespace).status == "right"

    real = ck.check
    monkeypatch.setattr(ck, "check", lambda *values, **options: (*values, options))
    _, expected, options = run(check.source, namespace)
    expected = expected() if callable(expected) else expected

    def verdict(value):
        return real((lambda *_: value) if "args" in options else value, expected, **options)

    right = np.asarray(expected)
    assert verdict(~right if right.dtype == bool else 1.2 * right + 0.1).status == "wrong"
    for wrong, remark in options.get("mistakes", {}).items():
        assert (verdict(wrong).status, verdict(wrong).message) == ("wrong", remark)
    if right.dtype == float and "args" not in options:
        assert verdict([float(f"{value:.3g}") for value in right.ravel()]), "three digits should be enough"


@each_chapter
def test_links_and_references_to_sections_resolve(chapter):
    for target in re.findall(r"\]\((?!http)([^)\s]+\.ipynb[^)\s]*)\)", prose(chapter)):
        name, _, anchor = target.partition(".ipynb")
        assert not anchor or anchor[1:] in [heading.replace(" ", "-") for heading in HEADINGS[name]], target
        assert name in CHAPTERS
    text = " ".join(cell.source for cell in CHAPTERS[chapter].cells)
    for numbers in re.findall(r"[Ss]ections? ([1-8]\.\d+)(?: (?:and|to) (\d\.\d+))?", text):
        assert set(numbers) - {""} <= set(SECTIONS), numbers
    for cell in CHAPTERS[chapter].cells:
        assert len(re.findall(r"^### \d\.\d", cell.source, re.M)) <= 1, "marimo links to whole cells."
    own = [number for number in SECTIONS if number[0] == chapter[1]]
    assert own == [f"{chapter[1]}.{i}" for i in range(1, len(own) + 1)]
    assert not re.search(r"\\(phi|epsilon)\b", text), r"The course writes \varphi and \varepsilon."


def test_the_map_for_instructors_names_every_section_and_no_other():
    page = (TOP / "docs" / "teaching.md").read_text(encoding="utf-8").split("## Topics")[1]
    named = set()
    for first, last in re.findall(r"(\d\.\d+)(?:–(\d\.\d+))?", page):
        named |= set(SECTIONS[SECTIONS.index(first) : SECTIONS.index(last or first) + 1])
    assert named == set(SECTIONS)


def test_a_warning_fails_a_notebook(tmp_path):
    write_notebook(tmp_path / "warns.ipynb", "import numpy as np", "np.log(0)")
    command = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "1 failed, 1 passed" in done.stdout and "RuntimeWarning" in done.stdout
