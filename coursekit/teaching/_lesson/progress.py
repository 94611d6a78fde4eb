"""What a student has done, in one small file in their folder. Nothing that befalls the file blocks them."""

import itertools
import json
import os
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

FORMAT = 1
NAME = "progress.json"
Record = dict[str, Any]
Records = dict[str, Record]
_FIELDS = {
    "status": str,  # of the latest answer: right, wrong, slip or untried
    "answer": str,  # a digest of that answer
    "typed": list,  # what stands in the card's boxes
    "checked": bool,  # whether that was handed in, or is a draft
    "unfinished": str,  # a digest of code that was started and did not end
    "hints": int,
    "missed": bool,
    "choice": str,
    "round": int,
    "when": str,
}


class _Newer(Exception):
    pass


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def records_in(content: bytes) -> Records:
    """Raises ValueError if the file is damaged."""
    try:
        stored = json.loads(content)
        if stored["format"] > FORMAT:
            raise _Newer
        for record in stored["cards"].values():
            kinds = [(value, _FIELDS.get(field, object)) for field, value in record.items()]
            if not all(isinstance(*pair) for pair in [*kinds, *((t, str) for t in record.get("typed", []))]):
                raise TypeError
        return dict(stored["cards"])
    except (KeyError, TypeError, AttributeError, RecursionError):
        raise ValueError("not a record of progress") from None


def free_name(path: Path, label: str) -> Path:
    names = (f"{path.stem}-{label}{'' if n == 1 else f'-{n}'}{path.suffix}" for n in itertools.count(1))
    return next(path.with_name(name) for name in names if not path.with_name(name).exists())


class Progress:
    """Each change reads the file again under a lock, since every open chapter has a kernel of its own."""

    def __init__(self, folder: Path) -> None:
        self.path, self.trouble = folder / NAME, ""
        self._unsaved: Records = {}

    def _stored(self) -> Records:
        try:
            return records_in(self.path.read_bytes())
        except FileNotFoundError:
            return {}
        except ValueError:
            with suppress(FileNotFoundError):
                self.path.rename(free_name(self.path, "damaged"))
            return {}

    def read(self) -> Records:
        try:
            return self._stored() | self._unsaved
        except (OSError, _Newer) as error:
            self._note(error)
            return dict(self._unsaved)

    def _note(self, error: Exception) -> None:
        cause = getattr(error, "strerror", "it is from a later release of coursekit")
        self.trouble = f"Your progress is not being saved, since {NAME} cannot be used ({cause})."

    def _rewrite(self, change: Callable[[Records], Records]) -> None:
        """The new file is written under the lock's name, and takes the old one's place in a single step."""
        lock, patience = self.path.with_name(f".{NAME}.lock"), time.monotonic() + 2
        while True:
            with suppress(FileExistsError), lock.open("x", encoding="utf-8") as file:
                try:
                    json.dump({"format": FORMAT, "cards": change(self._stored())}, file, indent=1)
                    file.flush()
                    os.fsync(file.fileno())
                    break
                except BaseException:
                    file.close()
                    lock.unlink()
                    raise
            time.sleep(0.01)
            if time.monotonic() > patience:  # its holder was killed
                lock.unlink(missing_ok=True)
        lock.replace(self.path)

    def _save(self, records: Records) -> None:
        self._unsaved |= records
        try:
            self._rewrite(lambda stored: stored | self._unsaved)
            self._unsaved, self.trouble = {}, ""
        except (OSError, _Newer) as error:
            self._note(error)

    def get(self, key: str) -> Record:
        return self.read().get(key, {})

    def update(self, key: str, **fields: Any) -> None:
        """A field that is empty or false is dropped. If nothing changes, nothing is written."""
        old = self.get(key)
        if (new := {field: value for field, value in (old | fields).items() if value}) != old:
            self._save({key: new})

    def merge(self, content: bytes) -> None:
        """Take in another file. Of two records of one card, the later stays."""
        try:
            ours, theirs = self.read(), records_in(content)
        except (ValueError, _Newer):
            free_name(self.path, "unreadable").write_bytes(content)
            return
        self._save({k: r for k, r in theirs.items() if r.get("when", "") >= ours.get(k, {}).get("when", "")})
