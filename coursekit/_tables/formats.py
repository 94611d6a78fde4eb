"""A table as text, HTML, Markdown, CSV, Excel and Word. In each, what a user wrote stays text."""

import csv
import io
import re
import textwrap
from html import escape
from typing import Any

from .cells import Cell, Row, Sheet

_RULE = "1px solid currentColor"
_LOOK = "text-align:{};padding:.15em .8em;border:0;font-weight:normal;vertical-align:bottom"


def _texts(sheet: Sheet) -> list[list[str]]:
    return [[cell.text for cell in row] for row in sheet.rows]


def _rules(sheet: Sheet) -> list[tuple[Row, bool]]:
    """Each row, the head first, and whether there is a rule beneath it."""
    blocks = [[[Cell(head) for head in sheet.head]], *sheet.blocks]
    return [(row, row is block[-1]) for block in blocks for row in block]


def _stars(text: str) -> tuple[str, str]:
    """A number, and the stars that hang to the right of it."""
    return (text.rstrip("*"), text[len(text.rstrip("*")) :])


def _grid(rows: list[list[str]], head: list[str], side: str, style: str) -> str:
    from tabulate import tabulate

    sides = ["left", *[side] * (len(head) - 1)]
    return tabulate(rows, head, style, disable_numparse=True, colalign=sides)


def plain(sheet: Sheet) -> str:
    parts = (
        sheet.title,
        _grid(_texts(sheet), sheet.head, sheet.side, "simple"),
        textwrap.fill(sheet.note, 100),
    )
    return "\n".join(filter(None, parts))


def _html_cell(cell: Cell, tag: str, side: str) -> str:
    text, stars = _stars(cell.text) if cell.value is not None else (cell.text, "")
    hung = f'<span style="display:inline-block;width:0">{stars}</span>' if stars else ""
    tight = ";white-space:nowrap" if cell.value is not None or len(text) < 12 else ""
    return f'<{tag} style="{_LOOK.format(side)}{tight}">{escape(text)}{hung}</{tag}>'


def html(sheet: Sheet) -> str:
    lines = []
    for i, (row, is_ruled) in enumerate(_rules(sheet)):
        cells = [
            _html_cell(c, "td" if i and j else "th", sheet.side if j else "left") for j, c in enumerate(row)
        ]
        lines.append(
            f'<tr style="background:none;border-bottom:{_RULE if is_ruled else 0}">{"".join(cells)}</tr>'
        )
    title = f"<strong>{escape(sheet.title)}</strong>" if sheet.title else ""
    note = f'<div style="font-size:.88em;line-height:1.4;max-width:52em">{escape(sheet.note)}</div>'
    return (
        f'<div class="ck-table tex2jax_ignore mathjax_ignore">{title}'
        '<table style="margin:.5em 0;font-size:1em;'
        f'table-layout:auto;border-collapse:collapse;border-top:{_RULE};font-variant-numeric:tabular-nums">'
        f"<thead>{lines[0]}</thead><tbody>{''.join(lines[1:])}</tbody></table>{note}</div>"
    )


def page(sheet: Sheet) -> bytes:
    head = f'<!doctype html>\n<meta charset="utf-8">\n<title>{escape(sheet.title or "Table")}</title>\n'
    return f"{head}{html(sheet)}\n".encode()


def markdown(sheet: Sheet) -> bytes:
    def literal(text: str) -> str:
        escaped = re.sub(r"[\\`*_\[\]<>&|~$^@#]", r"\\\g<0>", text)
        return re.sub(r"^(\d*)([-+.)])(?= )", r"\1\\\2", escaped)  # or it would start a list

    rows, head = [list(map(literal, row)) for row in _texts(sheet)], list(map(literal, sheet.head))
    parts = (
        sheet.title and f"**{literal(sheet.title)}**",
        _grid(rows, head, sheet.side, "pipe"),
        literal(sheet.note),
    )
    return ("\n\n".join(filter(None, parts)) + "\n").encode()


def csv_file(sheet: Sheet) -> bytes:
    """A spreadsheet would run =A1, and read (0.04) as −0.04. An apostrophe or a fixed space stops it."""

    def inert(cell: Cell) -> str:
        if cell.value is None:
            return f"'{cell.text}" if re.match(r"'*[=+@-]", cell.text) else cell.text
        return f"{cell.text}\N{NO-BREAK SPACE}" if cell.text.startswith("(") else cell.text

    below = [[Cell(text), *[Cell()] * (len(sheet.head) - 1)] for text in (sheet.title, sheet.note) if text]
    csv.writer(content := io.StringIO()).writerows(
        map(inert, row) for row in [*(r for r, _ in _rules(sheet)), *below]
    )
    return content.getvalue().encode("utf-8-sig")


