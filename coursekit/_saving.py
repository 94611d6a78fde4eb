"""Writing files so that nothing is lost: in one step, and never over what somebody else wrote."""

import glob
import hashlib
import itertools
import json
import os
import sys
import threading
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

_RECORD = ".coursekit-saved.json"  # the checksums of the tables, figures and reports in its folder
_FORMAT = 1
DATA: set[Path] = set()  # the files that `read_series` has read


def write(path: Path, content: bytes, durable: bool = False) -> None:
    """All or nothing, so that no interruption leaves half a file. If durable, nor does a power cut."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.{threading.get_ident()}")
    try:
        with draft.open("wb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def sweep(path: Path) -> None:
    """Remove the drafts of this file that a killed process has left."""
    for draft in path.parent.glob(f".{glob.escape(path.name)}.[0-9]*.[0-9]*"):
        draft.unlink(missing_ok=True)


def free_name(path: Path, label: str) -> Path:
    names = (f"{path.stem}-{label}{'' if n == 1 else f'-{n}'}{path.suffix}" for n in itertools.count(1))
    return next(path.with_name(name) for name in names if not path.with_name(name).exists())


def destination(path: Any, suffixes: Collection[str], what: str) -> Path:
    """Where a user asked for a table or a figure to go."""
    example = f'"{what}{next(iter(suffixes))}"'
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"Give the file's name in quotes, as in {example}.")
    target = Path(path).expanduser()
    if not str(target).isprintable():
        raise ValueError(f"The name {str(path)!r} has a backslash that Python misread. Write / for it.")
    if target.suffix.lower() not in suffixes or target.is_dir():
        raise ValueError(f"{path} must be a file's name that ends in {', '.join(suffixes)}, as in {example}.")
    return target


def _record(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / _RECORD).read_bytes())["files"])
    except (OSError, ValueError, TypeError, KeyError):
        return {}


def is_theirs(path: Path) -> bool:
    """Whether a file is there, and is not just as `save` left it."""
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() != _record(path.parent).get(
        path.name
    )


def save(path: Path, content: bytes) -> None:
    """If the user's own file has this name, it is kept under another. Their data stay in place."""
    if path.resolve() in DATA and is_theirs(path):
        raise ValueError(f"{path} is the file that your data come from. Save under another name.")
    try:
        if is_theirs(path) and path.read_bytes() not in (content, b""):
            path.rename(kept := free_name(path, "yours"))
            print(f"{path.name} was your own, or had your changes. It is now {kept.name}.", file=sys.stderr)
        write(path, content)
    except OSError as error:
        advice = "If Word, Excel or a viewer has it open, close that. Or else choose another name."
        raise ValueError(f"{path} cannot be written ({error.strerror}). {advice}") from None
    files = _record(path.parent) | {path.name: hashlib.sha256(content).hexdigest()}
    with suppress(OSError):  # then the next save keeps a needless copy
        write(path.with_name(_RECORD), json.dumps({"format": _FORMAT, "files": files}, indent=0).encode())
