"""The widget in which an exercise, a prediction or the start page is shown. It knows only what it shows."""

import html
from pathlib import Path
from typing import Any, Protocol

import anywidget
import traitlets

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
        self._subject = subject
        super().__init__(_view=self._seen(""))
        self.observe(self._serve, "_request")

    def _seen(self, request: str) -> dict[str, Any]:
        view: dict[str, Any] = self._subject.view() | {"request": request}
        if verdict := view.get("verdict"):
            view["verdict"] = {"headline": _HEADLINES.get(verdict["status"], "✗ Not so.")} | verdict
        return view

    def _serve(self, change: Any) -> None:
        try:
            self._subject = self._subject.act(change.new["action"], change.new["typed"])
            self._view = self._seen(change.new["id"])
        except Exception as error:  # no cell is running, so it would go unseen
            self._view = self._view | {"request": change.new["id"], "trouble": f"That failed: {error}"}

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
