"""What a kernel may reach. With bubblewrap, that is Python, to read, and a folder of its own."""

import json
import os
import re
import shutil
import site
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from ..._files import shipped
from .referee import INSTALLERS, NOT_INSTALLED

_SYSTEM = ["/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/nix/store", "/sys/devices/system/cpu"]
_SETTINGS = ["ld.so.cache", "alternatives", "fonts", "localtime", "matplotlibrc", "mime.types"]  # of /etc
_PYTHON = [
    "bin",
    "lib",
    "lib64",
    "etc",
    "share",
    "pyvenv.cfg",
]  # of its folder, which may hold the course too
_PASSED = r"PATH|LANG|LANGUAGE|LC_\w+|TZ|LD_LIBRARY_PATH|PYTHON[A-Z]+"  # other variables may hold passwords
_STAND_IN = f"""import sys
def main(*_):
    print({NOT_INSTALLED!r})
if "ipykernel" not in sys.modules:
    sys.exit(main())
"""


def environment(home: Path, sandboxed: bool) -> dict[str, str]:
    """The variables for a kernel that lives in `home`. Each installer gives way to one that does nothing."""
    import matplotlib.font_manager  # this makes the list of fonts, which would take each kernel a second

    env = {key: value for key, value in os.environ.items() if not sandboxed or re.fullmatch(_PASSED, key)}
    (tools := home / "tools").mkdir()
    for name in INSTALLERS:
        (tools / f"{name}.py").write_text(_STAND_IN)
    for name in (*INSTALLERS, "pip3"):
        script = tools / (name if os.name == "posix" else f"{name}.bat")
        script.write_text(
            f"#!/bin/sh\necho {NOT_INSTALLED}\n" if os.name == "posix" else f"@echo {NOT_INSTALLED}\n"
        )
        script.chmod(0o755)
    for key in "PATH", "PYTHONPATH":
        env[key] = os.pathsep.join(filter(None, [str(tools), env.get(key)]))
    if sandboxed:
        for fonts in Path(matplotlib.get_cachedir()).glob("fontlist-*.json"):
            shutil.copy(fonts, home)
        env |= {"HOME": str(home), "MPLCONFIGDIR": str(home), "PYTHONUSERBASE": site.getuserbase()}
        env["PATH"] = os.pathsep.join([str(tools), os.path.dirname(sys.executable), env["PATH"]])
    for key in "PYTHONSTARTUP", "MPLBACKEND":
        env.pop(key, None)
    env |= {f"{library}_NUM_THREADS": "1" for library in ("OPENBLAS", "OMP", "MKL")}
    return env | {"IPYTHONDIR": str(home), "NBGRADER_EXECUTION": "autograde"}


def _libraries() -> list[Path]:
    """The folders that Python imports from, less the working folder."""
    asked = [sys.executable, "-P", "-c", "import json, sys; print(json.dumps(sys.path))"]
    paths = json.loads(subprocess.check_output(asked).splitlines()[-1])
    return [*(Path(path) for path in paths if os.path.isabs(path)), Path(__file__).parents[2]]


@dataclass(frozen=True)
class Sandbox:
    shown: tuple[Path, ...]
    hidden: tuple[Path, ...]  # even if they lie inside something that is shown
    writable: tuple[Path, ...] = ()

    def for_the_master(self) -> "Sandbox":
        """Its run may leave compiled code. uv installs none, and each kernel would compile anew."""
        return Sandbox(self.shown, self.hidden, tuple(filter(Path.exists, _libraries())))

    def command(self, home: Path) -> list[str | Path]:
        """What goes before the command that is to be confined."""
        mounts: list[tuple[Path, list[str | Path]]] = [(Path("/tmp"), ["--tmpfs"])]
        mounts += [(path, ["--bind" if path in self.writable else "--ro-bind", path]) for path in self.shown]
        for secret in self.hidden:
            for top in (top for top in self.shown if secret.is_relative_to(top.resolve())):
                cover: list[str | Path] = ["--tmpfs"] if secret.is_dir() else ["--ro-bind", "/dev/null"]
                mounts.append((top / secret.relative_to(top.resolve()), cover))
        mounts.append((home, ["--bind", home]))
        return [
            *("bwrap", "--unshare-all", "--die-with-parent", "--new-session", "--cap-drop", "ALL"),
            *("--proc", "/proc", "--dev", "/dev"),
            *(word for path, how in sorted(mounts, key=lambda m: len(m[0].parts)) for word in (*how, path)),
            *("--remount-ro", "/", "--chdir", home / "work"),
            *("--setenv", "JPY_PARENT_PID", "1"),  # or the kernel takes itself for an orphan, and stops
        ]


def find(secrets: Iterable[Path]) -> tuple[Sandbox | None, str]:
    """A sandbox that hides these files and folders, or else why there can be none."""
    if not shutil.which("bwrap"):
        return None, "bubblewrap is not installed" if sys.platform == "linux" else "it needs Linux"
    homes = {Path(sys.prefix), Path(sys.base_prefix)}
    shown = [*map(Path, _SYSTEM), *(Path("/etc", name) for name in _SETTINGS), shipped("datasets")]
    shown += [*(home / part for home in homes for part in _PYTHON), *_libraries()]
    link = Path(sys.executable)
    while link.is_symlink():  # uv, for one, reaches Python through links in several folders
        link = Path(os.path.normpath(link.parent / link.readlink()))
        shown += [link.parent.parent / part for part in _PYTHON if link.parent.name == "bin"]
    hidden = [path.resolve() for path in (*secrets, shipped("chapters")) if path.exists()]
    sandbox = Sandbox(tuple(dict.fromkeys(filter(Path.exists, shown))), tuple(hidden))
    with TemporaryDirectory() as name:
        ((home := Path(name).resolve()) / "work").mkdir()
        found = "import importlib.util as u; assert u.find_spec('coursekit') and u.find_spec('ipykernel')"
        trial = subprocess.run(
            [*sandbox.command(home), sys.executable, "-c", found],
            env=environment(home, True), capture_output=True, text=True, errors="replace",
        )  # fmt: skip
    if trial.returncode:
        return None, f"bubblewrap does not work here ({['', *trial.stderr.splitlines()][-1]})"
    return sandbox, ""
