"""Markdown and results as HTML for a card. Formulas become MathML, so that no host has to typeset them."""

import html
import re
from functools import cache
from typing import Any
from xml.etree.ElementTree import tostring

from .._prose import relinked, reworded

_ACTING = "href", "src", "style", "class", "id"
_RESPELLED = {  # what Jupyter typesets, and the converter does not
    r"(\\begin|\\end)\{(aligned|eqnarray\*?|flalign\*?)\}": r"\1{align*}",
    r"(\\begin|\\end)\{(gather|gathered|multline)\*?\}": r"\1{matrix}",
    r"\\(begin|end)\{equation\*?\}|\\label\{[^{}]*\}|\\nonumber|\\notag": "",
    r"(?<=\\\\)\[[\d.]+[a-z]{2}\]": "",  # the space after a row
    r"\$([^$]*)\$": r"}\1\\text{",  # a formula inside \text
    r"(?<!\\)%": r"\\%",  # it is seldom meant to start a comment, which would hide the rest
}


def formula(latex: str, options: dict[str, Any]) -> str:
    """As MathML. The converter would let a tag in \\text{…} through, and make a link of \\href."""
    from latex2mathml.converter import convert_to_element

    known = latex
    for unknown, instead in _RESPELLED.items():
        known = re.sub(unknown, instead, known)
    try:
        math = convert_to_element(known, display="block" if options["display_mode"] else "inline")
    except Exception:  # it has an error of its own for each kind of LaTeX that it does not know
        return f"<code>{html.escape(latex)}</code>"
    for part in math.iter():
        if part.text:
            part.text = re.sub(
                r"&#x\w+;|\\([%&_#$])", lambda sign: sign[1] or html.unescape(sign[0]), part.text
            )
        part.attrib = {name: value for name, value in part.attrib.items() if name not in _ACTING}
    mathml = tostring(math, encoding="unicode")
    return re.sub(r"<mi>[a-z]{3,}</mi>(?=<m[ins])", r'\g<0><mspace width="0.17em"/>', mathml)  # as in log 2


@cache
def _markdown() -> Any:
    from markdown_it import MarkdownIt
    from mdit_py_plugins.dollarmath import dollarmath_plugin

    markdown = MarkdownIt("js-default").use(dollarmath_plugin, double_inline=True, renderer=formula)
    usual = markdown.validateLink  # as a picture, an SVG runs no script
    vars(markdown)["validateLink"] = lambda url: url.startswith("data:image/svg+xml;") or usual(url)
    return markdown


def rendered(text: str) -> str:
    """Any HTML in the text stays text.

    >>> rendered("*Yes* <b>")
    '<p><em>Yes</em> &lt;b&gt;</p>'
    """
    text = re.sub(r"""<img\b[^>]*?\bsrc=["'](data:image/[^"']+)[^>]*>""", r"![](\1)", text)
    plain = relinked(reworded(re.sub(r"(?s) ?<!--.*?-->", "", text), "card"), lambda chapter, section: None)
    return str(_markdown().render(plain)).strip()


def shown(value: Any) -> str:
    """What a notebook would show of a value: its picture, its table or its text."""
    if value is None:
        return ""
    if hasattr(value, "savefig") and hasattr(value, "_repr_mimebundle_"):
        return f'<img alt="A figure" src="data:image/png;base64,{value._repr_mimebundle_()[0]["image/png"]}">'
    table = value._repr_html_() if hasattr(type(value), "_repr_html_") else None
    return table or f"<pre>{html.escape(repr(value)[:10_000])}</pre>"
