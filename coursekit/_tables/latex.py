"""A table as LaTeX, which compiles on its own and can also be put into a document with \\input."""

import re
import sys
import unicodedata
from itertools import groupby

from .cells import Cell, Row, Sheet

_PAGE = 40  # rows, since a table cannot break across pages
_OPENING = r"""% Compile this file as it is, or \input it in your document.
% There, it looks best with the packages booktabs and graphicx.
\expandafter\ifx\csname @nodocument\endcsname\relax \def\tableends{}\else
  \documentclass{article}
  \usepackage{booktabs,graphicx}
  \IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{}
  \begin{document}
  \def\tableends{\end{document}}
\fi
"""
_FLOAT = r"""\begin{table}[htbp]
\providecommand{\toprule}{\hline}\providecommand{\midrule}{\hline}\providecommand{\bottomrule}{\hline}
\providecommand{\resizebox}[3]{#3}
\centering
CAPTION\sbox0{\begin{tabular}{COLUMNS}
\toprule
ROWS
\bottomrule
\end{tabular}}
\ifdim\wd0>\linewidth \resizebox{\linewidth}{!}{\usebox0}\else \usebox0\fi
NOTE\end{table}
"""
_NOTE = r"\par\smallskip\parbox{\ifdim\wd0>\linewidth \linewidth\else \ifdim\wd0<20em 20em\else \wd0\fi\fi}"
# Anything else that the encoder gives may need a package that the document does not have.
_PLAIN = re.compile(
    r"\\(?:[^a-zA-Z]|[cdHijlLoOruv]\b|ensuremath|text(?:backslash|less|greater|bar|ascii(?:tilde|circum)|e[nm]dash|"
    r"quote(?:dbl)?(?:left|right)|euro|sterling|yen|degree|times|pm|ellipsis|(?:one|two|three)superior|mu|"
    r"(?:left|right)arrow|periodcentered|section|onehalf|onequarter)|aa|AA|ae|AE|oe|OE|ss|ldots|times|pm|leq?|geq?|neq?|infty|"
    r"approx|rightarrow|prime|sqrt|(?:var)?(?:epsilon|phi|theta|rho|sigma|pi)|[Aa]lpha(?<!Alpha)|beta|[Gg]amma|"
    r"[Dd]elta|zeta|eta|Theta|iota|kappa|[Ll]ambda|mu|nu|[Xx]i|Pi|Sigma|tau|[Uu]psilon|Phi|chi|[Pp]si|[Oo]mega)"
    r"(?![a-zA-Z])|\\[^a-zA-Z]"
)


def _sign(character: str) -> str | None:
    """The character in a form that plain pdfLaTeX sets, if there is one."""
    from pylatexenc.latexencode import unicode_to_latex

    kind, _, code = unicodedata.decomposition(character).partition(" ")
    if kind in ("<sub>", "<super>") and " " not in code and (base := _sign(chr(int(code, 16)))):
        return rf"\text{'sub' if kind == '<sub>' else 'super'}script{{{base}}}"
    if character in "[]|":
        return r"\textbar{}" if character == "|" else f"{{{character}}}"  # after \\, a bracket is an option
    sign = unicode_to_latex(character, replacement_latex_protection="braces-all", unknown_char_warning=False)
    sign = {"&": r"\&", "%": r"\%", "_": r"\_", "#": r"\#", "$": r"\$"}.get(character, str(sign))
    return sign if sign.isascii() and "\\" not in _PLAIN.sub("", sign) else None


def escaped(text: str) -> str:
    """Other scripts need XeLaTeX or LuaLaTeX and a font that has them. pdfLaTeX shows a question mark."""
    parts = []
    for is_known, run in groupby(unicodedata.normalize("NFC", text), lambda c: _sign(c) is not None):
        signs = "".join(_sign(c) or c for c in run)
        parts.append(signs if is_known else rf"\ifdefined\Umathchar {signs}\else ?\fi{{}}")
    return re.sub(r"(?<=-)(?=-)|(?<=[!?])(?=`)|^(?=\*)", "{}", "".join(parts))


def _cell(cell: Cell) -> str:
    if cell.value is None:
        return escaped(cell.text)
    digits = cell.text.rstrip("*")
    stars = rf"\rlap{{$^{{{cell.text[len(digits) :]}}}$}}" if digits != cell.text else ""
    return re.sub("^-", "$-$", escaped(digits)) + stars


def _line(row: Row) -> str:
    return " & ".join(map(_cell, row)) + r" \\"


def latex(sheet: Sheet) -> bytes:
    head = _line([Cell(text) for text in sheet.head]) + "\n\\midrule"
    lines = [
        ("\\midrule\n" if i and row is block[0] else "") + _line(row)
        for i, block in enumerate(sheet.blocks)
        for row in block
    ]
    floats, title = [], re.sub(r"^Table \d+[.:] ", "", sheet.title)  # LaTeX numbers it
    for first in range(0, len(lines), _PAGE):
        parts = {
            "CAPTION": rf"\caption{{{escaped(title)}}}\smallskip" + "\n" if sheet.title and not first else "",
            "COLUMNS": "l" + "".join(sheet.side[0] for _ in sheet.head[1:]),
            "ROWS": "\n".join([head, *lines[first : first + _PAGE]]),
            "NOTE": f"{_NOTE}{{\\footnotesize {escaped(sheet.note)}}}\n"
            if first + _PAGE >= len(lines)
            else "",
        }
        floats.append(re.sub("|".join(parts), lambda found, parts=parts: parts[found[0]], _FLOAT))  # type: ignore[misc]
    content = _OPENING + "\\clearpage\n".join(floats) + "\\tableends\n"
    if not content.isascii():
        print(
            "Some letters in this table need XeLaTeX and a font that has them. pdfLaTeX shows a ? instead.",
            file=sys.stderr,
        )
    return content.encode()
