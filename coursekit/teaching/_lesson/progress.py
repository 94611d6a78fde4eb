"""What a student has done, in one small file in their folder. Nothing that befalls the file blocks them."""

import json
import os
import re
import time
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from ..._saving import free_name

FORMAT = 1
NAME = "progress.json"
Record = dict[str, Any]
Records = dict[str, Record]
_FIELDS = {
    "status": str,  # of the latest answer: right, wrong, slip or untried
    "answer": str,  # a digest of that answer
    "code": str,  # that last ran in the answer's cell, in case the notebook is not saved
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


def _is_sound(record: Any) -> bool:
    kinds = isinstance(record, dict) and all(isinstance(v, _FIELDS.get(k, object)) for k, v in record.items())
    return kinds and all(isinstance(text, str) for text in record.get("typed", []))


def records_in(content: bytes) -> tuple[Records, bool]:
    """The records that can be read, and whether the file is whole."""
    with suppress(ValueError, KeyError, TypeError, AttributeError, RecursionError):
        stored = json.loads(content)
        if stored["format"] > FORMAT:
            raise _Newer
        if all(map(_is_sound, stored["cards"].values())):
            return stored["cards"], True
    text, found = content.decode(errors="replace"), {}
    for key in re.finditer(r'"([^"]+/[^"]+)": (?={)', text):
        with suppress(ValueError, RecursionError):
            found[key[1]] = json.JSONDecoder().raw_decode(text, key.end())[0]
    return {key: record for key, record in found.items() if _is_sound(record)}, False


def answers_in(records: Records, name: str) -> dict[str, str]:
    """What was typed in each card of this notebook, by the card's id."""
    return {
        key.removeprefix(f"{name}/"): "; ".join(card.get("typed", [])) or card.get("code", "")
        for key, card in records.items()
        if key.startswith(f"{name}/") and card.keys() & {"typed", "code"}
    }


class Progress:
    """Each change reads the file again under a lock, since every open chapter has a kernel of its own."""

    def __init__(self, folder: Path) -> None:
        self.path, self.trouble = folder / NAME, ""
        self._unsaved: Records = {}

    def _stored(self) -> tuple[Records, bool]:
        try:
            return records_in(self.path.read_bytes())
        except FileNotFoundError:
            return {}, True

    def read(self) -> Records:
        try:
            return self._stored()[0] | self._unsaved
        except (OSError, _Newer) as error:
            self._note(error)
            return dict(self._unsaved)

    def _note(self, error: Exception) -> None:
        cause = getattr(error, "strerror", "it is from a later release of coursekit")
        self.trouble = f"Your progress is not being saved, since {NAME} cannot be used ({cause})."

    def _rewrite(self) -> None:
        """The new file is written under the lock's name, and takes the old one's place in a single step."""
        lock, patience = self.path.with_name(f".{NAME}.lock"), time.monotonic() + 2
        while True:
            with suppress(FileExistsError):
                lock.touch(exist_ok=False)
                break
            time.sleep(0.01)
            if time.monotonic() > patience:  # its holder was killed
                lock.unlink(missing_ok=True)
        try:
            stored, is_whole = self._stored()
            if not is_whole:
                free_name(self.path, "damaged").write_bytes(self.path.read_bytes())
            with lock.open("w", encoding="utf-8") as file:
                json.dump({"format": FORMAT, "cards": stored | self._unsaved}, file, indent=1)
                file.flush()
                os.fsync(file.fileno())
            lock.replace(self.path)
        except BaseException:
            lock.unlink(missing_ok=True)
            raise

    def _save(self, records: Records) -> None:
        self._unsaved |= records
        try:
            self._rewrite()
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
            ours, theirs = self.read(), records_in(content)[0]
        except _Newer:
            free_name(self.path, "newer").write_bytes(content)
            return
        later = (key for key in theirs if theirs[key].get("when", "") > ours.get(key, {}).get("when", ""))
        self._save(theirs | ours | {key: theirs[key] for key in later})
