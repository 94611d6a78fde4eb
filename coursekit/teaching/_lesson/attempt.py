"""Running a student's code so that nothing it does, or fails to do, reaches beyond its own cell."""

import ast
import ctypes
import io
import pydoc
import re
import sys
import threading
import traceback
import warnings
from collections.abc import Container, Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy
from functools import partial, reduce
from types import ModuleType
from typing import Any, TextIO

from .._slips import advice
from .._typed import meanings, pieces
from .names import reads, sets

SECONDS = 30  # for an answer and its check
_FILE = "<your answer>"
_LONGEST = 10_000  # characters printed
# Values that Python would refuse or misread: 0,5 and 5% and −1 and yes.
_WORDS = r"(?i:\b(?:yes|no|true|false)\b)"
_TYPED = rf"(?:[\d .,;%()\[\]+*/×√−–-]|{_WORDS})+"
_TELLS = r"[;×√−–]|%\s*(?:[,\]]|$)|^[^\[(]*\d,\d|\d,0\d|\d,\d.*, |, .*\d,\d|\b(?!True|False)" + _WORDS


class TooLong(BaseException):
    """Not an Exception, which the student's own code might catch."""


class Capped(io.StringIO):
    """Passes only so much to the sink, since a loop that prints would swamp the browser."""

    def __init__(self, sink: TextIO) -> None:
        super().__init__()
        self.sink, self.room = sink, _LONGEST

    def write(self, text: str) -> int:
        if self.room >= 0:
            self.sink.write(text if len(text) <= self.room else f"{text[: self.room]}\n… and so on.\n")
            self.room -= len(text)
        return len(text)

    def flush(self) -> None:
        self.sink.flush()


def stop(thread: threading.Thread, error: type[BaseException]) -> None:
    """Raise the error in that thread. A signal would reach only the main one."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), ctypes.py_object(error))


@contextmanager
def limited() -> Iterator[None]:
    """Stop what runs inside if it takes too long."""
    done, thread = threading.Event(), threading.current_thread()

    def watch() -> None:
        wait: float = SECONDS
        while not done.wait(wait):
            stop(thread, TooLong)
            wait = 0.5

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def printing_to(sink: TextIO) -> dict[str, Any]:
    """A `print` and a `help` for code that runs beside the cells, and so cannot take their stream."""
    say = partial(print, file=Capped(sink))
    return {"print": say, "help": lambda thing: say(pydoc.plain(pydoc.render_doc(thing)))}


def quoted(code: str, names: list[str]) -> str:
    """An answer that is typed as one would write it is put in quotes, for the check to read.

    >>> quoted("mean = -0,5  # at last", ["mean"]), quoted("both = [1,2]", ["both"])
    ("mean = '-0,5'", 'both = [1,2]')
    """
    for name in names:
        line = re.search(rf"^{name} *=({_TYPED})(?:#.*)?$", code, re.M)
        alone = len(re.findall(rf"^[^#\n]*\b{name}\b", code, re.M)) == 1  # so no later line meets text
        if line and alone and re.search(_TELLS, line[1].strip()) and all(map(meanings, pieces(line[1], 0))):
            code = code.replace(line[0], f"{name} = {line[1].strip()!r}")
    return code


def apart(namespace: dict[str, Any], code: str, shared: Container[str]) -> dict[str, Any]:
    """A namespace for this code alone, with its own copy of each shared value that it names."""
    scope = namespace | {"exit": sys.exit, "quit": sys.exit}  # IPython's would end the kernel
    for name in reads(code) | sets(code):
        if name in shared and name in scope:
            with suppress(Exception):  # a module, for one, cannot be copied
                scope[name] = deepcopy(scope[name])
    return scope


def _spare_libraries(tree: ast.Module, code: str, scope: dict[str, Any]) -> None:
    """`np.random.seed = 0` would break NumPy for every later cell."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and not isinstance(node.ctx, ast.Load):
            first, *rest = ast.unparse(node.value).split(".")
            owner = reduce(lambda thing, name: getattr(thing, name, None), rest, scope.get(first))
            is_own = first in sets(re.sub(r"(?m)^.*import .*", "", code))
            if isinstance(owner, ModuleType | type) and not is_own:
                place = _FILE, node.lineno, 0, code.splitlines()[node.lineno - 1]
                raise SyntaxError(f"cannot assign to {ast.unparse(node)}, which is part of a library", place)


def run(code: str, scope: dict[str, Any]) -> Any:
    """Run the code as a cell, and give the value that the cell would show."""
    with warnings.catch_warnings(action="ignore"):  # these only foretell an error
        tree = ast.parse(code, _FILE)
        _spare_libraries(tree, code, scope)
        last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
        body = compile(tree, _FILE, "exec")
        shown = compile(ast.Expression(last.value) if isinstance(last, ast.Expr) else "None", _FILE, "eval")
    exec(body, scope)
    return eval(shown, scope)


def slip(error: BaseException, code: str, scope: dict[str, Any]) -> dict[str, str]:
    """What went wrong and where. It tells of the student's own lines alone, so it cannot show a key."""
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == _FILE]
    unreadable = isinstance(error, SyntaxError) and error.filename == _FILE
    number = (getattr(error, "lineno", 0) if unreadable else [0, *lines][-1]) or 0
    line = ["", *code.splitlines(), ""][min(number, code.count("\n") + 1)]
    found = {"line": f"Line {number}:  {line.strip()}" if line else ""}
    loop = "Look for a loop that never ends."
    if isinstance(error, TooLong):
        return found | {"message": f"It was stopped after {SECONDS} seconds. {loop}"}
    if isinstance(error, KeyboardInterrupt):
        return found | {"message": f"It was interrupted. {loop}"}
    words = getattr(error, "msg", "") if unreadable else str(error)[:1000]
    told = f"{type(error).__name__}: {words}".rstrip(": ")
    return found | {"message": advice(error, line, scope), "error": told}
