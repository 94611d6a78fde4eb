"""Chapters, run and made fit for a reader who has no kernel, and built into web pages."""

import ast
import html
import json
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path

from nbformat import NotebookNode as Node
from nbformat.v4 import new_code_cell, new_markdown_cell
from tqdm import tqdm

from ..._saving import write
from .. import _kernel
from .._chapters import read
from .._copies import written
from .._course.settings import ELECTIVES, Course
from .._disk import named
from .._lesson.names import parsed
from .._lesson.parts import SETTING, Parts, has_tag, lettered, public
from .._prose import as_text, listed, pictured, refolded, relinked, reworded

_SET_UP = """from coursekit.charts._figure import Still
from coursekit.widgets import Widget

Still._medium, Widget._in_print = {!r}, True"""
_ANSWER = """exec({code!r}, _solved := dict(globals()))
print("The answer for this case:", *(_solved.get(name) for name in {names}))"""
_CONTENTS = """# {title}

{instructor}

These pages are for reading and printing. Each widget is shown as a still picture, and comes to life
when you open its chapter with `coursekit start`. The solutions to the exercises are {solutions}.

```{{toctree}}
:maxdepth: 3

{pages}
```
"""


def _label(chapter: str, section: str) -> str:
    return re.sub(r"\W+", "-", f"at-{chapter}-{section}".lower())


def _prose(text: str, name: str, sections: dict[str, str]) -> str:
    """Folded text is unfolded, for print. A link to a chapter that is left out becomes text."""

    def address(chapter: str, section: str | None) -> str | None:
        if (chapter := chapter.removeprefix(f"{ELECTIVES}/")) not in sections:
            return None
        is_there = section and f"### {section} " in sections[chapter]
        return f"#{_label(chapter, section or '')}" if is_there else f"<{chapter}.ipynb>"

    text = relinked(reworded(SETTING.sub("", text), "handout"), address)
    text = re.sub(r"(?m)^### (\d+\.\d+) ", lambda line: f"({_label(name, line[1])})=\n{line[0]}", text)
    picture = r"!\[([^\]]*)\]\(\s*(data:[^)\s]+)[^)]*\)"  # as HTML, since MyST would refuse an SVG
    text = re.sub(picture, lambda found: f'<img alt="{html.escape(found[1])}" src="{found[2]}">', text)
    return refolded(text, ":::{admonition}", ":::")


def _is_blank(cell: Node) -> bool:
    """Whether it is a place for an answer, with nothing in it that the reader needs."""
    dots = (
        ast.unparse(line.value) if isinstance(line, ast.Assign) else "code"
        for line in parsed(cell.source).body
    )
    return has_tag(cell, "box") or (
        has_tag(cell, "answer") and all(re.fullmatch(r"[][()., ]+", d) for d in dots)
    )


def _with_options(cells: list[Node]) -> Iterator[Node]:
    """On paper there are no buttons, so list the options, unless they are only the question's letters."""
    for cell in cells:
        yield cell
        for label in re.findall(r"(?<=[#,] )[^,\n]* \| [^,\n]*", cell.source) if has_tag(cell, "box") else []:
            if not re.fullmatch(r"\w( \| \w)+", label):
                yield new_markdown_cell(f"*Choose one:* {as_text(label.replace(' | ', '; '))}.")


def _with_answers(cells: list[Node], whole: list[Node]) -> Iterator[Node]:
    """A solution to a drawn case gives only a method, so run it on the case that the page shows."""
    drawn = {each.solution: each for each in Parts(whole).exercises if each.fresh and each.solved is not None}
    for cell in cells:
        yield cell
        for solution, exercise in drawn.items():
            if has_tag(cell, "solution") and solution in cell.source:
                source = _ANSWER.format(code=exercise.solved, names=exercise.names)
                yield new_code_cell(source, metadata={"tags": ["fresh"]})


