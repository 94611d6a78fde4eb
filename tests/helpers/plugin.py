"""Settings for the whole test run, the notebooks included."""

import os
from pathlib import Path

import pytest

os.environ["PYTHONSTARTUP"] = str(Path(__file__).parent / "strict_kernel.py")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests run side by side, a core each


@pytest.hookimpl(tryfirst=True)
def pytest_xdist_auto_num_workers():
    """The cores that this process may use. xdist would count the host's, and two threads of a core as one."""
    return min(8, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A notebook's cells need one worker, and the tests of the chapters' text share one run of each."""
    for item in items:
        if item.path.suffix == ".ipynb":
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
            if item.path.parent.name == "homework":
                item.add_marker(pytest.mark.slow)
        elif item.path.parent.name == "chapters" and item.path.stem != "test_masters":
            item.add_marker(pytest.mark.xdist_group("chapters"))


def pytest_sessionfinish(session):
    """In CI nothing may be skipped."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nA skipped test is a failure in CI.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
