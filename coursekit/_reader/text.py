"""From the bytes of a text file to its cells. Each separator is tried, and the best one wins."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import chain, filterfalse, islice
from typing import NamedTuple

from ..core.plumbing._spelling import stamp
from .axis import heading
from .grid import SPACES, SPILLED, Grid, Run, grid_of
from .numbers import is_missing, is_number

_PLAIN = dict.fromkeys("\0\x1a\ufeff\u200b\u200e\u200f", "")  # invisible marks go
_PLAIN |= zip("０１２３４５６７８９．－", "0123456789.-", strict=True)
_QUOTED = re.compile(r'"((?:[^"]|"")*)"[;,\t]*\s*')
_COMMENT = re.compile(r"\s*(#(?!N/?[AV]|DIV|VALUE|REF|NUM)|%|//|!)+")


class Hints(NamedTuple):
    encoding: str | None
    decimal: str | None


def _may_comment(text: str) -> bool:
    return any(mark in text for mark in "#%!") or ("/" in text and "//" in text)


def split(data: bytes, notes: list[str], hints: Hints) -> Grid:
    text = _decoded(data, notes, hints.encoding).rstrip("\0")
    binary = text.count("\0") > 3
    for mark, plain in _PLAIN.items():
        text = text.replace(mark, plain)
    opening = text.lstrip()[:20].lower()
    if binary or opening.startswith(("<!doctype", "<html", "<?xml", "<table", "%pdf", "{", "[{")):
        raise ValueError(
            "This is not a table in text, a workbook or a Stata file. Download it as CSV, or open it in a "
            "spreadsheet and save it as .xlsx."
        )
    lines = io.StringIO(text, newline=None).readlines()
    if marked := "<" in text or "*" in text:
        lines = _marked(lines)
    lines = _unquoted(lines) if '"' in text else lines
    uncommented = list(filterfalse(_COMMENT.match, lines)) if marked or _may_comment(text) else lines
    separator = _separator(uncommented, hints.decimal)
    return grid_of(_lined_up(_split(lines, separator), lines, separator)), separator


def _decoded(data: bytes, notes: list[str], encoding: str | None) -> str:
    marks = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32"}
    marks |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
    known = encoding or next((name for mark, name in marks.items() if data.startswith(mark)), None)
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if not known and abs(even - odd) > len(data[:400]) / 4:  # in UTF-16 every other byte of a digit is zero
        known = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return data.decode(known or "utf-8")
    except (UnicodeError, LookupError):
        if known:
            raise ValueError(
                f'The file is not text in {known!r}. Try another encoding, as in encoding="cp1252".'
            ) from None
    notes.append(
        'Read the text as Western European. If names look wrong, give an encoding, as in encoding="cp1251".'
    )
    return data.decode("cp1252", "replace")


def _marked(lines: list[str]) -> list[str]:
    """With a # before each line that stands between /* and */, and before a tag such as <1991 Q2>."""
    inside = False
    for i, line in enumerate(lines):
        inside = inside or line.lstrip().startswith("/*")
        if inside or re.fullmatch(r"\s*<.*\d{4}.*>\s*", line):
            lines[i] = "## " + line.lstrip(" \t").replace('"', "'")
        inside = inside and "*/" not in line
    return lines


def _unquoted(lines: list[str]) -> list[str]:
    """A spreadsheet that took each line for one cell has put the whole of it in quotation marks."""
    inner = [whole and whole[1].replace('""', '"') + "\n" for whole in map(_QUOTED.fullmatch, lines)]

    def is_row(line: str) -> bool:
        cells = [cell.strip('" \n') for cell in re.split("[,;\t]", line)]
        one = stamp(line.strip()) or (is_number(line.strip()) and not re.search("[,;]", lines[0]))
        return not one and sum(map(_is_value, cells)) >= max(2, len(cells) / 2)

    rows = sum(map(is_row, islice(filter(None, inner), 200)))
    return [new or line for new, line in zip(inner, lines, strict=True)] if rows else lines


def _is_value(cell: str) -> bool:
    return is_number(cell) or bool(stamp(cell))


def _is_data(row: list[str]) -> bool:
    present = [cell for cell in row[:50] if not is_missing(cell)]
    return 2 * sum(map(_is_value, present)) >= len(present) > 0 and not _COMMENT.match(row[0])


