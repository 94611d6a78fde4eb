"""Binder's install steps in a clean environment, and the recipe for a class on a real hub."""

import os
import re
import shutil
import subprocess
import sys
import tomllib

import pytest
from playwright.sync_api import expect

from benchmarks import hub, lab
from tests import TOP
from tests.helpers.browsing import drag_a_slider


@pytest.fixture(scope="module")
def binder(tmp_path_factory):
    """As on Binder, the repository is the home folder."""
    place = tmp_path_factory.mktemp("binder")
    home = shutil.copytree(TOP, place / "home", ignore=shutil.ignore_patterns(".*", "course", "handouts"))
    subprocess.run([sys.executable, "-m", "venv", place / "env"], check=True)
    programs = place / "env" / "bin"
    env = {
        "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": "",
        "JUPYTERLAB_WORKSPACES_DIR": str(home / ".workspaces"),
        "JUPYTER_DATA_DIR": str(home / ".data"),  # the build and the server are one user
    }
    for step in "pip install -q -r binder/requirements.txt", "./binder/postBuild", "pip check":
        subprocess.run(step.split(), cwd=home, env=os.environ | env, check=True)
    return home, programs, env


def test_repo2docker_finds_every_step(tmp_path):
    shutil.copytree(TOP / "binder", tmp_path / "binder")
    command = [sys.executable, "-m", "repo2docker", "--no-build", tmp_path]
    recipe = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    for words in "py-3.11", '-r "binder/requirements.txt"', "RUN ./binder/postBuild", "/binder/start":
        assert words in recipe.replace("-2d", "-").replace("-2e", ".")


@pytest.mark.slow
@pytest.mark.xdist_group("binder")
def test_binder_lands_on_the_start_page_and_a_chapter_runs_itself_with_no_pop_up(binder, browser):
    home, programs, env = binder
    command = home / "binder" / "start", programs / "jupyter-lab", "--allow-root", f"--notebook-dir={home}"
    with lab.server(*command, env=env) as link:
        page = browser.new_page()
        page.set_default_timeout(120_000)
        page.goto(link)
        page.get_by_role("link", name="1. Basics").click()
        lab.finished(page, "01-basics.ipynb")
        drag_a_slider(page, lab.show(page, "ck.widgets.").locator(".ck-widget"))
        expect(page.locator(".jp-Dialog, .Toastify__toast")).to_have_count(0)
        page.close()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("extra", "command"),
    [
        ("slides", "present arma"),
        ("marimo", "start --marimo"),
        ("export", "export"),
        ("instructor", "homework release a --out b"),
    ],
)
@pytest.mark.xdist_group("binder")
def test_a_missing_extra_gets_one_line_with_its_command(binder, extra, command, tmp_path):
    _, programs, env = binder
    done = subprocess.run(
        [programs / "coursekit", *command.split()],
        cwd=tmp_path,
        env=os.environ | env,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and done.stderr.count("\n") == 1 and not list(tmp_path.iterdir())
    assert f'{programs / "python"} -m pip install "timeseries-coursekit[{extra}]"' in done.stderr


@pytest.mark.slow
def test_two_students_on_a_hub(tmp_path, browser):
    (mine := tmp_path / "bo" / "course" / "02-arma.ipynb").parent.mkdir(parents=True)
    mine.write_text("my work")
    (tmp_path / "bo" / "random.py").write_text("raise SystemExit('my exercise')")
    with hub.hub(tmp_path, ["ada", "bo"]) as (site, server):
        pages = [hub.log_in(browser, site, name) for name in ("ada", "bo")]
        for page, chapter in zip(pages, ["01-basics.ipynb", "07-garch.ipynb"], strict=True):
            assert page.url.endswith("/course/start.ipynb")
            hub.run_chapter(page, chapter)
        assert len(hub.move(pages, 2)) == 4
        kernels = [child for child in server.children(True) if "ipykernel_launcher" in child.cmdline()]
        assert [kernel.environ()["OPENBLAS_NUM_THREADS"] for kernel in kernels] == ["1", "1"]
    assert mine.read_text() == "my work"


def test_binder_pins_every_dependency():
    needed = tomllib.loads((TOP / "pyproject.toml").read_text())["project"]["dependencies"]
    pins = [line for line in (TOP / "binder" / "requirements.txt").read_text().splitlines() if line[0] != "#"]
    assert all(re.fullmatch(r"[\w.-]+==\S+", pin) for pin in pins)
    assert {name.split(">")[0] for name in needed} <= {pin.split("==")[0] for pin in pins}
