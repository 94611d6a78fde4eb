"""A notebook's text and outputs as one page of HTML, in which nothing runs."""

import base64
import html
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from nbformat import NotebookNode as Node

from .._lesson.markup import formula
from .._lesson.parts import has_tag
from .._prose import pictured, relinked, reworded

_ACTIVE = "script", "iframe", "frame", "object", "embed", "meta", "link", "base", "form", "title"
_ECHO = re.compile(r"[\[(]?(<[\w.]+[ :].*>|Text\(.*\))[\])]?|array\(\[+<Axes.*", re.S)  # of a drawing command
# Code, which is left alone, or a dollar sign before a sum that a word or a full stop follows.
_MONEY = re.compile(r"(`+).*?\1|(?<![\\$\w])(\$)(?=\d[\d,.]*[a-z]{0,2}([,;]? (a )?[a-z]{2}|\.(\s|$)))", re.S)
_PICTURES = "image/png", "image/jpeg", "image/gif"


@cache
def _markdown() -> Any:
    from markdown_it import MarkdownIt
    from mdit_py_plugins.amsmath import amsmath_plugin
    from mdit_py_plugins.dollarmath import dollarmath_plugin

    markdown = MarkdownIt("js-default", {"html": True})
    markdown.use(dollarmath_plugin, double_inline=True, allow_digits=False, renderer=formula)
    markdown.use(amsmath_plugin, renderer=lambda latex: formula(latex, {"display_mode": True}))
    usual = markdown.validateLink
    vars(markdown)["validateLink"] = lambda url: url.startswith("data:image/") or usual(url)
    return markdown


def _still(markup: str) -> BeautifulSoup:
    """With every tag closed, so that a slip stays in its cell, and with nothing that acts."""
    soup = BeautifulSoup(f"<div>{markup}</div>", "html.parser")
    for tag in soup.find_all(_ACTIVE):
        tag.decompose()
    for tag in soup.find_all(True):
        tag.attrs = {k: v for k, v in tag.attrs.items() if not k.startswith("on") and "script:" not in v}
        if tag.name == "details":
            tag["open"] = ""
    return soup


def _prose(text: str) -> str:
    text = relinked(reworded(re.sub(r"(?s)<!--.*?-->", "", text), "handout"), lambda chapter, section: None)
    text = _MONEY.sub(lambda found: "\\$" if found[2] else found[0], text)
    return str(_still(_markdown().render(text)))


def _text(words: str) -> str:
    lines = (line.rpartition("\r")[2] for line in re.sub(r"\x1b\[[\d;]*m", "", words).rstrip().split("\n"))
    return f"<pre>{html.escape(chr(10).join(lines))}</pre>" if words.strip() else ""


def _shown(data: dict[str, Any], metadata: dict[str, Any]) -> str | None:
    """The best form that needs no kernel and no script. None if the output has no such form."""
    for kind in (kind for kind in _PICTURES if kind in data):
        width = f' width="{int(metadata[kind]["width"])}"' if "width" in metadata.get(kind, {}) else ""
        return (
            f'<img alt="A figure"{width} src="data:{kind};base64,{html.escape("".join(data[kind].split()))}">'
        )
    if "image/svg+xml" in data:
        packed = base64.b64encode(data["image/svg+xml"].encode()).decode()
        return f'<img alt="A figure" src="data:image/svg+xml;base64,{packed}">'
    if "text/html" in data and (
        (soup := _still(data["text/html"])).get_text().strip() or soup.find(["img", "svg"])
    ):
        return str(soup)
    for kind in (kind for kind in ("text/markdown", "text/latex") if kind in data):
        return _prose(data[kind])
    if set(data) - {"text/plain"}:
        return None
    return "" if _ECHO.fullmatch(words := data.get("text/plain", "")) else _text(words)


def _outputs(cell: Node) -> Iterator[str | None]:
    for output in [] if has_tag(cell, "remove-output", "remove_output") else cell.get("outputs", []):
        if output.get("name") == "stdout":
            yield _text(output.text)
        elif "data" in output:
            yield _shown(output.data, output.get("metadata", {}))


def _framed(output: str) -> str:
    first = re.search(r"(?s)<tr.*?</tr>", output)
    is_wide = first and len(re.findall(r"<t[hd]\b", first[0])) > 7
    return f'<div class="output{" wide" if is_wide else ""}">{output}</div>'


def html_of(cell: Node, folder: Path, code: bool) -> tuple[str, bool]:
    """The cell, and whether all of it could be shown."""
    if cell.cell_type == "markdown":
        text = _prose(pictured(cell, folder))
        return text, not re.search(r'<img [^>]*?src="(?!data:|https?:)', text)
    if cell.cell_type != "code":
        return _text(cell.source), True
    outputs = list(_outputs(cell))
    source = f'<pre class="code">{html.escape(cell.source)}</pre>' if code and cell.source.strip() else ""
    return source + "".join(map(_framed, filter(None, outputs))), None not in outputs


def page(parts: list[str], name: str) -> str:
    """A first heading that stands above all the others is the title. Otherwise the notebook's name is."""
    body = BeautifulSoup("\n".join(parts), "html.parser")
    headings = body.find_all(re.compile(r"^h[1-6]$"))
    levels = [int(heading.name[1]) for heading in headings]
    is_titled = bool(levels) and levels[0] < min(levels[1:], default=7)
    for heading, level in zip(headings, levels, strict=True):
        heading.name = f"h{min(6, level - min(levels) + (1 if is_titled else 2))}"
    title = html.escape(headings[0].get_text() if is_titled else name)
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    policy = "default-src 'none'; img-src data: https:; style-src 'unsafe-inline'"
    return f"""<!doctype html>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width">
<title>{title}</title>
<style>
{style}</style>
{"" if is_titled else f"<h1>{title}</h1>"}{body}
"""
