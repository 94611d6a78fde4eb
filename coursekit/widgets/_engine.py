"""The one widget class. The browser sets a trait, Python draws panels, and a trait carries them back."""

import json
from base64 import b64encode
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import anywidget
import traitlets

from ..charts._panels import COLORS, Panel
from ..charts._rerun import cell_id, replaces
from ..charts._sketch import sketch
from ._controls import Button, Control, Slider
from ._frame import View, pack, with_ghosts

if TYPE_CHECKING:
    from ..charts._figure import Still


def _front(*names: str) -> str:
    return "\n".join((Path(__file__).parent / "_front" / name).read_text(encoding="utf-8") for name in names)


class _Setting(traitlets.TraitType):
    """The trait behind a control."""

    def __init__(self, control: Control, name: str) -> None:
        super().__init__(control._accept(control.value, name))
        self._control = control

    def validate(self, _: Any, value: Any) -> Any:
        return self._control._accept(value, str(self.name))


class Widget(anywidget.AnyWidget):
    """A live picture. `draw` takes the controls' values by name, and returns a `Panel` or a `View`.

    Each control is a trait: `w.phi = 0.9` moves its slider, and `ipywidgets.link` ties two together.
    `w.pinned = True` keeps the present curves as a ghost, and `w.error` says why a drawing failed.

    >>> from coursekit.charts import Panel, line
    >>> w = Widget(lambda slope: Panel("A line", line([0, slope])), slope=Slider(1.0, -2, 2))
    >>> w.slope = 0.5
    >>> len(w.figure().axes)
    1
    """

    _esm = f"const COLORS = {json.dumps(COLORS)};\n" + _front(
        "text.js", "axes.js", "marks.js", "panel.js", "controls.js", "widget.js"
    )
    _css = _front("widget.css")
    _in_print = False  # for a handout or a report, the still is drawn like the figures around it
    _specs: Any = traitlets.List().tag(sync=True)
    _frame: Any = traitlets.Dict().tag(sync=True)
    _suggested: Any = traitlets.List().tag(sync=True)
    pinned = traitlets.Bool(False).tag(sync=True)
    error = traitlets.Unicode().tag(sync=True)

    def __init__(self, draw: Callable[..., Any], /, **controls: Control) -> None:
        if not callable(draw):
            raise ValueError("A Widget takes the function that draws it, and then its controls by name.")
        for name, control in controls.items():
            if not isinstance(control, Control):
                raise ValueError(f"{name} must be a control, as in {name}=Slider(0.5, -1, 1).")
            if hasattr(Widget, name) or name.startswith("_"):
                raise ValueError(f"A widget uses the name {name} itself. Give that control another.")
            if isinstance(control, Button) and (unknown := set(control.resets) - set(controls)):
                raise ValueError(f"{name} resets {unknown.pop()}, but no control has that name.")
        specs = [control._spec(name) for name, control in controls.items()]
        self._draw, self._controls = draw, controls
        self._settings = {spec["name"]: spec["value"] for spec in specs}
        self._view, self._count, self._from_browser = self._drawn(), 0, False
        self._ghost: tuple[View, str] | None = None
        # Like anywidget, add the traits before the widget opens, so that the browser gets them all at once.
        # An echo of each move back to the browser would only hold up the picture.
        tags = {"sync": True, "echo_update": False}
        self.add_traits(**{name: _Setting(c, name).tag(**tags) for name, c in controls.items()})
        super().__init__(_specs=specs, _frame=self._packed())
        self.observe(self._redraw, [*controls, "pinned"])
        self._cells = {cell_id()}  # where it was made, and where it is shown
        for old in replaces(self):
            if cell_id() and isinstance(old, Widget) and old._cells == self._cells:
                old._hang_up()

    def _hang_up(self) -> None:
        """Close the line to the browser. Showing the widget opens it again."""
        self.layout.close()
        self.close()
        self.__dict__.pop("_repr_mimebundle_", None)  # which `close` has blanked

    def _drawn(self) -> View:
        drawn = self._draw(**self._settings)
        view = (
            drawn if isinstance(drawn, View) else View(*drawn if isinstance(drawn, list | tuple) else [drawn])
        )
        for name in (name for panel in view.panels for name in panel.drag or ()):
            if not isinstance(self._controls.get(name), Slider):
                raise ValueError(f"A panel drags {name}, but no Slider has that name.")
        return view

    def _shown(self) -> View:
        return with_ghosts(self._view, self._ghost[0]) if self._ghost else self._view

    def _packed(self) -> dict[str, Any]:
        self._count += 1  # so that the browser hears an answer even when the picture is the same
        return pack(self._shown()) | {"count": self._count, "pinned": self._ghost[1] if self._ghost else ""}

    def _described(self) -> str:
        shown = (spec for spec in self._specs if spec["kind"] != "Button")
        return ", ".join(f"{spec['label']} = {self._settings[spec['name']]}" for spec in shown)

    def set_state(self, sync_data: dict[str, Any]) -> None:
        """Take the browser's settings. A failure is then shown in the widget, since no cell is running."""
        self._from_browser = True
        try:
            super().set_state(sync_data)
        finally:
            self._from_browser = False

    def _redraw(self, _: Any) -> None:
        settings = {name: getattr(self, name) for name in self._controls}
        if settings == self._settings and self.pinned == bool(self._ghost):
            return  # controls that move together are drawn once
        self._ghost = (self._ghost or (self._view, self._described())) if self.pinned else None
        moved, self._settings = settings != self._settings, settings
        with self.hold_sync():
            try:
                if moved:
                    self._view, self.error = self._drawn(), ""
            except Exception as error:
                self.error = (
                    str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
                )
                if not self._from_browser:
                    raise
            finally:
                self._frame = self._packed()

    def _whole(self, changes: dict[str, Any]) -> dict[str, Any]:
        """The opening setting with these changes. The present shocks stay, unless they are named."""
        if unknown := set(changes) - set(self._controls):
            raise ValueError(f"This widget has no control called {unknown.pop()}.")
        opening = {spec["name"]: spec["value"] for spec in self._specs if spec["kind"] != "Button"}
        return opening | {name: self._controls[name]._accept(value, name) for name, value in changes.items()}

    def go_to(self, **changes: Any) -> None:
        """Set these controls, and put the others back as they opened."""
        with self.hold_sync(), self.hold_trait_notifications():
            for name, value in self._whole(changes).items():
                setattr(self, name, value)

    def suggest(self, steps: Iterable[tuple[str, dict[str, Any]]]) -> None:
        """Add a button for each pair of a label and some changes, which does what `go_to` would."""
        self._suggested = [
            {"step": str(step), "named": list(changes), "values": self._whole(changes)}
            for step, changes in steps
        ]

    @property
    def meaning(self) -> str:
        """The sentence that says what the present picture means."""
        return self._view.meaning

    def figure(self) -> "Still":
        """The present picture as a matplotlib figure."""
        from ..charts._still import still  # matplotlib is slow to import

        return still(*self._picture())

    def _picture(self) -> tuple[Sequence[Panel], list[str]]:
        view = self._shown()
        return view.panels, [view.model, view.meaning, f"Pinned: {self._ghost[1]}" if self._ghost else ""]

    def __repr__(self) -> str:
        return f"Widget({', '.join(f'{name}={value!r}' for name, value in self._settings.items())})"

    def _repr_mimebundle_(self, **_: Any) -> Any:
        """The live widget, and its still for wherever no kernel runs. Colab needs the live one's metadata."""
        self.layout.open()
        self.open()
        self._cells.add(cell_id())
        live, found = super()._repr_mimebundle_() or ({}, {})
        if self._in_print:
            picture, size = self.figure()._repr_mimebundle_()
        else:
            picture = {"image/png": b64encode(sketch(*self._picture())).decode()}
            size = {"image/png": {"width": 864}}
        return live | picture, found | size
