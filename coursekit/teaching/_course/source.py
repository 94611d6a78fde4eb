"""Fetching a course from a folder, a zip or a git repository."""

import http.client
import os
import re
import shutil
import subprocess
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ..._files import shipped
from ..._saving import write
from .._disk import LARGEST, files_in, is_plain, unzipped
from .settings import SETTINGS, Course, course_in, is_course

_ADDRESS = re.compile(r"(git\+)?(https?|ssh|git|file)://|[\w.-]+@[\w.-]+:")
_ASK = "Ask your instructor for the course's folder, zip or git address."


def lasting(source: str) -> str:
    """The source as it can be found again from any working folder."""
    return source if _ADDRESS.match(source) else str(Path(source).expanduser().resolve())


def spoken(source: str) -> str:
    """Without any password in it."""
    return re.sub(r"://[^/@\s]+@", "://", source)


def _clone(source: str, place: Path, seconds: float) -> None:
    """Git asks no question, and makes no link, which could lead out of the course."""
    if not shutil.which("git"):
        raise ValueError("This source needs git, which is not installed. Install it, or ask for a zip.")
    address, _, branch = source.removeprefix("git+").partition("#")
    command = ["git", "-c", "core.symlinks=false", "-c", "core.autocrlf=false", "clone", "-q", "--depth=1"]
    command += [*([f"--branch={branch}"] if branch else []), "--", address, str(place)]
    silent = {"GIT_TERMINAL_PROMPT": "0", "GCM_INTERACTIVE": "never", "SSH_ASKPASS_REQUIRE": "never"}
    try:
        done = subprocess.run(
            command, env=os.environ | silent, stdin=subprocess.DEVNULL, start_new_session=True,
            capture_output=True, text=True, errors="replace", timeout=seconds,
        )  # fmt: skip
        said = [line for line in done.stderr.splitlines() if not line.startswith("warning:")]
        fault = [*said, "git failed"][0].removeprefix("fatal: ") if done.returncode else ""
    except subprocess.TimeoutExpired:
        fault = f"no answer in {seconds:g} seconds"
    if fault:
        raise ValueError(spoken(f"The course cannot be fetched from {source} ({fault.rstrip('.')})."))


def _download(source: str, seconds: float) -> bytes:
    try:
        with urllib.request.urlopen(source, timeout=seconds) as answer:
            return bytes(answer.read(LARGEST))
    except (OSError, http.client.HTTPException) as error:
        reason = getattr(error, "reason", error)
        raise ValueError(spoken(f"The course cannot be fetched from {source} ({reason}).")) from None


def _fill(source: str, place: Path, seconds: float) -> Path:
    """Gives the folder in which to look for the course."""
    path, is_address = Path(source), _ADDRESS.match(source)
    is_download = re.match(r"(https?|file)://[^?#]*\.zip(\?|$)", source)
    if not is_download and (is_address or ((path / "HEAD").is_file() and (path / "objects").is_dir())):
        _clone(source, place, seconds)
    elif is_download or path.is_file():
        content = _download(source, seconds) if is_download else path.read_bytes()
        for name, file in unzipped(content, place, _ASK).items():
            if is_plain(str(name)):
                write(place / name, file)
    elif path.is_dir():
        return path
    else:
        raise ValueError(f"There is no folder or zip at {source}. Name the course's place with --from.")
    return place


@contextmanager
def fetched(source: str, seconds: float = 300) -> Iterator[Course]:
    """What is fetched is deleted afterwards, with any masters that it should not have held."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        top = _fill(source, Path(name), seconds) if source else shipped("chapters")
        inner = [] if is_course(top) else [path for path in top.iterdir() if is_course(path)]
        if top == Path(name) and not is_course(top):  # a zip may have folders round it
            inner = [path.parent for path in files_in(top) if path.name == SETTINGS]
        if not is_course(top) and len(inner) != 1:
            held = "several courses" if inner else f"no {SETTINGS}, and so no course"
            raise ValueError(f"{spoken(source)} holds {held}. {_ASK}")
        yield course_in([*inner, top][0])
