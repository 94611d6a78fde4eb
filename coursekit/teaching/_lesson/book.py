"""A chapter while it runs: its names, which answers may read and not change, and its keys."""

import ast
import builtins
import io
import re
from collections.abc import Iterable
from contextlib import AbstractContextManager, chdir, nullcontext
from pathlib import Path
from typing import Any

from .._check import Feedback
from .._prose import pictured
from .attempt import apart, printing_to, run
from .markup import rendered, shown
from .names import needed, parsed, reads, sets
from .parts import Exercise, Parts
from .progress import Progress
from .seal import opened

_SEED = re.compile(r"seed = \d+$")
_CHANGED = (
    "The check itself could not run ({}). If you changed one of the chapter's cells, undo that and run it "
    "again. Otherwise, look at whether your answer has the form that the question asks for."
)


def _execute(statements: list[ast.stmt], scope: dict[str, Any]) -> Any:
    """Gives the value of a lone expression."""
    match statements:
        case [ast.Expr(expression)]:
            return eval(compile(ast.Expression(expression), "<chapter>", "eval"), scope)
    return exec(compile(ast.Module(statements, []), "<chapter>", "exec"), scope)


class Book:
    def __init__(self, seal: str, namespace: dict[str, Any], folder: Path) -> None:
        held = opened(seal)
        self.seal, self.namespace, self.name, self.title = seal, namespace, held["name"], held["title"]
        self.is_practice = self.name.startswith("practice/")
        below = self.name.rpartition("/")[0]  # practice and electives have folders of their own
        self.folder = folder.parent if below and folder.name == below else folder
        self.place = self.folder / below  # where its files are
        self.parts = Parts([cell | {"source": pictured(cell, self.place)} for cell in held["cells"]])
        self.progress = Progress(self.folder)
        own = {"lesson"}.union(*map(sets, self.parts.code.values()))
        self.reserved, self._pythons = own | set(vars(builtins)), set(vars(builtins)) - own
        self._made: dict[str, Any] = {}  # by the chapter's own cells, whatever a student's cell did later

    def afresh(self, round: int) -> "Book":
        """A copy with nothing run. Each round of a homework draws other numbers."""
        return Book(self.seal, {"student_id": f"review {round}"} if self.is_practice else {}, self.folder)

    def at_home(self) -> AbstractContextManager[None]:
        """The review is not in the folder of a practice or an elective, whose code may read a file there."""
        return chdir(self.place) if self.place != self.folder and self.place.is_dir() else nullcontext()

    def ran(self, code: str) -> None:
        """Note the values that one of the chapter's cells has just made."""
        self._made |= {name: self.namespace[name] for name in sets(code) if name in self.namespace}

    def values(self) -> dict[str, Any]:
        """What an answer and its key see. The chapter's names and Python's are as those set them."""
        return {
            name: value for name, value in self.namespace.items() if name not in self._pythons
        } | self._made

    def altered(self, names: Iterable[str]) -> list[str]:
        """Those of the chapter's names that some other cell has set since."""
        return sorted(n for n in names if n in self._made and self.namespace.get(n) is not self._made[n])

    def provide(self, exercise: Exercise, names: Iterable[str]) -> None:
        """Set any of these names of the chapter's that are lacking, as Run All would have."""
        for cell in needed(exercise.above, names, self.namespace):
            statements = parsed(cell).body
            _execute(statements[: -1 if isinstance(statements[-1], ast.Expr) else None], self.namespace)

    def given(self, exercise: Exercise) -> tuple[str, str]:
        """For a question out of its notebook: the words that introduce its data, and the data, as HTML."""
        words, data, named = "", "", set(re.findall(r"`(\w+)", exercise.question))
        for cell in needed(exercise.above, exercise.needs | named, self.namespace):
            self.namespace |= printing_to(printed := io.StringIO())
            value = run(cell, self.namespace)
            if self.is_practice and "my." in cell:
                words += "".join(
                    rendered(self.parts.context[i]) for i, c in self.parts.code.items() if c == cell
                )
                data += rendered(f"```\n{printed.getvalue()}```") if printed.getvalue() else ""
                data += shown(value)
            elif not self.is_practice and named & sets(cell) - {"np", "pd", "ck"}:
                data += rendered(f"The chapter has run this:\n```\n{cell}\n```")
        return words, data

    def case(self, exercise: Exercise, seed: int, show: bool = False) -> tuple[dict[str, Any], str]:
        """The names that its `fresh` cell sets from this seed, and if asked, what that shows, as HTML."""
        if not exercise.fresh:
            return {}, ""
        self.provide(exercise, reads(exercise.fresh) - sets(exercise.fresh))
        scope = apart(self.values(), exercise.fresh, self.reserved) | printing_to(printed := io.StringIO())
        *statements, last = (
            each for each in parsed(exercise.fresh).body if not _SEED.match(ast.unparse(each))
        )
        _execute(statements, scope := scope | {"seed": seed})
        value = _execute([last], scope) if show or not isinstance(last, ast.Expr) else None
        text = rendered(f"```\n{printed.getvalue()}```") if printed.getvalue() else ""
        return {name: scope[name] for name in sets(exercise.fresh) if name in scope}, text + shown(value)

    def _scope(self, exercise: Exercise) -> dict[str, Any]:
        """What the key sees. The stub runs again, in case the student has changed what it gives."""
        self.provide(exercise, exercise.needs)
        scope = self.values()
        _execute(parsed(exercise.stub).body, scope)
        return scope

    def hint(self, exercise: Exercise, number: int, seed: int) -> str:
        hint = exercise.hints[number]
        if isinstance(hint, ast.Constant):
            return str(hint.value)
        with self.at_home():
            return str(_execute([ast.Expr(hint)], self._scope(exercise) | self.case(exercise, seed)[0]))

    def judge(self, exercise: Exercise, answers: dict[str, Any], seed: int = 0) -> Feedback:
        """The key's first complaint, or else its last word. No error in it is shown, as that could tell."""
        verdict = Feedback("right", "")
        try:
            scope = self._scope(exercise) | self.case(exercise, seed)[0] | answers
            for test in exercise.tests:
                found = _execute([test], scope)
                if isinstance(found, Feedback) and found.status != "plausible" and not (verdict := found):
                    break
        except AssertionError as error:
            what = getattr(error, "what", "")
            found = getattr(error, "feedback", Feedback("wrong", "Try again."))
            return Feedback(found.status, f"{what}: {found.message}" if what else found.message)
        except Exception as error:
            return Feedback("slip", _CHANGED.format(type(error).__name__))
        return verdict