def excel(sheet: Sheet) -> bytes:
    """Numbers are stored unrounded. Their brackets and stars are only the way that they are shown."""
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Border, Font, Side
    from openpyxl.utils import get_column_letter

    book, rule, rows = Workbook(), Side("thin"), _rules(sheet)
    grid, top, width = book.active, 2 if sheet.title else 1, len(sheet.head)
    grid.sheet_properties.pageSetUpPr.fitToPage, grid.page_setup.fitToHeight = True, 0
    grid.title, grid.sheet_view.showGridLines = "Table", False

    def put(row: int, column: int, cell: Cell) -> Any:
        place = grid.cell(row, column, cell.text or None if cell.value is None else cell.value)
        if cell.value is not None:
            place.number_format = cell.pattern
        elif cell.text:
            place.data_type, place.quotePrefix = "s", True
        return place

    for i, (row, is_ruled) in enumerate(rows, top):
        for j, cell in enumerate(row, 1):
            place = put(i, j, cell)
            place.border = Border(top=rule if i == top else None, bottom=rule if is_ruled else None)
            place.alignment = Alignment(sheet.side if j > 1 else "left", wrap_text=i == top)
    sizes = [min(40, 3 + max(len(row[j].text) for row, _ in rows)) for j in range(width)]
    for j, size in enumerate(sizes, 1):
        grid.column_dimensions[get_column_letter(j)].width = size
    if sheet.title:
        put(1, 1, Cell(sheet.title)).font = Font(bold=True)
    if sheet.note:
        put(last := top + len(rows), 1, Cell(sheet.note)).alignment = Alignment(
            vertical="top", wrap_text=True
        )
        grid.merge_cells(None, last, 1, last, width)
        grid.row_dimensions[last].height = min(400, 15 * len(textwrap.wrap(sheet.note, sum(sizes))))
    book.save(content := io.BytesIO())
    return content.getvalue()


def word(sheet: Sheet) -> bytes:
    from docx import Document
    from docx.enum.text import WD_ALIGN_PARAGRAPH
    from docx.oxml import parse_xml
    from docx.oxml.ns import nsdecls
    from docx.shared import Cm, Pt

    document, rows = Document(), _rules(sheet)
    document.core_properties.author = document.core_properties.comments = ""
    if sheet.title:
        caption = document.add_paragraph()
        words = caption.add_run(sheet.title)
        words.bold, words.font.size, caption.paragraph_format.keep_with_next = True, Pt(11), True
    sizes = [
        2 + max(len(row[j].text) if i else min(len(row[j].text), 16) for i, (row, _) in enumerate(rows))
        for j in range(len(sheet.head))
    ]
    points, paper = max(7, min(10, 860 // sum(sizes))), document.sections[0]
    document.styles["Normal"].font.size = Pt(points)  # or an empty cell would make its row taller
    paper.left_margin = paper.right_margin = Cm(2)
    grid = document.add_table(len(rows), len(sheet.head))
    widths = [Pt(size * min(0.62 * points, 495 / sum(sizes))) for size in sizes]
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = width
    for i, ((row, is_ruled), line) in enumerate(zip(rows, grid.rows, strict=True)):
        sides = "".join(
            f'<w:{s} w:val="single" w:sz="6"/>' for s in ["top"] * (not i) + ["bottom"] * is_ruled
        )
        for j, (cell, place) in enumerate(zip(row, line.cells, strict=True)):
            place.width, paragraph = widths[j], place.paragraphs[0]
            paragraph.add_run(cell.text).font.size = Pt(points)
            paragraph.alignment = getattr(WD_ALIGN_PARAGRAPH, sheet.side.upper() if j else "LEFT")
            look, is_above = paragraph.paragraph_format, i + 1 < len(rows) and not rows[i + 1][0][0].text
            look.space_before = look.space_after = Pt(1)
            look.line_spacing, look.keep_with_next = 1, is_above or not i  # an estimate stays with its error
            if sides:  # python-docx has no call for borders
                place._tc.get_or_add_tcPr().append(
                    parse_xml(f"<w:tcBorders {nsdecls('w')}>{sides}</w:tcBorders>")
                )
    grid.rows[0]._tr.get_or_add_trPr().append(parse_xml(f"<w:tblHeader {nsdecls('w')}/>"))  # on every page
    document.add_paragraph().add_run(sheet.note).font.size = Pt(9)
    document.save(content := io.BytesIO())
    return content.getvalue()
