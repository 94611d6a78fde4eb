"""Finding and reading a chapter by what a user calls it."""

from pathlib import Path

import nbformat
from nbformat import NotebookNode as Node

from .._files import shipped
from ._lesson.seal import unsealed

KERNEL = {"name": "python3", "display_name": "Python 3 (ipykernel)", "language": "python"}


def chapters() -> list[Path]:
    return sorted(shipped("chapters").glob("*.ipynb"))


def find(name: str) -> Path:
    """A notebook of the user's own, or the shipped chapter with this name or number.

    >>> find("ARMA").name, find("unit roots").name, find("5").name
    ('02-arma.ipynb', '03-unit-roots.ipynb', '05-var.ipynb')
    """
    if Path(name).is_file():
        return Path(name)
    wanted = "-".join(name.casefold().replace("_", " ").split())
    for path in chapters():
        if wanted in (path.name, path.stem, path.stem[3:], path.stem[:2], path.stem[1]):
            return path
    names = ", ".join(path.stem[3:] for path in chapters())
    raise ValueError(f"There is no chapter or file called {name}. Name a notebook, or one of: {names}.")


def load(path: Path, advice: str) -> Node:
    """A notebook as it is. `advice` follows the error if the file is something else."""
    try:
        notebook = nbformat.v4.upgrade(nbformat.reads(path.read_text(encoding="utf-8-sig"), 4))
        for cell in notebook.cells:
            cell.source, cell.cell_type = cell.source + "", cell.cell_type + ""  # both must be text
    except OSError:
        raise
    except Exception:  # nbformat has a different error for each kind of damage
        raise ValueError(f"{path} is not a notebook. {advice}") from None
    return notebook


def read(path: Path) -> Node:
    """A copy to work on, as an instructor has it: with its keys, and with no outputs."""
    cells = nbformat.from_dict(unsealed(load(path, "Name a chapter, or an .ipynb file.").cells))
    for cell in cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
