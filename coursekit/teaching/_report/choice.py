"""Which cells of a notebook go into its report, and what their author should know of the rest."""

import re
import textwrap
from collections.abc import Iterator
from difflib import SequenceMatcher
from pathlib import Path

from nbformat import NotebookNode as Node

from ..._files import shipped
from ...core.plumbing._results import plural
from .._chapters import read
from .._course.given import files_read, mark, recorded
from .._course.record import checksum
from .._lesson.parts import has_tag

_LEFT_OUT = re.compile(r"\s*(?:#|<!--) *not in the report", re.I)
_ABOUT = re.compile(r"\s*<!-- About (\S+\w)")  # the file of a worked example
_TAGS = "remove-cell", "remove_cell", "instructor", "set-up"


def place(cell: Node) -> str:
    words = re.sub(r"(?s)<!--.*?-->|\A# not in the report", "", cell.source)
    return f"the cell that starts “{textwrap.shorten(words, 45, placeholder='…')}”"


def _is_marked(cell: Node) -> bool:
    is_ours = cell.cell_type == "markdown" and "coursekit" in cell.metadata  # a note from an update
    return is_ours or has_tag(cell, *_TAGS) or bool(_LEFT_OUT.match(cell.source))


def _is_used(file: str, notebook: Node, folder: Path, data: list[str]) -> bool:
    """`data` are the files that `read_series` was seen to read. With none, the code has to tell."""
    path, given = folder / file, files_read(notebook).get(file)
    if given and path.is_file() and checksum(path.read_bytes()) != given:
        return False
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    return str(path.resolve()) in data if data else bool(re.search(rf"(?m)^[^#\n]*{re.escape(file)}", code))


def _troubles(cell: Node) -> Iterator[str]:
    """What the notebook shows, and the report's reader will not see."""
    for output in cell.get("outputs", []):
        if output.output_type == "error":
            yield f"An error is left out, in {place(cell)}: {output.ename}: {output.evalue}"
        elif output.get("name") == "stderr" and output.text.strip() and "\r" not in output.text:
            for warning in re.findall(r"\w*Warning: (.*)", output.text) or [output.text]:
                yield f"A warning is left out, in {place(cell)}: {textwrap.shorten(warning, 300)}"


def chosen(notebook: Node, folder: Path, data: list[str]) -> tuple[list[Node], list[str]]:
    """The cells, and the remarks. Words about an example that is not used stay out until they change."""
    kept, outdated, given = [], [], recorded(notebook)
    remarks = [remark for cell in notebook.cells for remark in _troubles(cell)]
    ours = [
        c.source.split() for c in read(shipped("chapters") / "project.ipynb").cells if _ABOUT.match(c.source)
    ]
    for cell in notebook.cells:
        is_as_given = mark(cell) in given.values()
        about = _ABOUT.match(cell.source)
        words = cell.source.split()
        if _is_marked(cell):
            if cell.cell_type == "markdown" and cell.id in given and not is_as_given:
                remarks.append(f"Left out with your changes, as its first line asks: {place(cell)}.")
        elif not about or _is_used(about[1], notebook, folder, data):
            kept.append(cell)
        elif is_as_given or words in ours:
            outdated.append(about[1])
        else:
            kept.append(cell)
            if any(SequenceMatcher(None, words[10:], each[10:]).ratio() > 0.7 for each in ours):
                remarks.append(f"Check {place(cell)}. Most of it is still the text about {about[1]}.")
    if outdated:
        remarks.append(
            f"Left out: {plural(len(outdated), 'cell')} of text about {outdated[0]}, which you no longer use "
            "as it came. Rewrite each for your own data, and it goes in."
        )
    return kept, remarks
