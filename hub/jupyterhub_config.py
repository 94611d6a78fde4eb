"""JupyterHub for a class. See docs/hosting.md in coursekit's repository."""

import os
import sys
from pathlib import Path
from typing import Any

from tornado.web import HTTPError

c = get_config()  # type: ignore[name-defined]  # noqa: F821

c.JupyterHub.bind_url = "http://127.0.0.1:8000"  # put a web server with HTTPS in front of it

# Only the listed students get in. The hub would otherwise admit anyone who has ever logged in.
_LIST = Path(__file__).with_name("students.txt")
c.Authenticator.allowed_users = set(os.environ.get("STUDENTS", "").split())
c.Authenticator.allowed_users |= set(_LIST.read_text(encoding="utf-8-sig").split() if _LIST.exists() else [])
c.Authenticator.allow_existing_users = False


def _still_listed(spawner: Any) -> None:
    """A browser that logged in before a student was taken off the list would otherwise still get in."""
    if not (spawner.user.admin or spawner.user.name in spawner.authenticator.allowed_users):
        refusal: Any = HTTPError(403)
        refusal.jupyterhub_message = "You are no longer on the class list. Your work is kept."
        raise refusal


c.Spawner.pre_spawn_hook = _still_listed

# A student's folder is brought up to date as their server starts. If that fails, it starts all the same.
_LAUNCH = """timeout 120 "$0" -P -m coursekit update course ${COURSE:+--from "$COURSE"}
exec "$0" -P -m jupyterhub.singleuser "$@" """  # -P: a student's random.py is not Python's
c.Spawner.cmd = ["/bin/sh", "-c", _LAUNCH, sys.executable]
c.Spawner.default_url = "/lab/tree/course/start.ipynb"
c.Spawner.http_timeout = c.Spawner.start_timeout = 300  # a whole class logs in at once
c.JupyterHub.shutdown_on_logout = True  # so that the next login updates it

# Every kernel would otherwise start a BLAS thread for each core, and they would fight.
c.Spawner.environment = {f"{library}_NUM_THREADS": "1" for library in ("OPENBLAS", "OMP", "MKL")}
if course := os.environ.get("COURSE"):  # a zip or a git address, which each student must be able to read
    if Path(course, "homework").is_dir():
        sys.exit(f"Students could read the masters in {course}. Name the zip from `coursekit publish --zip`.")
    c.Spawner.environment["COURSE"] = os.path.abspath(course) if os.path.exists(course) else course

# Give the memory back after an idle hour, even if a tab has been left open.
c.Spawner.args = [
    "--MappingKernelManager.cull_idle_timeout=3600",
    "--MappingKernelManager.cull_connected=True",
    "--ServerApp.shutdown_no_activity_timeout=3600",
]
