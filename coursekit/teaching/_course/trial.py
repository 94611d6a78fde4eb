"""Inside a chapter's kernel: answer each exercise with its solution, and try each widget's settings."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .._check import brief
from .._lesson.attempt import run
from .._lesson.book import Book
from .._lesson.parts import Exercise, Prediction
from .._lesson.tutor import Tutor, View


class _Frank(Tutor):
    """Tells the key, since the reader is its author."""

    def _judged(self, answers: dict[str, Any]) -> View:
        found = self.book.judge(self.exercise, answers, self.seed)
        both = found._compared and "it gives {}, and the key is {}".format(*map(brief, found._compared))
        return {"status": found.status, "message": both or found.message}


def _verdict(book: Book, exercise: Exercise, code: str) -> dict[str, str]:
    tutor = _Frank(book, exercise)
    tutor.entry = "editor"
    tutor.run(f"{exercise.stub}\n{code}", lambda value: None)
    return tutor.verdict


def _exercise(book: Book, exercise: Exercise) -> Iterator[tuple[str, str]]:
    if _verdict(book, exercise, "pass")["status"] == "right":
        yield exercise.id, "has the right answer in it. Put the ... back"
    if exercise.solved is None:
        yield exercise.first, "needs a solution that ends in a python block, which sets the answer"
    elif (verdict := _verdict(book, exercise, exercise.solved))["status"] != "right":
        why = verdict.get("error") or verdict["message"]
        yield exercise.first, f"has a solution that fails its check: {why.rstrip('.')}"


def _settings(book: Book) -> Iterator[tuple[str, str]]:
    """A setting is known by its widget, in case the text that suggests it is far away."""
    wanted = {id: [setting for _, setting in tries] for id, tries in book.parts.tries.items()}
    for card in (card for card in book.parts.cards.values() if isinstance(card, Prediction)):
        if card.setting and not card.widget:
            yield card.id, "gives a setting, but no widget follows it"
        wanted.setdefault(card.widget, []).append(card.setting)
    for id in (id for id in book.parts.widgets if any(wanted.get(id, []))):
        widget = run(book.parts.code[id], dict(book.namespace))
        for setting in filter(None, wanted[id]):
            try:
                widget.go_to(**setting)
            except (ValueError, TypeError, AttributeError) as error:
                words = ", ".join(f"{name}={value!r}" for name, value in setting.items())
                yield id, f"cannot take the setting {words}, which the text gives: {str(error).rstrip('.')}"


def faults(seal: str, namespace: dict[str, Any]) -> list[tuple[str, str]]:
    book = Book(seal, namespace, Path.cwd())
    return [*(fault for each in book.parts.exercises for fault in _exercise(book, each)), *_settings(book)]
