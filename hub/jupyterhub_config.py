"""JupyterHub for a class. See docs/hosting.md."""

import os
import sys

c = get_config()  # type: ignore[name-defined]  # noqa: F821

c.JupyterHub.bind_url = "http://127.0.0.1:8000"  # put a web server with HTTPS in front of it
c.Authenticator.allowed_users = set(os.environ["STUDENTS"].split())

# Each student gets their own copies on the first login, which are never overwritten.
_LAUNCH = """import os, sys
from pathlib import Path
from coursekit.teaching._start import lay_out
lay_out(Path("course"))
os.execv(sys.executable, [sys.executable, "-P", "-m", "jupyterhub.singleuser", *sys.argv[1:]])"""
c.Spawner.cmd = [sys.executable, "-P", "-c", _LAUNCH]  # -P: a student's random.py is not Python's
c.Spawner.default_url = "/lab/tree/course/start.ipynb"
c.Spawner.http_timeout = c.Spawner.start_timeout = 300  # a whole class logs in at once

# Every kernel would otherwise start a BLAS thread for each core, and they would fight.
c.Spawner.environment = {f"{library}_NUM_THREADS": "1" for library in ("OPENBLAS", "OMP", "MKL")}
# A closed tab leaves its kernel running. Give the memory back after an idle hour.
c.Spawner.args = [
    "--MappingKernelManager.cull_idle_timeout=3600",
    "--ServerApp.shutdown_no_activity_timeout=3600",
]
