"""A Jupyter server extension for the course. Being outside the package, it does not load pandas."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from jupyter_core.paths import jupyter_data_dir

_VIEW, _STATE = (f"application/vnd.jupyter.widget-{part}+json" for part in ("view", "state"))
_HINT = "This picture was saved earlier. Run the notebook to bring it to life."


def _mark_as_saved(model: dict[str, Any], **_: Any) -> None:
    """Have each course widget in a file say that it needs running, and leave its still if it has no state.

    JupyterLab drops the state of widgets that have no kernel, and would next say "model not found".
    """
    if model.get("type") != "notebook" or not (notebook := model.get("content")):
        return
    saved = notebook.get("metadata", {}).get("widgets", {}).get(_STATE, {}).get("state", {})
    for outputs in (cell.get("outputs", []) for cell in notebook.get("cells", [])):
        for i, output in reversed(list(enumerate(outputs))):
            data = output.get("data", {})
            is_picture = "image/png" in data and "".join(data.get("text/plain", "")).startswith("Widget(")
            if _VIEW not in data or not (
                is_picture or 'class="ck-still"' in "".join(data.get("text/html", ""))
            ):
                continue
            if widget := saved.get(data[_VIEW]["model_id"]):
                widget["state"]["_saved"] = True
            else:
                del data[_VIEW]
                hint = {"text/markdown": f"*{_HINT}*", "text/plain": _HINT}
                if is_picture:
                    outputs.insert(i + 1, {"output_type": "display_data", "data": hint, "metadata": {}})


def _load_jupyter_server_extension(server: Any) -> None:
    server.contents_manager.register_pre_save_hook(_mark_as_saved)
    with suppress(OSError):  # by this the browser knows the notebooks that `coursekit start` has laid out
        secret = Path(jupyter_data_dir(), "coursekit_secret").read_text()
        server.web_app.settings.setdefault("page_config_data", {})["coursekitSecret"] = secret
    usual: Any = server.web_app.settings.get("kernel_websocket_connection_class")
    if usual is None:  # Jupyter does not promise this name, and a drag is only slower without it
        return

    class PromptConnection(usual):
        """Sends each message at once. TCP would otherwise hold every picture of a drag back for 40 ms."""

        def connect(self) -> Any:
            with suppress(AttributeError):
                self.websocket_handler.set_nodelay(True)
            return super().connect()

    server.web_app.settings["kernel_websocket_connection_class"] = PromptConnection
