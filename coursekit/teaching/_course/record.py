"""What a student's folder remembers of its course. If that is lost, no work goes with it."""

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ..._saving import sweep, write

FORMAT = 1
RECORD, BACKUPS = ".coursekit/course.json", ".coursekit/backups"


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


@dataclass
class Record:
    source: str = ""  # none stands for the course that comes with the package
    chapters: list[str] = field(default_factory=list)  # in order
    files: dict[str, list[str]] = field(default_factory=dict)  # the checksum of each version, the latest last
    news: list[str] = field(default_factory=list)  # what the last update did
    waiting: bool = False

    def save(self, folder: Path) -> None:
        path, content = folder / RECORD, json.dumps({"format": FORMAT} | asdict(self), indent=1).encode()
        if not path.exists() or path.read_bytes() != content:
            sweep(path)
            write(path, content, durable=True)


def record_in(content: bytes, folder: Path) -> Record:
    """A damaged one is an error, as the wrong course might otherwise be merged in."""
    with suppress(ValueError, KeyError, TypeError):
        stored = dict(json.loads(content))
        is_later, kinds = stored.pop("format") > FORMAT, {key: type(value) for key, value in stored.items()}
        if not is_later and kinds == {key: type(value) for key, value in asdict(Record()).items()}:
            return Record(**stored)
    advice = "Or else delete it, and run `coursekit update`, with --from if your course has a source."
    raise ValueError(f"{folder / RECORD} is damaged, or from a later release. Upgrade coursekit. {advice}")


def record_of(folder: Path) -> Record | None:
    return record_in((folder / RECORD).read_bytes(), folder) if (folder / RECORD).is_file() else None
