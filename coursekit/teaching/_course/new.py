"""An instructor's own copy of the course, to edit."""

from pathlib import Path

from ..._files import shipped
from ..._saving import write
from .._disk import files_in
from .wheel import shipped_files, wheel, wheel_name

_TEMPLATE = Path(__file__).with_name("template")
_DATA = b"""Students get all that is in this folder. A chapter calls a file here data/NAME, and a homework
calls it ../data/NAME.
"""


def _contents() -> dict[str, bytes]:
    """There are no practice copies, since they would give the homework's solutions away."""
    files = shipped_files("chapters")
    files |= {f"homework/{path.name}": path for path in sorted(shipped("chapters").glob("homework/*.ipynb"))}
    files |= {
        f"{folder}/{n}": path for folder in ("binder", "hub") for n, path in shipped_files(folder).items()
    }
    readme = (_TEMPLATE / "README.md").read_text(encoding="utf-8").replace("{wheel}", wheel_name())
    return {
        ".gitignore": (_TEMPLATE / "gitignore").read_bytes(),  # first, so that git never sees a master
        ".gitattributes": b"binder/postBuild text eol=lf\nbinder/start text eol=lf\n",
        "README.md": readme.encode(),
        "data/.about.txt": _DATA,  # git keeps no empty folder
        f"binder/{wheel_name()}": wheel(),
    } | {name: path.read_bytes() for name, path in files.items()}


def new(folder: Path) -> str:
    """The folder may be a fresh clone of an empty repository."""
    contents = _contents()
    if folder.is_file() or files_in(folder) or any((folder / name).exists() for name in contents):
        raise ValueError(f"{folder} is not empty, and is kept as it is. Name a new folder.")
    for name, content in contents.items():
        write(folder / name, content)
        if content.startswith(b"#!"):
            (folder / name).chmod(0o755)
    lines = [f"Made a course in {folder}. Begin with its README.md, and put your name in its course.toml."]
    if not any(name.startswith("homework/") for name in contents):
        lines.append("It has no homework masters, since this copy of coursekit came with a course.")
    return "\n".join(lines)
