"""Binder's install steps in a clean environment, and the recipe for a class on a real hub."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import time
import tomllib
from types import SimpleNamespace

import pytest
import yaml
from playwright.sync_api import expect
from traitlets.config import Config

from benchmarks import hub, lab
from coursekit.teaching._course.copies import is_master
from tests import TOP
from tests.helpers.browsing import drag_a_slider
from tests.helpers.courses import cells, command, commit, course, edit, git, list_chapters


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
@pytest.mark.xdist_group("binder")
def test_a_course_from_a_plain_install_builds_on_binder_with_no_master_and_is_corrected(binder, tmp_path):
    """It comes last, since the course's own wheel takes the place of the project's."""
    _, programs, env = binder
    mine, home = tmp_path / "mine", tmp_path / "home"

    def run(folder, *words):
        return subprocess.check_output(words, cwd=folder, env=os.environ | env, text=True)

    run(tmp_path, "coursekit", "new", "mine")
    list_chapters(mine, "07-garch", "00-python")
    assert "no fault" in run(mine, "coursekit", "check", "python") and list(mine.glob("homework/*.ipynb"))
    run(mine, "coursekit", "publish")
    commit(mine)
    git(tmp_path, "clone", mine.as_uri(), "home")
    run(home, "pip", "uninstall", "--yes", "timeseries-coursekit")
    run(home, "./binder/postBuild")
    run(home, "pip", "check")
    share = programs.parent
    assert list(share.glob("share/jupyter/labextensions/coursekit/static/*.js"))
    assert not [path for top in (home, share) for path in top.rglob("0*.ipynb") if is_master(path)]
    assert [path.stem for path in home.glob("course/homework/*")] == ["07-garch-homework"]

    edit(copy := home / "course" / "07-garch.ipynb", cell_000="# Mine")
    edit(mine / copy.name, cell_003="A correction.")
    commit(mine)
    assert "Updated 07-garch." in run(home, "coursekit", "update", "--from", mine.as_uri())
    assert [cells(copy)[id].source for id in ("cell-000", "cell-003")] == ["# Mine", "A correction."]


@pytest.mark.slow
def test_a_hub_serves_an_instructors_course_updates_it_at_login_and_shuts_out_who_has_left(
    tmp_path, browser, monkeypatch
):
    mine, source, copy = course(tmp_path / "mine"), tmp_path / "course.zip", tmp_path / "bo" / "course"
    with monkeypatch.context() as as_bo:
        as_bo.setenv("JUPYTER_DATA_DIR", str(tmp_path / "bo" / ".local" / "share" / "jupyter"))
        assert command("update", copy, "--from", mine) == 0
    edit(copy / "01-tiny.ipynb", a1="total = 12")
    (tmp_path / "bo" / "random.py").write_text("raise SystemExit('my exercise')")
    edit(mine / "01-tiny.ipynb", title="# Tidy")
    assert command("publish", mine, "--zip", source) == 0
    with hub.hub(tmp_path, ["ada", "bo"], COURSE=str(source)) as (site, server):
        pages = [hub.log_in(browser, site, name) for name in ("ada", "bo")]
        for page in pages:
            assert page.url.endswith("/course/start.ipynb")
            expect(page.get_by_role("link", name="Tidy", exact=True)).to_be_visible()
            hub.run_chapter(page, "01-tiny.ipynb")
        assert len(hub.move(pages, 2)) == 4
        kernels = [child for child in server.children(True) if "ipykernel_launcher" in child.cmdline()]
        assert [kernel.environ()["OPENBLAS_NUM_THREADS"] for kernel in kernels] == ["1", "1"]
        assert "--MappingKernelManager.cull_connected=True" in kernels[0].parent().cmdline()
    assert cells(copy / "01-tiny.ipynb")["a1"].source == "total = 12"

    with hub.hub(tmp_path, ["ada"]) as (site, server):
        while not (answer := pages[1].goto(f"{site}/hub/home")) or not answer.ok:
            time.sleep(0.5)
        pages[1].goto(f"{site}/hub/spawn")  # with the cookie that it still has
        expect(pages[1].get_by_text("no longer on the class list").first).to_be_visible()
        pages[1].context.clear_cookies()
        pages[1].goto(f"{site}/hub/login")
        pages[1].get_by_label("Username").fill("bo")
        pages[1].get_by_label("Password").fill("trial")
        pages[1].keyboard.press("Enter")
        expect(pages[1].get_by_text("Invalid username or password")).to_be_visible()
    for page in pages:
        page.context.close()


def test_the_hub_refuses_a_folder_that_has_masters(tmp_path, monkeypatch):
    monkeypatch.setenv("COURSE", str(course(tmp_path)))
    with pytest.raises(SystemExit, match="could read the masters"):
        runpy.run_path(str(hub.RECIPE), {"get_config": Config})


@pytest.mark.slow
def test_a_pod_on_kubernetes_updates_the_course_and_then_starts_the_server(tmp_path):
    """Its command, run here. docs/hosting.md says how to check the values by the chart's schema."""
    values = yaml.safe_load((TOP / "hub" / "kubernetes.yaml").read_text())
    (server := tmp_path / "jupyterhub-singleuser").write_text('#!/bin/sh\nls course; echo "$@"')
    server.chmod(0o755)
    path = os.pathsep.join([str(tmp_path), os.path.dirname(sys.executable), os.environ["PATH"]])
    env = os.environ | {"HOME": str(tmp_path), "PATH": path, "COURSE": str(course(tmp_path / "image"))}
    said = subprocess.check_output([*values["singleuser"]["cmd"], "--debug"], env=env, text=True)
    assert all(words in said for words in ("start.ipynb", "--debug --Mapping", "cull_connected=True"))
    exec(values["hub"]["extraConfig"]["still-listed"], {"c": (config := Config())})
    left = SimpleNamespace(
        user=SimpleNamespace(name="bo", admin=False), authenticator=Config(allowed_users={"ada"})
    )
    with pytest.raises(Exception, match="403"):
        config.Spawner.pre_spawn_hook(left)


def test_binder_pins_every_dependency():
    needed = tomllib.loads((TOP / "pyproject.toml").read_text())["project"]["dependencies"]
    pins = [line for line in (TOP / "binder" / "requirements.txt").read_text().splitlines() if line[0] != "#"]
    assert all(re.fullmatch(r"[\w.-]+==\S+", pin) for pin in pins)
    assert {name.split(">")[0] for name in needed} <= {pin.split("==")[0] for pin in pins}
