"""The Jupyter server extension. What it does to a saved notebook is in widgets/test_browser.py."""

import os
import shutil
import subprocess
import sys
from unittest.mock import Mock

import _coursekit_server
from jupyter_server.extension.config import ExtensionConfigManager

from tests import TOP

CLASS = "kernel_websocket_connection_class"


def test_the_documented_command_switches_it_off(tmp_path):
    folder = shutil.copytree(TOP / "coursekit" / "_site" / "etc", tmp_path / "etc")  # as it is installed
    settings = ExtensionConfigManager(read_config_path=[str(folder)])
    assert settings.enabled("_coursekit_server")
    command = "jupyter server extension disable _coursekit_server"
    assert command in (TOP / "docs" / "using.md").read_text(encoding="utf-8")
    environment = os.environ | {"JUPYTER_CONFIG_DIR": str(folder)}
    subprocess.run([sys.executable, "-m", *command.split(), "--user"], env=environment, check=True)
    assert not settings.enabled("_coursekit_server")


def loaded(settings):
    server = Mock(web_app=Mock(settings=settings))
    _coursekit_server._load_jupyter_server_extension(server)
    server.contents_manager.register_pre_save_hook.assert_called_once()
    return settings


def test_it_does_without_the_websocket_class_or_its_handler():
    class Connection:
        def connect(self):
            return "connected"

    assert CLASS not in loaded({})
    connection = loaded({CLASS: Connection})[CLASS]()
    assert connection.connect() == "connected"
    connection.websocket_handler = Mock()
    connection.connect()
    connection.websocket_handler.set_nodelay.assert_called_once_with(True)
