"""A master notebook: reading it, finding what is wrong with it, and making the students' copy."""

import ast
import re
import textwrap
from copy import deepcopy
from functools import cached_property
from pathlib import Path

import nbformat
from nbformat import NotebookNode as Node
from nbgrader import preprocessors as steps
from nbgrader.nbgraderformat import MetadataValidator, ValidationError
from nbgrader.nbgraderformat.common import SchemaMismatchError
from nbgrader.utils import is_grade, is_locked, is_solution, is_task

from .._chapters import KERNEL, load
from .._disk import named
from .._lesson.names import parsed
from .._lesson.parts import has_tag
from .._lesson.seal import GOES_ON, digest, fingerprint

_REGIONS = {
    "SOLUTION": (is_solution, "Autograded answer or Manually graded answer"),
    "HIDDEN TESTS": (is_grade, "Autograded tests"),
    "MARK SCHEME": (is_task, "Manually graded task"),
}
_NEAR_MARKER = r"^[\s#=*]*(?:begin|end)[\s_-]*(?:solu|hidd|mark ?sch|tests?\b)"


def name_of(cell: Node) -> str:
    return str(cell.metadata.get("nbgrader", {}).get("grade_id", ""))


def is_test(cell: Node) -> bool:
    return bool(is_grade(cell) and not is_solution(cell))


def is_written(cell: Node) -> bool:
    return bool(is_task(cell) or (is_grade(cell) and is_solution(cell)))


def _fault(cell: Node, earlier: list[Node]) -> str:
    """Why a cell cannot be released. nbgrader passes over a mistyped marker, and hands out the answer."""
    if name_of(cell) and name_of(cell) in map(name_of, earlier):
        return "has the ID of an earlier cell. Change it in the Create Assignment panel"
    try:
        MetadataValidator().validate_cell(cell)
    except (ValidationError, SchemaMismatchError) as error:
        return f"has faulty nbgrader settings: {str(error).splitlines()[0]}"
    for line in cell.source.splitlines():
        exact = re.search(f"(BEGIN|END) ({'|'.join(_REGIONS)})", line)
        if not exact and "#" in line and re.match(_NEAR_MARKER, line, re.IGNORECASE):
            return (
                f"has a mistyped marker, {line.strip()!r}. Write ### BEGIN SOLUTION or ### BEGIN HIDDEN TESTS"
            )
    for region, (allowed, kind) in _REGIONS.items():
        markers = re.findall(f"(BEGIN|END) {region}", cell.source)
        if markers != ["BEGIN", "END"] * (len(markers) // 2):
            return f"needs one END {region} after each BEGIN {region}"
        if markers and not allowed(cell):
            return f"has BEGIN {region}, so in the Create Assignment panel it must be marked {kind}"
    for statement in parsed(cell.source.partition("BEGIN HIDDEN TESTS")[2]).body:
        for line in (ast.unparse(node) for node in ast.walk(statement) if isinstance(node, ast.Expr)):
            if re.match(r"\(?(\w+\.)?check\(", line) and ".require(" not in line:
                return "has a hidden check that can never fail. Put .require() after it"
    return ""


def _names(code: list[ast.stmt], use: type) -> list[str]:
    """The names that the code reads or sets, less the arguments of its functions."""
    nodes = [node for statement in code for node in ast.walk(statement)]
    local = {node.arg for node in nodes if isinstance(node, ast.arg)} if use is ast.Load else set()
    names = [node for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, use)]
    return [name.id for name in sorted(names, key=lambda n: (n.lineno, n.col_offset)) if name.id not in local]


