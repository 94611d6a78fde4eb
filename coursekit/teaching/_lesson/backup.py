"""All of a student's folder as one zip, and that zip put back without losing anything that is there."""

import io
import json
import os
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

from ...core.plumbing._results import plural
from .progress import NAME, Progress, free_name
from .seal import is_untouched, seal_in

LARGEST = 200 * 2**20  # bytes in all


def _is_work(name: str) -> bool:
    return not name.startswith((".", "__"))


def _slim(content: bytes) -> bytes:
    """A chapter without its pictures, which it draws again as it opens."""
    with suppress(ValueError, KeyError, TypeError, AttributeError):
        notebook = json.loads(content)
        if seal_in(content.decode()):
            notebook["metadata"].pop("widgets", None)
            for cell in (cell for cell in notebook["cells"] if cell["cell_type"] == "code"):
                cell.update(outputs=[], execution_count=None)
            return json.dumps(notebook, indent=1, ensure_ascii=False).encode()
    return content


def packed(folder: Path) -> bytes:
    files = []
    for place, folders, names in os.walk(folder):
        folders[:] = filter(_is_work, folders)
        files += [path for name in filter(_is_work, names) if (path := Path(place, name)).is_file()]
    if sum(path.stat().st_size for path in files) > LARGEST:
        largest = max(files, key=lambda path: path.stat().st_size).name
        raise ValueError(
            f"The folder holds over {LARGEST // 2**20} MB. Move out large files, such as {largest}."
        )
    with zipfile.ZipFile(whole := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(files):
            content = _slim(path.read_bytes()) if path.suffix == ".ipynb" else path.read_bytes()
            archive.writestr(path.relative_to(folder).as_posix(), content)
    return whole.getvalue()


def _unpacked(content: bytes, folder: Path) -> dict[Path, bytes]:
    """Every file is read before any is written, so a bad zip changes nothing."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST:
                raise ValueError(
                    f"That zip holds over {LARGEST // 2**20} MB, so it is not a download of your work."
                )
            files = {PurePosixPath(e.filename): archive.read(e) for e in archive.infolist() if not e.is_dir()}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError):
        raise ValueError(
            "That file is not a zip, or is damaged. Choose the one that you downloaded here."
        ) from None
    if any(not (folder / name).resolve().is_relative_to(folder.resolve()) for name in files):
        raise ValueError("That zip names a file outside your folder, so nothing was taken from it.")
    # Some browsers unpack a download, and zipping it again puts a folder round it.
    tops = [name.parent for name in files if name.stem == "start" and all(map(_is_work, name.parts))]
    if not tops:
        raise ValueError("That zip has no start page in it. Choose the one that you downloaded here.")
    top = min(tops, key=lambda name: len(name.parts))
    inside = (name for name in files if name.is_relative_to(top) and all(map(_is_work, name.parts)))
    return {folder / name.relative_to(top): files[name] for name in inside}


def _words(content: bytes) -> Any:
    """What matters in telling two files apart. Of a notebook, that is the text of its cells."""
    try:
        return [("".join(cell["source"]), cell.get("attachments")) for cell in json.loads(content)["cells"]]
    except (ValueError, KeyError, TypeError):
        return content


def restore(content: bytes, folder: Path) -> str:
    """Put the files back. One that has been worked on here as well is first moved aside."""
    count, aside = 0, []
    for path, theirs in _unpacked(content, folder).items():
        ours = path.read_bytes() if path.exists() else None
        if path == folder / NAME:
            Progress(folder).merge(theirs)
        elif ours is None or not (_words(ours) == _words(theirs) or is_untouched(theirs)):
            if ours is not None and not is_untouched(ours):
                aside.append(free_name(path, "before-restoring"))
                aside[-1].write_bytes(ours)
            path.parent.mkdir(parents=True, exist_ok=True)
            (draft := path.with_name(f".{path.name}.new")).write_bytes(theirs)
            draft.replace(path)
            count += 1
    kept = f" What was here is kept as {', '.join(path.name for path in aside)}." if aside else ""
    return f"Your progress is back, with {plural(count, 'file')} that you had changed.{kept}"