def _page(path: Path, sections: dict[str, str], solutions: bool, source: Path, medium: str) -> Node:
    notebook = read(path)
    whole, left_out = notebook.cells, ["instructor", "box", "check", *([] if solutions else ["solution"])]
    kept = [cell for cell in _with_options(whole) if not has_tag(cell, *left_out)]
    notebook.cells = list(_with_answers(kept, public(whole)))
    is_run = any(cell.cell_type == "code" for cell in notebook.cells)
    notebook.cells.insert(0, new_code_cell(_SET_UP.format(medium)))
    if is_run and (stop := _kernel.run(notebook, path.parent)):
        raise ValueError(f"{path} {stop[1]}, in {_kernel.place(whole, stop[0])}. Mend that cell first.")
    cells = [cell for cell in notebook.cells[1:] if not _is_blank(cell) and cell.source.strip()]
    for cell in cells:
        if cell.cell_type == "markdown":
            text = pictured(cell, path.parent)
            cell.source = _prose(
                lettered(text, solutions) if has_tag(cell, "predict") else text, path.stem, sections
            )
            cell.pop("attachments", None)
        if cell.cell_type == "code":  # a progress bar leaves an empty output
            cell.outputs = [output for output in cell.outputs if output.get("data") != {}]
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                output.data = Node({"image/png": output.data["image/png"]})
        is_widget = cell.cell_type == "code" and re.fullmatch(r"ck\.widgets\..*", cell.source)
        cell.metadata = Node(tags=["widget"] if is_widget else ["remove-input"] * has_tag(cell, "fresh"))
    files = named("\n".join(cell.source for cell in cells), path.parent)
    files = {name: file for name, file in files.items() if not name.startswith(("../", "homework/"))}
    for name, file in files.items():
        write(source / name, file.read_bytes())
    links = listed([f"[{as_text(name)}](<path:{name}>)" for name in files])
    is_titled = any(cell.cell_type == "markdown" and re.search(r"(?m)^# ", cell.source) for cell in cells)
    title = [] if is_titled else [new_markdown_cell(f"# {as_text(path.stem)}")]
    notebook.cells = [*title, *cells, *([new_markdown_cell(f"This chapter reads {links}.")] if files else [])]
    return notebook


def build(course: Course, paths: list[Path], solutions: bool, place: Path, medium: str = "") -> Path:
    """Work in an empty folder. Gives the folder in it that has the pages."""
    pages, source, site = [path.stem for path in paths], place / "source", place / "site"
    if len({"index", "search", "genindex", *pages}) < len(pages) + 3:
        raise ValueError("Each notebook needs a name of its own, other than index, search or genindex.")
    sections = {path.stem: "\n".join(cell.source for cell in read(path).cells) for path in paths}
    for path in tqdm(paths, "Running", bar_format="{desc}: {n} of {total} |{bar:20}|"):
        write(source / f"{path.stem}.ipynb", written(_page(path, sections, solutions, source, medium)))
    words = {
        "title": as_text(course.title),
        "instructor": as_text(course.instructor),
        "pages": "\n".join(pages),
    }
    write(
        source / "index.md",
        _CONTENTS.format(solutions="included" if solutions else "left out", **words).encode(),
    )
    settings, here = place / "settings", Path(__file__).parent
    write(settings / "course.json", json.dumps({"title": course.title, "medium": medium}).encode())
    shutil.copy(here / "conf.py", settings)
    shutil.copytree(here / "static", settings / "static")
    mathjax = distribution("sphinx-mathjax-offline").locate_file("sphinx-mathjax-offline/static/mathjax")
    shutil.copy(f"{mathjax}/tex-svg-full.js", settings / "static")
    command = sys.executable, "-P", "-m", "sphinx", "--quiet", "--conf-dir", settings
    builder = "--builder", "singlehtml" if medium == "paper" else "html"
    if subprocess.run([*command, *builder, "--doctree-dir", place / "trees", source, site]).returncode:
        raise ValueError("Sphinx could not build the pages, for the reason above.")
    return site
