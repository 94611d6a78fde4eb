"""The pages as a folder for a web server. A later export replaces them, and nothing else."""

import hashlib
import json
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from .._course.settings import Course
from .pages import build

_MANIFEST = ".coursekit-export.json"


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


def export(course: Course, paths: list[Path], folder: Path, solutions: bool) -> str:
    _earlier(folder)
    with TemporaryDirectory() as name:
        site = build(course, paths, solutions, Path(name))
        (site / _MANIFEST).write_text(json.dumps(_fingerprints(site), indent=0))
        for file in _earlier(folder):
            file.unlink()
        shutil.copytree(site, folder, dirs_exist_ok=True)
    return f"Open {folder / 'index.html'}"
