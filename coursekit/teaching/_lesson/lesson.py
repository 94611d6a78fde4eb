"""What the students' copy of a chapter calls."""

import os
import sys
from contextlib import redirect_stdout, suppress
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

from ...core.plumbing._inputs import shown
from . import hook
from .attempt import Capped
from .book import Book
from .names import in_marimo
from .parts import Exercise, Prediction
from .predict import Poll
from .tutor import Tutor


def _forget_modules(folder: Path, namespace: dict[str, Any]) -> None:
    """Those beside the chapter are then imported afresh, in case an update has changed them."""
    if namespace.get("lesson"):  # it has run before
        for name in (path.stem for path in folder.glob("*.py")):
            if getattr(sys.modules.get(name), "__file__", None) == str(folder / f"{name}.py"):
                del sys.modules[name]


class Lesson:
    """The exercises and predictions of one notebook. `coursekit start` writes the cells that use it.

    `seal` holds the keys, and `namespace` is the notebook's `globals()`. From then on, running an answer
    checks it. With `room=True`, as on slides, a prediction is a question for the room.

    >>> Lesson("2:", {})
    Traceback (most recent call last):
    ValueError: This notebook is from a later release of coursekit. Install that release.
    """

    def __init__(self, seal: str, namespace: dict[str, Any], room: bool = False) -> None:
        if not isinstance(namespace, dict):
            raise ValueError("A Lesson takes its seal, and then globals().")
        self._book, self._room = Book(seal, namespace, Path.cwd()), room is True
        if self._room:  # a lecture leaves no record
            self._book.parts.exercises.clear()
        if in_marimo() and self._book.place.is_dir():  # it starts every notebook in the top folder
            os.chdir(self._book.place)
        _forget_modules(self._book.place, namespace)
        self._tutors: dict[str, Tutor] = {}
        self._cards: dict[str, Any] = {}
        self._widgets: WeakValueDictionary[str, Any] = WeakValueDictionary()
        if (shell := hook.shell()) and shell.user_ns is namespace:
            hook.Hook(self._book.parts, self._answered, self._ran)

    def __repr__(self) -> str:
        return f"Lesson({self._book.title!r})"

    def _card(self, id: str, subject: Tutor | Poll) -> Any:
        """A new card takes the place of the last, so that no old verdict stays on the page."""
        from .card import Card  # a script need not wait for Jupyter

        if old := self._cards.get(id):
            old.hang_up()
        self._cards[id] = Card(subject)
        return self._cards[id]

    def _tutor(self, exercise: Exercise) -> Tutor:
        return self._tutors.setdefault(exercise.id, Tutor(self._book, exercise))

    def _answered(self, exercise: Exercise, code: str) -> Any:
        from IPython.display import display

        tutor = self._tutor(exercise)
        tutor.entry = ""
        with redirect_stdout(Capped(sys.stdout)):
            tutor.run(code, display)
        return self._card(exercise.id, tutor)

    def _ran(self, id: str, code: str, value: Any) -> None:
        self._book.ran(code)
        self.widget(id, value)

    def _settle(self, prediction: Prediction) -> None:
        if (widget := self._widgets.get(prediction.widget)) is None:
            raise ValueError("the widget is not running. Run its cell first.")
        widget.go_to(**prediction.setting)

    def card(self, id: str) -> Any:
        """The card of the prediction or exercise in the cell with this id. An exercise is answered in it."""
        if not (part := self._book.parts.cards.get(str(id))):
            raise ValueError(f"{self._book.title} has no exercise or prediction with the id {id!r}.")
        if isinstance(part, Prediction):
            return self._card(id, Poll(self._book, part, lambda: self._settle(part), self._room))
        self._tutor(part).open()
        return self._card(id, self._tutor(part))

    def widget(self, id: str, widget: Any) -> Any:
        """The widget of the cell with this id, with a button for each setting that the text suggests."""
        if hasattr(type(widget), "suggest"):
            self._widgets[id] = widget
            with suppress(ValueError):  # the student has put another widget or other data in the cell
                widget.suggest(self._book.parts.tries.get(id, []))
        return widget


def _folder(folder: str | Path) -> Path:
    if not isinstance(folder, str | Path) or not Path(folder).is_dir():
        raise ValueError(f"folder must name the folder of your chapters, but it is {shown(folder)}.")
    return Path(folder).resolve()


def start_page(folder: str | Path = ".") -> Any:
    """How each chapter in the folder stands, where to go on, and buttons to download and restore the work.

    >>> start_page()
    Your progress: run the notebook to use this card.
    """
    from .home import Home

    return Home(_folder(folder))


def review(folder: str | Path = ".") -> None:
    """Show again what was missed in any chapter or practice in the folder. Homework gets new numbers.

    >>> review()  # doctest: +ELLIPSIS
    <...>
    """
    from IPython.display import HTML, display

    from . import home

    marimo = sys.modules["marimo"] if in_marimo() else None
    show, text = (marimo.output.append, marimo.Html) if marimo else (display, HTML)
    for thing in home.review(_folder(folder)):
        show(text(thing) if isinstance(thing, str) else thing)
