"""The exercises, predictions and suggested settings in the cells of an instructor's notebook."""

import ast
import builtins
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from .names import blanks, parsed, reads, sets

Cell = dict[str, Any]
_Cell = TypeVar("_Cell", bound=Cell)
Setting = dict[str, Any]
OPTION = re.compile(r"^- \[([ xX])\] +(.*)((?:\n +\S.*)*)", re.M)
SETTING = re.compile(r" ?<!-- set (.*?) -->")


def has_tag(cell: Cell, *tags: str) -> bool:
    return bool(set(tags) & set(cell["metadata"].get("tags", [])))


def public(cells: list[_Cell]) -> list[_Cell]:
    """All but those that are for instructors."""
    return [cell for cell in cells if not has_tag(cell, "instructor")]


def _setting(text: str) -> Setting:
    """The values in `<!-- set phi=0.9, kind="t" -->`."""
    try:
        call: Any = ast.parse(f"set({text})", mode="eval").body
        if call.keywords and not call.args:
            return {word.arg: ast.literal_eval(word.value) for word in call.keywords}
    except (SyntaxError, ValueError, AttributeError):
        pass
    raise ValueError(f'<!-- set {text} --> cannot be read. Write it as <!-- set phi=0.9, kind="t" -->.')


@dataclass
class Exercise:
    """A written question has a solution, and no stub or key."""

    id: str  # of its answer cell
    first: str  # of its question
    number: str
    question: str
    above: list[str]  # the chapter's code before it
    widget: str  # the last cell before it that shows one
    stub: str = ""
    key: str = ""
    solution: str = ""
    boxed: bool = False
    fresh: str = ""  # code that draws a case from `seed`, and shows it

    @cached_property
    def names(self) -> list[str]:
        """What the student must set: the blanks, or else whatever the key reads and nothing sets."""
        known = {
            *vars(builtins),
            *(name for code in (*self.above, self.fresh, self.key) for name in sets(code)),
        }
        return [name for name, _ in blanks(self.stub)] or sorted(reads(self.key) - known)

    @property
    def solved(self) -> str | None:
        """The solution's last python block, which sets the answer."""
        return next(reversed(re.findall(r"(?s)```python\n(.*?)```", self.solution)), None)

    @cached_property
    def needs(self) -> frozenset[str]:
        """The names that checking it reads. A homework's key reads the draws behind those of the solution."""
        solution = re.findall(r"(?s)```python(.*?)```", self.solution)
        wanted = reads(self.stub).union(*map(reads, [self.key, self.fresh, *solution]))
        return wanted - sets(self.fresh)

    @cached_property
    def boxes(self) -> list[tuple[str, str]]:
        """The name that each box fills, and its label, which is taken from the comment on its line."""
        found = []
        for name, statement in blanks(self.stub) if self.boxed else []:
            count = ast.unparse(statement).count("...")
            labels = self.stub.splitlines()[statement.lineno - 1].partition("# ")[2].split(", ")
            found += [(name, label) for label in (labels if len(labels) == count else [""] * count)]
        return found

    @property
    def is_choice(self) -> bool:
        """Whether each box is a row of buttons, which a label such as `A | B | C` gives."""
        return bool(self.boxes) and all(" | " in label for _, label in self.boxes)

    @cached_property
    def symbols(self) -> list[str]:
        """Those in which a formula is to be written. An answer that is no formula has none."""
        for call in (node for node in ast.walk(parsed(self.key)) if isinstance(node, ast.Call)):
            if ast.unparse(call.func).endswith("check_formula"):
                given = [*call.args[2:], *(word.value for word in call.keywords if word.arg == "symbols")]
                names = [name for part in given for name in getattr(part, "keys", [])]
                return [str(name.value) for name in names if isinstance(name, ast.Constant)] or ["symbols"]
        return []

    @cached_property
    def _split_key(self) -> tuple[ast.Module, list[ast.expr]]:
        key, hints = parsed(self.key), list[ast.expr]()
        for call in (node for node in ast.walk(key) if isinstance(node, ast.Call)):
            for word in (word for word in call.keywords if word.arg == "hint"):
                hints += getattr(word.value, "elts", [word.value])
                call.keywords = [other for other in call.keywords if other is not word]
            if ast.unparse(call.func).endswith("plausible"):
                hints += [part.elts[-1] for part in call.args if isinstance(part, ast.Tuple)]
        return key, hints

    @property
    def tests(self) -> list[ast.stmt]:
        """The key without its hints, which wait until they are asked for."""
        return self._split_key[0].body

    @property
    def hints(self) -> list[ast.expr]:
        return self._split_key[1]


