"""The widget in which an exercise, a prediction or the start page is shown. It knows only what it shows."""

import html
from pathlib import Path
from threading import Thread
from typing import Any, Protocol

import anywidget
import traitlets

from .attempt import stop

_HEADLINES = {
    "right": "✓ Right.",
    "wrong": "✗ Not yet.",
    "slip": "✗ Not checked.",
    "untried": "Not tried yet.",
}


def front(*names: str) -> str:
    return "\n".join((Path(__file__).parent / "front" / name).read_text(encoding="utf-8") for name in names)


class Subject(Protocol):
    def act(self, action: str, typed: list[str]) -> "Subject": ...

    def view(self) -> dict[str, Any]: ...


class Card(anywidget.AnyWidget):
    """The browser sets `_request`, the subject acts on it, and `_view` carries back what there is to see."""

    _esm = front("common.js", "card.js")
    _css = front("card.css")
    _view: Any = traitlets.Dict().tag(sync=True)
    _request: Any = traitlets.Dict().tag(sync=True, echo_update=False)

    def __init__(self, subject: Subject) -> None:
        self._subject, self._worker = subject, Thread()
        self._next = self._seen()
        super().__init__(_view=self._next)
        self.observe(self._serve, "_request")

    def _seen(self) -> dict[str, Any]:
        view: dict[str, Any] = self._subject.view()
        if verdict := view.get("verdict"):
            view["verdict"] = {"headline": _HEADLINES.get(verdict["status"], "✗ Not so.")} | verdict
        return view

    def _act(self, request: dict[str, Any]) -> None:
        try:
            self._subject = self._subject.act(request["action"], request["typed"])
            self._next = self._seen()
        except (Exception, KeyboardInterrupt) as error:  # no cell is running, so it would go unseen
            self._next = self._view | {"trouble": f"That failed: {error}", "running": False}

    def _serve(self, change: Any) -> None:
        """Code from the card's editor runs in a thread of its own, so that the card can hear Stop."""
        request, is_busy = change.new, self._worker.is_alive()
        if is_busy and request["action"] == "stop":
            stop(self._worker, KeyboardInterrupt)
        elif not is_busy and (request["action"], self._view.get("entry")) == ("check", "editor"):
            self._worker = Thread(target=self._act, args=[request], daemon=True)
            self._worker.start()
        elif not is_busy and request["action"] not in ("wait", "stop"):
            self._act(request)
        if self._worker.is_alive():
            self._worker.join(0.5)
        view = self._view | {"running": True} if self._worker.is_alive() else self._next
        self._view = view | {"request": request["id"]}

    def hang_up(self) -> None:
        self.layout.close()
        self.close()

    def _still(self) -> str:
        """For wherever no kernel runs. The verdict on a box is left out, since the box may yet change."""
        verdict = self._view.get("verdict") if self._view.get("entry") == "" else None
        if not verdict:
            return f"{self._view['label']}: run the notebook to use this card."
        words = [
            f"{verdict['headline']} {verdict['message']}",
            *map(verdict.get, ("line", "error", "remark")),
        ]
        return "\n".join(part.strip() for part in words if part)

    def __repr__(self) -> str:
        return self._still()

    def _ipython_display_(self, **_: Any) -> None:
        raise NotImplementedError  # which tells IPython to go on to the bundle, as ipywidgets 7 would not

    def _repr_mimebundle_(self, **_: Any) -> Any:
        data, metadata = super()._repr_mimebundle_() or ({}, {})
        still = f'<div class="ck-still" style="white-space:pre-wrap">{html.escape(self._still())}</div>'
        return data | {"text/plain": self._still(), "text/html": still}, metadata
