"""Where a course comes from, and what its settings may say."""

import os
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from coursekit import _version
from tests import TOP
from tests.helpers.courses import cells, command, commit, edit, everything, git, list_chapters
from tests.helpers.homework import zipped


def got(folder):
    return {name: content for name, content in everything(folder).items() if name != ".coursekit/course.json"}


def test_a_zip_with_folders_round_it_gives_what_the_folder_gives(mine, yours, tmp_path):
    files = {f"download/mine/{name}": content for name, content in everything(mine).items()}
    (tmp_path / "all.zip").write_bytes(zipped(files | {"__MACOSX/course.toml": ""}))
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        sources = tmp_path / "all.zip", f"http://127.0.0.1:{server.server_port}/all.zip"
        for i, source in enumerate(sources):
            assert command("update", tmp_path / str(i), "--from", source) == 0
            assert got(tmp_path / str(i)) == got(yours)


def test_git_brings_what_is_committed_on_the_branch_and_follows_no_link(mine, yours, tmp_path):
    (tmp_path / "private.txt").write_text("the student's diary")
    os.symlink(tmp_path / "private.txt", mine / "data" / "link.txt")
    commit(mine)
    git(mine, "branch", "autumn")
    folder = tmp_path / "by git"
    assert command("update", folder, "--from", mine.as_uri()) == 0
    files = got(folder)
    assert b"diary" not in files.pop("data/link.txt") and files == got(yours)
    edit(mine / "01-tiny.ipynb", title="# Tidy")
    for title, step in ("# Tiny", lambda: None), ("# Tidy", lambda: commit(mine)):
        step()
        assert command("update", folder) == 0 and cells(folder / "01-tiny.ipynb")["title"].source == title
    assert command("update", folder, "--from", f"git+{mine.as_uri()}#autumn") == 0
    assert cells(folder / "01-tiny.ipynb")["title"].source == "# Tiny"


@pytest.mark.parametrize(
    "name", ["../outside.txt", "data/../../outside.txt", "..\\outside.txt", "{top}/outside.txt"]
)
def test_a_zip_cannot_write_outside_its_folder(mine, tmp_path, name):
    (tmp_path / "bad.zip").write_bytes(zipped(everything(mine) | {name.format(top=tmp_path): "x"}))
    with pytest.raises(SystemExit, match="outside your folder"):
        command("update", tmp_path / "yours", "--from", tmp_path / "bad.zip")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bad.zip", "mine"]


def test_a_source_that_is_no_course_is_explained_and_leaves_no_folder(mine, tmp_path):
    (tmp_path / "photos.zip").write_bytes(zipped({"holiday.jpg": "x"}))
    for source, words in {
        tmp_path / "nowhere": "no folder or zip at",
        mine / "data": "holds no course.toml",
        mine / "data" / "sales.csv": "not a zip",
        tmp_path / "photos.zip": "holds no course.toml",
        (tmp_path / "nowhere").as_uri(): "cannot be fetched from file:",
    }.items():
        with pytest.raises(SystemExit, match=words):
            command("update", tmp_path / "yours", "--from", source)
    assert not (tmp_path / "yours").exists()


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ('chapters = ["01-tiny" "more"]', "missing quote or comma"),
        ('titel = "A"\nchapters = ["more"]', "no setting called titel. It has title"),
        ('title = 5\nchapters = ["more"]', "words in quotes"),
        ('chapters = "more"', "must list the chapters"),
        ("chapters = []", "must list the chapters"),
        ('chapters = ["more", "more.ipynb"]', "lists more twice"),
        ('chapters = ["../mine/more"]', "a notebook beside that file"),
        ('chapters = ["homework/more-homework"]', "a notebook beside that file"),
        ('chapters = ["start"]', "other than start"),
        ('chapters = ["mroe"]', "None of the chapters"),
        ("format = 2\nparts = []", "later release"),
    ],
)
def test_a_slip_in_the_settings_is_explained(mine, tmp_path, settings, words):
    (mine / "course.toml").write_text(settings)
    with pytest.raises(SystemExit, match=words):
        command("update", tmp_path / "yours", "--from", mine)


def test_a_student_is_told_of_a_missing_chapter_and_of_a_later_coursekit(mine, yours, capsys):
    list_chapters(mine, "01-tiny", "more", "lats")
    (mine / "binder").mkdir()
    zipfile.ZipFile(mine / "binder" / "timeseries_coursekit-9.0-py3-none-any.whl", "w").close()
    assert command("update", yours) == 0
    assert "lists lats, but" in (report := capsys.readouterr().out) and "uses coursekit 9.0" in report


def test_the_version_moves_with_each_commit_and_survives_an_archive(tmp_path, monkeypatch, capsys):
    with pytest.raises(SystemExit):
        command("--version")
    assert capsys.readouterr().out == f"coursekit {_version.version()}\n" and not _version.is_newer("0.1.0")
    (tmp_path / "coursekit").mkdir()
    for name in ".gitattributes", "coursekit/_version.py":
        (tmp_path / name).write_bytes((TOP / name).read_bytes())
    monkeypatch.setattr(_version, "_TOP", tmp_path)
    for time, version in ("09:05", "0.2.20270102.905"), ("10:00", "0.2.20270102.1000"):
        monkeypatch.setenv("GIT_COMMITTER_DATE", f"2027-01-02T{time}:00Z")
        (tmp_path / "file").write_text(time)
        commit(tmp_path)
        assert _version.of_source() == version
    git(tmp_path, "archive", "--output=source.zip", "HEAD")
    with zipfile.ZipFile(tmp_path / "source.zip") as archive:
        exec(archive.read("coursekit/_version.py"), names := {"__file__": str(tmp_path / "a" / "b" / "c.py")})
    assert names["of_source"]() == version
