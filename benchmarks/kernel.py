"""A Jupyter kernel with no browser."""

from collections.abc import Iterator
from contextlib import contextmanager
from subprocess import DEVNULL
from typing import Any

import psutil
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager


class Kernel:
    def __init__(self, manager: Any) -> None:
        self.client, self.process = manager.client(), psutil.Process(manager.provisioner.pid)
        self.client.start_channels()
        self.client.wait_for_ready(120)

    def run(self, code: str, cell: str | None = None) -> list[dict[str, Any]]:
        """Run code as JupyterLab runs the cell with this id. Gives the messages, but not the widgets'."""
        request = self.client.session.msg("execute_request", {"code": code, "silent": False})
        request["metadata"] = {"cellId": cell} if cell else {}
        self.client.shell_channel.send(request)
        heard: list[dict[str, Any]] = []
        while True:
            message = self.client.get_iopub_msg(timeout=300)
            if message["msg_type"] == "error":
                raise RuntimeError(f"{code}\n{message['content']['evalue']}")
            ours = message["parent_header"].get("msg_id") == request["header"]["msg_id"]
            if ours and message["content"].get("execution_state") == "idle":
                return heard
            if message["msg_type"] != "comm_msg":
                heard.append(message)

    def printed(self, expression: str) -> str:
        streams = (m for m in self.run(f"print({expression})") if m["msg_type"] == "stream")
        return "".join(message["content"]["text"] for message in streams).strip()

    def megabytes(self) -> float:
        return float(self.process.memory_info().rss / 1e6)


@contextmanager
def started() -> Iterator[Kernel]:
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))  # a kernel of this Python
    manager.start_kernel(stderr=DEVNULL)
    try:
        yield (kernel := Kernel(manager))
        kernel.client.stop_channels()
    finally:
        manager.shutdown_kernel(now=True)
