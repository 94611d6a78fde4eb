"""The grading folder: a copy of every file handed in, what grading found, and the generated pages."""

import itertools
import json
import re
import shutil
from collections.abc import Container
from pathlib import Path
from typing import Any

from ..._saving import write
from .collect import Upload, key
from .master import digest

FORMAT = 2  # in format 1, a record held its student's result, and there was no records/class
Record = dict[str, Any]


def aside(path: Path, word: str) -> Path:
    """Give a file a new name, with this word in it."""
    others = (path.with_stem(f"{path.stem}-{word}-{i}") for i in itertools.count(1))
    return path.rename(next(other for other in others if not other.exists()))


class Store:
    """`records` has the files under each name. `kept` is what the last grading found of the whole class."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.kept = folder, folder / "records" / "class"
        self.set_aside: list[Path] = []
        self.records = {path.stem: self._load(path) for path in sorted(folder.glob("records/*.json"))}

    def _load(self, path: Path) -> Record:
        try:
            record = dict(json.loads(path.read_bytes()))
            is_newer = record["format"] > FORMAT
        except (ValueError, KeyError, TypeError):
            raise ValueError(f"{path} is damaged. Delete it, and grade again.") from None
        if is_newer:
            raise ValueError(f"{self.folder} was written by a newer coursekit. Upgrade to open it.")
        return record

    def get(self, name: str) -> Record:
        path = self.kept / f"{name}.json"
        return self._load(path) if path.exists() else {}

    def put(self, name: str, record: Record) -> None:
        write(self.kept / f"{name}.json", json.dumps(record | {"format": FORMAT}, indent=1).encode())

    def forget(self, but: Container[str]) -> None:
        """Remove the results and masters that the class no longer refers to."""
        for path in self.kept.iterdir():
            if re.fullmatch("[0-9a-f]{16}", path.stem) and path.stem not in but:
                shutil.rmtree(path) if path.is_dir() else path.unlink()

    def add(self, upload: Upload, homework: str) -> None:
        """Keep a copy. Files stay in the order in which they came, over all runs."""
        student, content = key(upload.student, upload.lms_id), upload.content()
        new = {"homework": homework, "student": upload.student, "lms_id": upload.lms_id, "files": []}
        record = self.records.setdefault(student, new)
        suffix = upload.path.suffix if re.fullmatch(r"\.\w{1,8}", upload.path.suffix) else ""
        name, copy = upload.path.name, f"submissions/{student}/{digest(content)}{suffix}"
        if not (self.folder / copy).exists():
            write(self.folder / copy, content)
        same = [file for file in record["files"] if (file["name"], file["copy"]) == (name, copy)]
        if all(file.get("within") != upload.within for file in same):
            order = sum(len(each["files"]) for each in self.records.values())
            if same and "within" not in same[0]:  # it came in format 1, and keeps its place
                same[0]["within"] = upload.within
            else:
                record["files"].append({"name": name, "copy": copy, "within": upload.within, "order": order})
            record["format"] = FORMAT
            write(self.folder / "records" / f"{student}.json", json.dumps(record, indent=1).encode())

    def _seal(self, name: str, content: bytes) -> Path:
        return self.folder / "records" / "seals" / digest(name, content)

    def publish(self, name: str, content: bytes | None) -> None:
        """Write a generated file, or with None remove it. One that somebody has edited is moved aside."""
        path = self.folder / name
        old = path.read_bytes() if path.exists() else None
        if old is not None and old != content and not self._seal(name, old).exists():
            if content is None:
                return
            self.set_aside.append(aside(path, "edited"))
        if content is not None and not (seal := self._seal(name, content)).exists():
            write(seal, b"")
        if content != old:
            path.unlink() if content is None else write(path, content)
            self._seal(name, old or b"").unlink(missing_ok=True)
