"""The version, which moves with every commit: it ends in that commit's date and time, as 0.2.20261225.930."""

import importlib.metadata
import re
import subprocess
from datetime import UTC, datetime
from pathlib import Path

_SERIES = "0.2"
_ARCHIVED = "$Format:%ct$"  # git puts the commit's time here when it makes a zip of the source
_TOP = Path(__file__).parents[1]


def of_source() -> str:
    """What a build is called. Source with no history has no date."""
    seconds = _ARCHIVED
    if (_TOP / ".git").exists():
        try:
            asked = ["git", "log", "-1", "--no-show-signature", "--format=%ct"]
            seconds = subprocess.run(asked, cwd=_TOP, capture_output=True, text=True).stdout.strip()
        except OSError:
            pass
    if not seconds.isdecimal():
        return _SERIES
    time = datetime.fromtimestamp(int(seconds), UTC)
    return f"{_SERIES}.{time:%Y%m%d}.{100 * time.hour + time.minute}"


def version() -> str:
    is_checkout = (_TOP / "datasets" / "nile.toml").exists()
    return of_source() if is_checkout else importlib.metadata.version("timeseries-coursekit")


def is_newer(other: str) -> bool:
    ours, theirs = ([int(part) for part in re.findall(r"\d+", each)] for each in (version(), other))
    return theirs > ours
