"""How IPython is made to hand each answer cell to its lesson, in place of running it."""

import builtins
import re
import sys
from collections.abc import Callable
from typing import Any

from .parts import Exercise, Parts
from .seal import MARKER


def shell() -> Any:
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


class Hook:
    """`answered` gets an exercise and its cell's code, and `ran` the id, code and value of a chapter's."""

    has_side_effects = True  # so that IPython leaves it out when it only asks whether a line is complete

    def __init__(
        self, parts: Parts, answered: Callable[[Exercise, str], Any], ran: Callable[[str, str, Any], None]
    ) -> None:
        self.parts, self.answered, self.ran, self.shell = parts, answered, ran, shell()
        self._pending: tuple[Exercise, str] | None = None
        self._inside = False
        if earlier := vars(builtins).get("_coursekit_hook"):
            earlier.remove()
        vars(builtins)["_coursekit_hook"] = self  # there, no %reset or assignment of the student's reaches it
        self.shell.input_transformers_cleanup.insert(0, self)
        self.shell.events.register("post_run_cell", self._after)

    def remove(self) -> None:
        self.shell.input_transformers_cleanup.remove(self)
        self.shell.events.unregister("post_run_cell", self._after)

    def _request(self) -> tuple[str, str | None]:
        """The id of the running cell, if the host sends the notebook's own, and its code."""
        message = getattr(self.shell, "parent_header", None) or {}
        id = message.get("metadata", {}).get("cellId") or ""
        return "" if ":" in id else id, message.get("content", {}).get("code")

    def _exercise(self, id: str, code: str) -> Exercise | None:
        """A cell is known by its id or its first line, or else, in a host with no ids, by what it sets."""
        marker = MARKER.search(code)
        for fits in (
            lambda exercise: exercise.id == id,
            lambda exercise: marker and marker[1] == exercise.number,
            lambda exercise: (
                not id and any(re.search(rf"^(def {n}\b|{n} *=)", code, re.M) for n in exercise.names)
            ),
        ):
            if found := next(filter(fits, self.parts.exercises), None):
                return found
        return None

    def __call__(self, lines: list[str]) -> list[str]:
        (id, sent), code = self._request(), "".join(lines)
        is_whole_cell = not self._inside and (sent is None or sent.strip() == code.strip())
        is_chapters = id in self.parts.code or code.strip() in self.parts.code.values()
        if is_whole_cell and not is_chapters and (exercise := self._exercise(id, code)):
            self._pending = exercise, code
            return ["_coursekit_hook.answer()\n"]
        return lines

    def answer(self) -> None:
        from IPython.display import display

        assert self._pending
        (exercise, code), self._inside = self._pending, True
        try:
            try:
                plain = self.shell.transform_cell(code)  # for magic commands and pasted prompts
            except Exception:  # running it will say what is wrong, and where
                plain = code
            display(self.answered(exercise, plain))
        finally:
            self._inside = False

    def _after(self, result: Any) -> None:
        if result is None or not result.success:
            return
        id, code = self._request()[0], result.info.raw_cell.strip()
        same = (each for each, source in self.parts.code.items() if source.strip() == code)
        if found := id if id in self.parts.code else next(same, None):
            self.ran(found, code, result.result)
