import shutil

import pytest

from tests.helpers.courses import command, course


@pytest.fixture(scope="session")
def small_course(tmp_path_factory):
    return course(tmp_path_factory.mktemp("small"))


@pytest.fixture
def mine(small_course, tmp_path):
    """The instructor's folder."""
    return shutil.copytree(small_course, tmp_path / "mine")


@pytest.fixture
def yours(mine, tmp_path, capsys):
    """A student's."""
    assert command("update", tmp_path / "yours", "--from", mine) == 0
    capsys.readouterr()
    return tmp_path / "yours"
