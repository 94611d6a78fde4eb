"""A chapter's Markdown, which is written for Jupyter, made fit for marimo, slides and handouts."""

import html
import re
from collections.abc import Callable

# A link from one chapter to another: its words, the notebook's name, and any section number.
_LINK = re.compile(r"\[([^\[\]]*)\]\((?:\.\./)?([\w-]+)\.ipynb(?:#(\d\.\d+))?[^)]*\)")
# Words that depend on the host, as in <span data-handout="">Run the cell.</span>. They may fill a quotation.
_SPAN = re.compile(r'(^> )?<span((?:\s+data-\w+="[^"]*")+)>(.*?)</span>', re.M | re.S)


def reworded(text: str, host: str) -> str:
    """The text as this host tells it.

    >>> text = '<span data-marimo="Wait.">Press Run.</span> Then read on.'
    >>> reworded(text, "marimo"), reworded(text, "handout")
    ('Wait. Then read on.', 'Press Run. Then read on.')
    """

    def words(span: re.Match[str]) -> str:
        quote, attributes, usual = span.groups("")
        own = re.search(f'data-{host}="([^"]*)"', attributes)
        chosen = html.unescape(own[1]) if own else usual
        return quote + chosen if chosen else ""

    return _SPAN.sub(words, text)


def relinked(text: str, address: Callable[[str, str | None], str | None]) -> str:
    """Each link to a chapter and section gets the address that it has here. With none, it becomes text."""

    def link(found: re.Match[str]) -> str:
        words, chapter, section = found.groups()
        target = address(chapter, section)
        return f"[{words}]({target})" if target else words

    return _LINK.sub(link, text)


def refolded(text: str, opening: str, closing: str) -> str:
    """The text with its `<details>` blocks in another dialect of Markdown. The title follows the opening."""
    text = re.sub(r"<details>\s*<summary>(?:<b>)?(.*?)(?:</b>)?</summary>", rf"{opening} \1", text)
    return text.replace("</details>", closing)
