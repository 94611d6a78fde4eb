"""One prediction: its options, and what is said of the one that is chosen."""

from collections.abc import Callable
from typing import Any

from .book import Book
from .markup import rendered
from .parts import Prediction
from .progress import now


class Poll:
    """A student's first choice is kept. In a lecture `room`, the card asks the question and keeps nothing."""

    def __init__(self, book: Book, prediction: Prediction, settle: Callable[[], None], room: bool) -> None:
        self.book, self.prediction, self.settle, self.room = book, prediction, settle, room
        self.key = f"{book.name}/{prediction.id}"
        self._words = [option.words for option in prediction.options]
        self.shown = self._first()

    def _first(self) -> int | None:
        choice = None if self.room else self.book.progress.get(self.key).get("choice")
        return self._words.index(choice) if choice in self._words else None

    def act(self, action: str, typed: list[str]) -> "Poll":
        if action == "see":
            self.settle()
        elif action == "choose":
            self.shown = int(typed[0])
            if not self.room and self._first() is None:
                self.book.progress.update(self.key, choice=self._words[self.shown], when=now())
        return self

    def view(self) -> dict[str, Any]:
        view = {
            "kind": "prediction",
            "name": self.key,
            "label": "Your prediction",
            "question": rendered(self.prediction.prompt) if self.room else "",
            "options": [rendered(words) for words in self._words],
            "trouble": self.book.progress.trouble,
        }
        if self.shown is None:
            return view
        option = self.prediction.options[self.shown]
        verdict = {"status": "right" if option.right else "other", "html": rendered(option.why)}
        see = bool(self.prediction.setting) and not self.room
        return view | {"shown": self.shown, "first": self._first(), "verdict": verdict, "see": see}