def _separator(lines: list[str], decimal: str | None) -> str:
    """The one that makes the most text into dates and numbers. Blanks are then judged by their shape."""
    sample = [line[:2000] for line in lines[:: len(lines) // 200 + 1]]

    def understood(separator: str) -> float:
        rows = [_cells(line, separator) for line in sample]
        good = [cell for row in rows if len(row) > 1 for cell in row if _is_value(cell)]
        return sum(map(len, good)) / (2 if separator in SPACES else 1)

    alone = decimal == "," and all(is_number(line.strip()) or "," not in line for line in sample)
    best = max(["\t", ";", *([] if alone else [","]), "|", *SPACES], key=understood)
    if best not in ("\t", *SPACES):
        return best
    tabs = Counter(line.count("\t") for line in sample).most_common(1)[0][0] if sample else 0
    unusual = islice((line for line in lines[200:] if line.count("\t") != tabs), 100)
    near = [line for line in chain(lines[:200], lines[200 :: len(lines) // 100 + 1], unusual) if line.strip()]
    data = [i for i, line in enumerate(near) if _is_data(line.split())]
    return min([best, *SPACES], key=partial(_defects, near, data)) if data else best


def _defects(lines: list[str], data: list[int], separator: str) -> tuple[int, int]:
    """How many of the lines of `data` this separator leaves out of shape, and how ill the headings fit."""
    rows = [_cells(line, separator) for line in lines]
    width = len(rows[data[len(data) // 2]])

    def is_odd(row: list[str]) -> bool:
        jammed = any(
            " " in cell and not _is_value(cell) and all(map(_is_value, cell.split())) for cell in row
        )
        if jammed or (len(row) == 1 and " " in row[0]):
            return True
        return separator != "\t" and (len(row) != width or not _is_data(row))  # a tab can leave a cell empty

    names, first = (len("\t".join(rows[i]).rstrip().split("\t")) for i in (max(data[0] - 1, 0), data[0]))
    exact = names == first or (separator == "\t" and names > first)
    return sum(is_odd(rows[i]) for i in data), 0 if exact else 1 if 1 < names == first - 1 else 2


def _lined_up(runs: Iterator[Run], lines: list[str], separator: str) -> Iterator[Run]:
    """Put the headings over their columns, and refuse a number that a comma has split."""
    top = [(n, row) for n, (row,) in islice(runs, 200)]
    widths = Counter(len(row) for _, row in top if _is_data(row))
    width = max(widths, key=widths.__getitem__, default=0)
    first = next((i for i, (_, row) in enumerate(top) if len(row) == width and _is_data(row)), 0)
    above = [i for i in range(first) if any(top[i][1])]
    for i in above:
        (n, names), (m, row), last = top[i], top[first], i == above[-1]
        if _COMMENT.match(names[0]) and last and separator in SPACES and not names[0].startswith("##"):
            bare = _cells(_COMMENT.sub("", lines[n - 1], 1), separator)
            names[:] = bare if len(bare) == width and not any(map(_is_value, bare)) else names
        if (
            separator in SPACES
            and not _is_data(names)
            and (len(names) > width or (not last and len(names) < width - 1))
        ):
            names[:] = [" ".join(names)]  # words that blanks cannot assign to columns
        elif len(names) == width - 1 and last and is_number(row[-1]) and not _COMMENT.match(names[0]):
            dated = stamp(names[0]) if any(map(stamp, names)) else not (heading(names[0]) and stamp(row[0]))
            if dated and (separator != "," or lines[m - 1].startswith('"')):
                names.insert(0, "")  # R gives its row names no heading
    usual = top[first][1][:] if first and separator == "," else []
    may_spill = len(usual) > 2 and not usual[-1]
    for i, (n, rows) in enumerate(chain(((n, [row]) for n, row in top), runs)):
        if not may_spill and not _may_comment("".join([row[0] for row in rows if row])):
            yield n, rows
            continue
        for m, row in enumerate(rows, n):
            if row and _COMMENT.match(row[0]):
                heads = above[-1:] == [i] and len(row) == width and row[0][:2] != "##"
                row = row if separator not in SPACES and (heads or row[0][0] == "%") else [" ".join(row)]
            spilled = may_spill and len(row) > len(usual)
            if spilled and re.fullmatch(r"\d{3}(\.\d+)?", row[len(usual) - 1]) and any(map(stamp, row[:2])):
                raise ValueError(SPILLED.format(m, ","))
            yield m, [row]


def _tidy_rows(lines: list[str], separator: str) -> list[list[str]]:
    """The cells of these lines, if each line is a row and the only blanks are spaces between words."""
    text = "\n".join([line.removesuffix("\n") for line in lines])
    quoted, edges = '"' in text, f"|{text}|".replace(separator, "|").replace("\n", "|").replace('"', "|")
    if (
        " ".join(edges.split()) != edges
        or re.search(r" (?:\||(?<=\| ))", edges)  # a space at either end of a cell
        or (quoted and '"' in re.sub(rf'"(?<![^{separator}\n]")[^"\t\n]*"', "", text))  # quoted cells aside
        or max(map(len, lines)) >= csv.field_size_limit()
    ):
        return []
    if quoted:
        return list(csv.reader(lines, delimiter=separator))
    return [line.split(separator) if line else [] for line in text.split("\n")]


def _split(lines: list[str], separator: str) -> Iterator[Run]:
    """The first 200 rows one by one, and then 500 at a time wherever the lines are tidy."""
    if separator in SPACES:
        lines = [re.sub(separator + " *", "\t", line.strip().replace("\t", "  ")) for line in lines]
        separator = "\t"
    unclosed = "Row {} opens a quotation mark and does not close it. Remove the mark."
    n = 1
    while n <= len(lines):
        if n > 1 and (rows := _tidy_rows(lines[n - 1 : n + 499], separator)):
            yield n, rows
            n += len(rows)
            continue
        ahead, before = map(lines.__getitem__, range(n - 1, len(lines))), n - 1
        reader = csv.reader(ahead, delimiter=separator, skipinitialspace=True)
        try:
            for row in islice(reader, 200):
                swallowed = lines[n : before + reader.line_num]
                if any(
                    separator in line and stamp(line.split(separator)[0].strip('" ')) for line in swallowed
                ):
                    raise ValueError(unclosed.format(n))
                yield n, [[" ".join(cell.split()) for cell in row]]
                n = before + reader.line_num + 1
        except csv.Error:
            raise ValueError(unclosed.format(n)) from None


def _cells(line: str, separator: str) -> list[str]:
    return next(_split([line], separator))[1][0]