def _blanks(solution: str, tests: str) -> str:
    """What stands for a solution: `name = ...` for each answer that the tests read, as in the chapters."""
    if re.match(r"\n*[ \t]", solution):
        return "return ..." if re.search(r"^\s*return\b", solution, re.M) else "..."
    read = set(_names(parsed(tests).body, ast.Load)) - set(_names(parsed(tests).body, ast.Store))
    blanks = {}
    for statement in parsed(solution).body:
        if isinstance(statement, ast.FunctionDef):
            blanks[statement.name] = f"def {statement.name}({ast.unparse(statement.args)}):\n    return ..."
        else:
            blanks |= {name: f"{name} = ..." for name in _names([statement], ast.Store)}
    return "\n".join(blank for name, blank in blanks.items() if name in read) or "# YOUR CODE HERE"


def _is_private(cell: Node) -> bool:
    """A note of the instructor's own, which is no part of the homework."""
    return cell.cell_type == "markdown" and has_tag(cell, "instructor") and not is_grade(cell)


class Master:
    def __init__(self, path: Path) -> None:
        try:
            self.notebook = load(path, "The master is an .ipynb file.")
        except OSError as error:
            raise ValueError(f"The master {path} cannot be read ({error.strerror}).") from None
        self.path = path
        self.cells: list[Node] = [cell for cell in self.notebook.cells if not _is_private(cell)]
        sources = [cell.source for cell in self.cells]
        self._validate()
        self.questions = [cell for cell in self.cells if is_grade(cell) or is_task(cell)]
        self.points = {name_of(cell): float(cell.metadata.nbgrader.points) for cell in self.questions}
        self.written = [name_of(cell) for cell in self.questions if is_written(cell)]
        self.is_personal = any("student_id" in source for source in sources)
        self.data = named("\n".join(sources), path.parent)
        kinds = [(cell.cell_type, is_solution(cell), is_locked(cell)) for cell in self.cells]
        contents = [file.read_bytes() for file in self.data.values()]
        self.digest = digest(sources, kinds, self.points, self.written, contents)
        first = sources[0].partition("\n")[0]
        self.title = first[2:].strip() if first.startswith("# ") else path.stem
        self.released = self._released()

    def _validate(self) -> None:
        if "release" in self.notebook.metadata.get("coursekit", {}):
            raise ValueError(f"{self.path} is a students' copy. Name the master, which has the solutions.")
        faults = {i: fault for i, cell in enumerate(self.cells) if (fault := _fault(cell, self.cells[:i]))}
        if faults:
            raise self.refusal(faults)
        if not any(is_grade(cell) or is_task(cell) for cell in self.cells):
            raise ValueError(f"{self.path} has no cell with points, so it is not a homework master.")

    @property
    def handed(self) -> dict[str, Path]:
        """The files that go out with the students' copy. Those in `../data` go out with the course."""
        text = " ".join(cell.source for cell in self.released.cells)
        return {name: file for name, file in self.data.items() if name in text and not name.startswith("../")}

    def refusal(self, faults: dict[int, str]) -> ValueError:
        lines = [f"{self.path.name} is refused."]
        for i, fault in faults.items():
            start = textwrap.shorten(self.cells[i].source, 40, placeholder="…")
            number = [cell.id for cell in self.notebook.cells].index(self.cells[i].id) + 1
            name = name_of(self.cells[i]) or f"starting {start!r}"
            lines.append(f"Cell {number} ({name}) {fault.rstrip('.')}.")
        return ValueError("\n".join(lines))

    @cached_property
    def _headings(self) -> dict[str, tuple[int, str]]:
        """The last heading above each question, and the cell that it is in."""
        found, last = {}, None
        for i, cell in enumerate(self.cells):
            if cell.cell_type == "markdown" and not is_solution(cell):
                for words in re.findall(r"^#{2,} +(?!BEGIN|END)(.+)", cell.source, re.M):
                    last = i, words.strip()
            if last and name_of(cell) in self.points:
                found[name_of(cell)] = last
        return found

    def heading(self, name: str) -> str:
        return self._headings.get(name, (0, name))[1]

    def _between(self, name: str) -> list[Node]:
        """The cells after the last question, up to and with this one's."""
        ends = [i for i, cell in enumerate(self.cells) if name_of(cell) in self.points]
        order = list(self.points).index(name)
        return list(self.released.cells[[-1, *ends][order] + 1 : ends[order] + 1])

    def prompt(self, name: str) -> list[Node]:
        """The text that asks a question, from its heading on."""
        texts = [c for c in self._between(name) if c.cell_type == "markdown" and not is_solution(c)]
        return texts[max((i for i, c in enumerate(texts) if re.search("^#", c.source, re.M)), default=0) :]

    def section(self, name: str) -> list[str]:
        """The questions under the same `##` heading, up to and with this one. It may build on them."""
        names = list(self.points)[: list(self.points).index(name) + 1]
        opens = (i for i, each in enumerate(names) if self._opens_section(each))
        return names[max(opens, default=0) :]

    def _opens_section(self, name: str) -> bool:
        return any(
            c.cell_type == "markdown" and re.search("^## ", c.source, re.M) for c in self._between(name)
        )

    def _show_points(self, cells: list[Node]) -> None:
        """Add its points to each heading, so that the text never disagrees with the settings."""
        totals: dict[tuple[int, str], float] = {}
        for name, place in self._headings.items():
            totals[place] = totals.get(place, 0) + self.points[name]
        for (i, words), points in totals.items():
            if not re.search(r"\d *(points?|marks?)\b", words):
                line = rf"^#{{2,}} +{re.escape(words)}"
                more = " (1 point)" if points == 1 else f" ({points:g} points)"
                cells[i].source = re.sub(rf"({line})\s*?$", rf"\1{more}", cells[i].source, flags=re.M)

    def _released(self) -> Node:
        copy = nbformat.v4.new_notebook(metadata={"kernelspec": KERNEL, "language_info": {"name": "python"}})
        copy.cells = deepcopy(self.cells)
        clear = steps.ClearSolutions(
            code_stub={"python": "\0"}, text_stub="*Double-click to write your answer.*"
        )
        for step in (
            steps.LockCells(),
            clear,
            steps.ClearOutput(),
            steps.ClearHiddenTests(),
            steps.ClearMarkScheme(),
        ):
            step.preprocess(copy, {})
        for i, (cell, whole) in enumerate(zip(copy.cells, self.cells, strict=True)):
            later = [c.source for c in self.cells[i:] if is_test(c)]
            solutions = re.findall(r"BEGIN SOLUTION.*\n((?:.*\n)*?).*END SOLUTION", whole.source)
            for solution in solutions or [whole.source]:
                blanks = _blanks(solution, later[0] if later else "")
                if found := re.search(r"^([ \t]*)\0", cell.source, re.M):
                    cell.source = cell.source.replace(found[0], textwrap.indent(blanks, found[1]), 1)
            cell.source = cell.source.rstrip()
            cell.metadata.pop("execution", None)
            if is_test(cell) and cell.source.startswith("# "):
                cell.metadata.jupyter = {"source_hidden": True}  # folded, as in the chapters
            if cell.cell_type == "code" and (is_test(cell) or is_solution(cell)):
                cell.metadata.tags = sorted({*cell.metadata.get("tags", []), GOES_ON})
            pictures = cell.pop("attachments", {})
            if shown := {key: value for key, value in pictures.items() if key in cell.source}:
                cell.attachments = shown
        self._show_points(copy.cells)
        steps.ComputeChecksums().preprocess(copy, {})
        for cell in copy.cells:  # which cell it is, should its id be lost, and what it said when handed out
            cell.metadata.coursekit = {"id": cell.id, "text": digest(cell.source.split())}
            if data := {name: file for name, file in self.data.items() if name in cell.source}:
                cell.metadata.coursekit["data"] = {name: digest(data[name].read_bytes()) for name in data}
        copy.metadata.coursekit = {"format": 1, "release": fingerprint(copy.cells)}
        return copy
