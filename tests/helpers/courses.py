"""A small course of an instructor's own, and the ways in which they and a student change it."""

import json
import subprocess
from contextlib import contextmanager

import nbformat
from nbformat.v4 import new_markdown_cell

from coursekit import cli
from coursekit._saving import write
from coursekit.teaching._copies import written
from coursekit.teaching._course import copies
from coursekit.teaching._course.settings import course_in
from coursekit.teaching._lesson.book import Book
from coursekit.teaching._lesson.seal import seal_in
from tests import TOP
from tests.helpers.homework import quiz
from tests.helpers.lessons import chapter, opened

SHIPPED = copies.notebooks(course_in(TOP / "chapters"), {})
READ = 'from pathlib import Path\n\nPath("data/sales.csv").read_text()'
PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="40"><circle r="30" fill="red"/></svg>'


def text(id, source, *tags):
    return new_markdown_cell(source, id=id, metadata={"tags": list(tags)} if tags else {})


def list_chapters(folder, *names, title="Small & <b>neat</b>"):
    lines = f"title = {json.dumps(title)}\ninstructor = 'The lecturer'\nchapters = {json.dumps(names)}\n"
    write(folder / "course.toml", f"format = 1\n{lines}".encode())


def course(folder):
    """Two chapters, a data file, a picture, and a homework that goes with the second chapter."""
    list_chapters(folder, "01-tiny", "more")
    first = [*chapter(), text("onward", "Go on to [more](more.ipynb#2.1-Sales), or read section 2.1.")]
    more = [text("more", "# More"), text("sales", "### 2.1 Sales\n\n![A dot](data/dot.svg)")]
    more.append(nbformat.v4.new_code_cell(READ, id="read"))
    for name, cells in {"01-tiny": first, "more": more}.items():
        write(folder / f"{name}.ipynb", written(nbformat.v4.new_notebook(cells=cells)))
    write(folder / "data" / "sales.csv", b"1,2,3")
    write(folder / "data" / "dot.svg", PICTURE.encode())
    master = quiz(folder / "homework")
    master.path.rename(folder / "homework" / "more-homework.ipynb")
    write(folder / "released" / "more-homework.ipynb", written(master.released))
    return folder


def cells(path):
    return {cell.id: cell for cell in nbformat.read(path, 4).cells}


@contextmanager
def editing(path):
    """Gives the list of cells, to be changed in place."""
    notebook = nbformat.read(path, 4)
    yield notebook.cells
    nbformat.write(notebook, path)


def edit(path, **sources):
    with editing(path) as all_cells:
        for id, source in sources.items():
            (cell,) = (cell for cell in all_cells if cell.id == id.replace("_", "-"))
            cell.source = source


def exercise(folder, name, id):
    return opened(Book(seal_in((folder / f"{name}.ipynb").read_text(encoding="utf-8")), {}, folder), id)


def everything(folder):
    """Each file's content, but for the backups."""
    files = (path for path in folder.rglob("*") if path.is_file() and "backups" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def git(folder, *words):
    who = "-c", "user.name=The lecturer", "-c", "user.email=lecturer@example.org", "-c", "commit.gpgsign=no"
    return subprocess.check_output(["git", *who, *words], cwd=folder, text=True)


def commit(folder):
    git(folder, "init", "--initial-branch=main")
    git(folder, "add", "--all")
    git(folder, "commit", "--message=A change")


def command(*words):
    return cli.main(list(map(str, words)))
