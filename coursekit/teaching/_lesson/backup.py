"""All of a student's folder as one zip, and that zip put back without losing anything that is there."""

import io
import json
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..._saving import free_name, write
from ...core.plumbing._results import plural
from .._copies import written
from .._course.given import is_current, is_related, notebook_in, recorded
from .._course.merge import merged
from .._course.record import RECORD, Record, checksum, record_in
from .._disk import LARGEST, files_in, is_plain, unzipped
from .progress import NAME, Progress, answers_in
from .seal import is_untouched, seal_in

_ADVICE = "Choose the one that you downloaded here."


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
    files = [*files_in(folder), *filter(Path.is_file, [folder / RECORD])]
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
    """The student's work. Data that are as the course gave them stay out, since it may have later ones."""
    files = unzipped(content, folder, _ADVICE)
    # Some browsers unpack a download, and zipping it again puts a folder round it.
    tops = [name.parent for name in files if name.stem == "start" and is_plain(str(name))]
    if not tops:
        raise ValueError(f"That zip has no start page in it. {_ADVICE}")
    top, record = min(tops, key=lambda name: len(name.parts)), Record()
    with suppress(KeyError, ValueError):
        record = record_in(files[top / RECORD], folder)
    inside = {str(name.relative_to(top)): files[name] for name in files if name.is_relative_to(top)}
    given = {name for name in inside if checksum(inside[name]) in record.files.get(name, [])}
    ours = (name for name in inside if is_plain(name) and not (name in given and (folder / name).exists()))
    return {folder / name: inside[name] for name in ours}


def _brought_up(content: bytes, ours: bytes, path: Path, folder: Path) -> bytes:
    """A notebook that was downloaded before an update gets that update, from the fresh copy that is here."""
    old = notebook_in(content)
    new = notebook_in(ours)
    name = path.relative_to(folder).with_suffix("").as_posix()
    if not (old and new and recorded(new) and is_related(old, new, name)) or is_current(old, new):
        return content
    progress = Progress(folder)
    result = merged(old, new, name, answers_in(progress.read(), name))
    for id in result.stale:
        progress.update(f"{name}/{id}", status="")
    result.notebook.metadata.coursekit.pop("mark", None)  # it comes from elsewhere, so must not run itself
    return written(result.notebook)


def _words(content: bytes) -> Any:
    """What matters in telling two files apart. Of a notebook, that is the text of its cells."""
    try:
        return [("".join(cell["source"]), cell.get("attachments")) for cell in json.loads(content)["cells"]]
    except (ValueError, KeyError, TypeError):
        return content


def restore(content: bytes, folder: Path) -> str:
    """Put the files back. One that has been worked on here as well is first moved aside."""
    count, aside, files = 0, [], _unpacked(content, folder)
    if folder / NAME in files:
        Progress(folder).merge(files.pop(folder / NAME))
    for path, theirs in files.items():
        ours = path.read_bytes() if path.exists() else None
        if ours is None or not (_words(ours) == _words(theirs) or is_untouched(theirs)):
            if ours is not None and is_untouched(ours):
                theirs = _brought_up(theirs, ours, path, folder)
            elif ours is not None:
                aside.append(free_name(path, "before-restoring"))
                aside[-1].write_bytes(ours)
            write(path, theirs)
            count += 1
    kept = f" What was here is kept as {', '.join(path.name for path in aside)}." if aside else ""
    return f"Your progress is back, with {plural(count, 'file')} that you had changed.{kept}"
