"""The course as a static site for reading and printing, built by Sphinx with MyST-NB."""

import hashlib
import json
import re
import shutil
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_core.utils import ensure_event_loop
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode as Node
from tqdm import tqdm

from .._chapters import read
from .._lesson.parts import SETTING, has_tag, lettered
from .._prose import refolded, relinked, reworded

_MANIFEST = ".coursekit-export.json"
_CONTENTS = """# Time-series econometrics

These pages are for reading and printing. Each widget is shown as a still picture, and comes to life
when you open its chapter with `coursekit start`. The solutions to the exercises are {solutions}.

```{{toctree}}
:maxdepth: 3

{pages}
```
"""


def _run(notebook: Node, path: Path) -> None:
    ensure_event_loop(prefer_selector_loop=True)  # Windows' usual loop cannot listen to a kernel
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))  # a kernel of this Python
    client = NotebookClient(notebook, manager, store_widget_state=False, record_timing=False)
    try:
        client.execute(cwd=path.parent, cleanup_kc=True, stderr=subprocess.DEVNULL)
    except CellExecutionError as error:
        raise ValueError(f"{path} stops with {error.ename}: {error.evalue}. Mend that cell first.") from None
    except DeadKernelError:
        raise ValueError(f"Python crashed while running {path}.") from None


def _prose(text: str, pages: list[str]) -> str:
    """Folded text is unfolded, for print. A link to a chapter that is left out becomes text."""

    def address(chapter: str, section: str | None) -> str | None:
        if chapter not in pages:
            return None
        return f"#{section}" if section else f"{chapter}.ipynb"

    text = relinked(reworded(text, "handout"), address)
    text = re.sub(r"^### (\d\.\d+) ", r"(\1)=\n\g<0>", text, flags=re.M)
    return refolded(text, ":::{admonition}", ":::")


def _page(path: Path, pages: list[str], solutions: bool) -> Node:
    notebook = read(path)
    left_out = ["instructor", "box", "check", *([] if solutions else ["solution"])]
    notebook.cells = [cell for cell in notebook.cells if not has_tag(cell, *left_out)]
    _run(notebook, path)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            text = lettered(cell.source, solutions) if has_tag(cell, "predict") else cell.source
            cell.source = _prose(SETTING.sub("", text), pages)
        if cell.cell_type == "code":  # a progress bar leaves an empty output
            cell.outputs = [output for output in cell.outputs if output.get("data") != {}]
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                output.data = Node({"image/png": output.data["image/png"]})
        cell.metadata = Node()
    return notebook


def _fingerprints(folder: Path) -> dict[str, str]:
    files = (file for file in sorted(folder.rglob("*")) if file.is_file() and file.name[0] != ".")
    return {f.relative_to(folder).as_posix(): hashlib.sha256(f.read_bytes()).hexdigest() for f in files}


def _earlier(folder: Path) -> list[Path]:
    """The files of an earlier export. Anything else in the folder is somebody's work."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name another --out folder.")
    try:
        ours = dict(json.loads((folder / _MANIFEST).read_bytes()))
    except (OSError, ValueError, TypeError):
        ours = {}
    found = _fingerprints(folder)
    if theirs := [name for name in found if found[name] != ours.get(name)]:
        raise ValueError(
            f"{folder / theirs[0]} is your own, and is kept. Move it, or name another --out folder."
        )
    return [folder / name for name in found]


def export(paths: list[Path], folder: Path, solutions: bool) -> str:
    pages = [path.stem for path in paths]
    if len({"index", "search", "genindex", *pages}) < len(pages) + 3:
        raise ValueError("Each notebook needs a name of its own, other than index, search or genindex.")
    _earlier(folder)
    with TemporaryDirectory() as name:
        source, site = Path(name) / "source", Path(name) / "site"
        (source / "static").mkdir(parents=True)
        for path in tqdm(paths, "Running", bar_format="{desc}: {n} of {total} |{bar:20}|"):
            nbformat.write(_page(path, pages, solutions), source / f"{path.stem}.ipynb")
        contents = _CONTENTS.format(solutions="included" if solutions else "left out", pages="\n".join(pages))
        (source / "index.md").write_text(contents, encoding="utf-8")
        here, mathjax = Path(__file__).parent, distribution("sphinx-mathjax-offline")
        shutil.copy(here / "conf.py", source)
        shutil.copy(here / "handout.css", source / "static")
        shutil.copy(
            str(mathjax.locate_file("sphinx-mathjax-offline/static/mathjax/tex-svg-full.js")),
            source / "static",
        )
        command = [sys.executable, "-P", "-m", "sphinx", "--quiet", "--doctree-dir", f"{name}/trees"]
        if subprocess.run([*command, source, site]).returncode:
            raise ValueError("Sphinx could not build the pages, for the reason above.")
        (site / _MANIFEST).write_text(json.dumps(_fingerprints(site), indent=0))
        for file in _earlier(folder):
            file.unlink()
        shutil.copytree(site, folder, dirs_exist_ok=True)
    return f"Open {folder / 'index.html'}"
