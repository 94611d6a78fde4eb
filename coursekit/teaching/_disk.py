"""Reading a zip, and finding the files that a notebook names."""

import io
import os
import posixpath
import re
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

LARGEST = 200 * 2**20  # bytes in a zip
_QUOTED = re.compile(r"""(?=(["'])(.{1,200}?)\1)""")
LINKED = re.compile(r"\]\(\s*(?:<([^>\n]+)>|([^)\s]+))")  # the address in a Markdown link or picture


def is_plain(name: str) -> bool:
    """Whether no part of this path is hidden, a program's cache, or a way out of its folder."""
    return all(part and not part.startswith((".", "__")) for part in re.split(r"[/\\]", name))


def files_in(folder: Path) -> list[Path]:
    """All but the hidden ones."""
    found = []
    for place, folders, names in os.walk(folder):
        folders[:] = filter(is_plain, folders)
        found += [path for name in filter(is_plain, names) if (path := Path(place, name)).is_file()]
    return sorted(found)


def unzipped(content: bytes, folder: Path, advice: str) -> dict[PurePosixPath, bytes]:
    """The files of a zip that is meant for this folder. All are read first, so a bad zip changes nothing."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST:
                raise ValueError(f"That zip holds over {LARGEST // 2**20} MB. {advice}")
            entries = (entry for entry in archive.infolist() if not entry.is_dir())
            files = {PurePosixPath(e.filename.replace("\\", "/")): archive.read(e) for e in entries}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError):
        raise ValueError(f"That file is not a zip, or is damaged. {advice}") from None
    if any(not (folder / name).resolve().is_relative_to(folder.resolve()) for name in files):
        raise ValueError("That zip names a file outside your folder, so nothing was taken from it.")
    return files


def named(text: str, folder: Path) -> dict[str, Path]:
    """The files in or below the folder, or in `../data`, that the text quotes, links to or imports."""
    names = [found[2] for found in _QUOTED.finditer(text)]
    names += [unquote(found[1] or found[2]).partition("#")[0] for found in LINKED.finditer(text)]
    names += [f"{name}.py" for name in re.findall(r"(?m)^\s*(?:from|import) +(\w+)", text)]
    near = (name for name in map(posixpath.normpath, names) if is_plain(name.removeprefix("../data/")))
    files = (name for name in near if ":" not in name and not name.endswith(".ipynb"))
    return {name: folder / name for name in sorted(set(files)) if os.path.isfile(folder / name)}
