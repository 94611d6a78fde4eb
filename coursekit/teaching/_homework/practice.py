"""A master as a notebook to practise on alone. Its hidden tests give the verdicts."""

import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode as Node
from nbgrader.utils import is_solution

from ..._saving import write
from .._copies import finished, write_copy
from .._lesson.seal import sealed
from .master import Master, is_test, is_written
from .store import aside

_HOW = """This copy is for practice, so it tells you at once whether an answer is right. \
Put your work in place of each `...`, keep the names that you find there, and press Shift+Enter. \
Any correct method will do. Give at least three significant digits.

Each question has hints and a worked solution, and can be tried again with new numbers. \
What you miss comes back in the review, which is on the [start page](../start.ipynb)."""
_ID = 'student_id = "practice 1"  # for new numbers throughout, change the 1 and run all the cells'


def _unmarked(source: str) -> str:
    return re.sub(r"(?m)^.*(BEGIN|END) (SOLUTION|HIDDEN TESTS|MARK SCHEME).*\n?", "", source).strip()


def _worked(source: str) -> str:
    """The comments that open a solution become its text, and the rest its code."""
    opening = re.search(r"BEGIN SOLUTION.*\n((?: *#(?!##).*\n)*)", source)
    words = " ".join(re.sub(r"(?m)^ *#", "", opening[1]).split()) if opening else ""
    code = _unmarked(source.replace(opening[1], "", 1) if opening else source)
    return f"{re.sub(r'[*_<]', lambda sign: f'&#{ord(sign[0])};', words)}\n```python\n{code}\n```".strip()


def _points(scheme: str) -> str:
    return re.sub(r"(?m)^- \((\d+)\)", r"- (\1 points)", scheme)


def _cell(kind: str, source: str, id: str, *tags: str) -> Node:
    new = nbformat.v4.new_code_cell if kind == "code" else nbformat.v4.new_markdown_cell
    return new(source, id=id, metadata={"tags": list(tags)} if tags else {})


def practice(master: Master, name: str) -> Node:
    """Each question takes the form of a chapter's exercise, and is sealed like one."""
    cells, solution = [], ""
    for i, (whole, blank) in enumerate(zip(master.cells, master.released.cells, strict=True)):
        kind, id, source = whole.cell_type, whole.id, whole.source
        if i == 0 and kind == "markdown":  # its title and first paragraph, without the rules for handing in
            opening = "\n\n".join(source.split("\n\n")[:2]).replace("# Homework", "# Practice", 1)
            cells.append(_cell(kind, f"{opening}\n\n{_HOW}", id))
        elif is_written(whole):
            cells += [
                _cell(kind, blank.source, id),
                _cell("markdown", _points(_unmarked(source)), f"{id}-key", "solution"),
            ]
        elif is_solution(whole):
            cells.append(_cell(kind, blank.source, id, "answer"))
            solution = _worked(source)
        elif is_test(whole):
            cells += [
                _cell(kind, _unmarked(source), id, "check"),
                _cell("markdown", solution, f"{id}-key", "solution"),
            ]
        elif kind == "markdown":
            cells.append(
                _cell(kind, source, id, "exercise" if re.search("^### ", source, re.M) else "context")
            )
            cells[-1].update({"attachments": blank.attachments} if "attachments" in blank else {})
        else:
            cells.append(_cell(kind, _ID if re.fullmatch(r"student_id *=.*", source.strip()) else source, id))
    return finished(sealed(cells, f"practice/{name}"))


def file_for(master: Path) -> str:
    return f"{master.stem.removesuffix('-homework')}-practice.ipynb"


def write_practice(path: Path, folder: Path) -> str:
    """With the files that it needs. One that is there already, and differs, is moved aside."""
    master, target = Master(path), folder / file_for(path)
    lines = [write_copy(practice(master, target.stem), target)]
    for name, file in master.data.items():
        if not name.startswith("../"):
            if (folder / name).exists() and (folder / name).read_bytes() != file.read_bytes():
                lines.append(f"The earlier {name} is kept as {aside(folder / name, 'earlier')}.")
            write(folder / name, file.read_bytes())
    return "\n".join(lines)