class Option(NamedTuple):
    right: bool
    words: str
    why: str


@dataclass
class Prediction:
    id: str
    section: str
    prompt: str
    options: list[Option]
    setting: Setting  # the one that settles it
    widget: str = ""  # the id of the next cell that shows one

    @property
    def first(self) -> str:
        return self.id


def prompt_of(source: str) -> str:
    """A prediction without its options, which are the end of its cell."""
    found = OPTION.search(source)
    return source[: found.start()].rstrip() if found else source


def lettered(source: str, answered: bool) -> str:
    """A prediction for print, with letters for its options and perhaps the right one explained."""
    options = list(zip("ABCDEFGH", options_of(source), strict=False))
    answers = [f"*Answer: {letter}.* {option.why}" for letter, option in options if option.right and answered]
    listed = "\n".join(f"- **{letter}.** {option.words}" for letter, option in options)
    return "\n\n".join([prompt_of(source), listed, *answers])


def options_of(source: str) -> list[Option]:
    options = [
        Option(mark != " ", words, re.sub(r"\n +(> ?)?", " ", why).strip())
        for mark, words, why in OPTION.findall(source)
    ]
    if len(options) < 2 or not any(option.right for option in options):
        raise ValueError(f"The prediction {source[:50]!r} needs options, as `- [ ] wrong` and `- [x] right`.")
    return options


class Parts:
    """`cards` holds each exercise and prediction by id, and `tries` the numbered settings of each widget."""

    def __init__(self, cells: list[Cell]) -> None:
        self.cards: dict[str, Exercise | Prediction] = {}
        self.tries: dict[str, list[tuple[str, Setting]]] = {}
        self.code: dict[str, str] = {}
        self.widgets: list[str] = []
        self.context: dict[str, str] = {}  # for a cell of code, the words that introduce it
        self._section = self._words = ""
        self._open: Exercise | None = None
        for cell in cells:
            (self._add_code if cell["cell_type"] == "code" else self._add_text)(cell)
        self.steps = [card for card in self.cards.values() if isinstance(card, Prediction) or card.key]
        self.exercises = [card for card in self.steps if isinstance(card, Exercise)]
        if len({exercise.number for exercise in self.exercises} - {""}) < len(self.exercises):
            for number, exercise in enumerate(self.exercises, 1):
                exercise.number = str(number)

    def _add_code(self, cell: Cell) -> None:
        exercise = self._open
        if exercise and not exercise.id and has_tag(cell, "fresh"):
            exercise.fresh = cell["source"]
        elif exercise and has_tag(cell, "answer"):
            exercise.id, exercise.stub, exercise.boxed = cell["id"], cell["source"], has_tag(cell, "box")
            exercise.above = list(self.code.values())
        elif exercise and exercise.id and has_tag(cell, "check"):
            exercise.key = f"{exercise.key}\n{cell['source']}".strip()
            self.cards[exercise.id] = exercise
        else:
            self.code[cell["id"]], self.context[cell["id"]] = cell["source"], self._words
            if re.search(r"^(ck\.)?widgets\.", cell["source"], re.M):
                self.widgets.append(cell["id"])
                for card in (card for card in self.cards.values() if isinstance(card, Prediction)):
                    card.widget = card.widget or cell["id"]

    def _add_text(self, cell: Cell) -> None:
        source, widget = cell["source"], ["", *self.widgets][-1]
        self._section = [self._section, *re.findall(r"^### (.*)", source, re.M)][-1]
        self._words = source if has_tag(cell, "context") else ""
        if has_tag(cell, "exercise"):
            number = re.search(r"(?:Exercise |^### )(\d+)", source, re.M)
            self._open = Exercise("", cell["id"], number[1] if number else "", source, [], widget)
        elif has_tag(cell, "solution") and (exercise := self._open):
            exercise.solution = re.sub(r"<summary>.*?</summary>|</?details>", "", source).strip()
            if not exercise.id:
                exercise.id, self.cards[cell["id"]] = cell["id"], exercise
            self._open = None
        elif has_tag(cell, "predict"):
            setting = next(map(_setting, SETTING.findall(source)), {})
            self.cards[cell["id"]] = Prediction(
                cell["id"], self._section, prompt_of(source), options_of(source), setting
            )
        else:
            for step, line in re.findall(r"^(?:(\d+)\. )?(.*)", source, re.M):
                for text in SETTING.findall(line):
                    self.tries.setdefault(widget, []).append((step, _setting(text)))
