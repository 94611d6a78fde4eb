"""The names that a piece of Python sets and reads, and the cells that must run to set some."""

import ast
import re
import sys
import threading
from collections.abc import Container, Iterable, Iterator
from functools import cache

_PARSING = threading.Lock()  # the grader has several threads, and in Python 3.11 ast.parse can serve only one


def parsed(code: str) -> ast.Module:
    """Magic commands are left out, and code with a syntax error counts as empty."""
    try:
        with _PARSING:
            return ast.parse(re.sub(r"(?m)^[%!].*", "", code))
    except (SyntaxError, ValueError):
        return ast.Module([], [])


def _set_by(node: ast.AST) -> Iterator[str]:
    match node:
        case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Name(name, ast.Store()):
            yield name
        case ast.alias(name, short):
            yield short or name.partition(".")[0]
        case _ if not isinstance(node, ast.comprehension):
            for child in ast.iter_child_nodes(node):
                yield from _set_by(child)


@cache
def sets(code: str) -> frozenset[str]:
    """The global names that the code sets.

    >>> sorted(sets("import numpy as np; y = [t for t in range(T)]"))
    ['np', 'y']
    """
    return frozenset(_set_by(parsed(code)))


@cache
def reads(code: str) -> frozenset[str]:
    """The names that the code needs, as `y += 1` needs y."""
    nodes = list(ast.walk(parsed(code)))
    changed = [node.target for node in nodes if isinstance(node, ast.AugAssign)]
    names = (node for node in nodes if isinstance(node, ast.Name))
    return frozenset(name.id for name in names if name in changed or not isinstance(name.ctx, ast.Store))


def blanks(code: str) -> list[tuple[str, ast.stmt]]:
    """Each name that is set by a statement with `...` in it, and that statement."""
    return [
        (name, statement)
        for statement in parsed(code).body
        if any(isinstance(node, ast.Constant) and node.value is ... for node in ast.walk(statement))
        for name in _set_by(statement)
    ]


def needed(cells: list[str], wanted: Iterable[str], known: Container[str]) -> list[str]:
    """Those of the cells that must run, in order, to set the names that are wanted and not yet known.

    >>> needed(["a = 1", "b = 2", "c = a + d"], ["c"], {"d"})
    ['a = 1', 'c = a + d']
    """
    missing, chosen = {name for name in wanted if name not in known}, []
    for code in reversed(cells):
        if missing & sets(code):
            chosen.append(code)
            missing = (missing - sets(code)) | {name for name in reads(code) if name not in known}
    return chosen[::-1]


def in_marimo() -> bool:
    return "marimo" in sys.modules and bool(sys.modules["marimo"].running_in_notebook())


def marimo_name(id: str) -> str:
    """marimo's links go to a cell by a name, which must be one of Python's."""
    return "at_" + re.sub(r"\W", "_", id)
