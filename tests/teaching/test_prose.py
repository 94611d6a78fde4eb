"""A chapter's text in marimo, on slides and in handouts."""

import re

import pytest

from coursekit.teaching._prose import relinked, reworded
from tests.helpers.notebooks import NOTEBOOKS, prose


def test_each_host_gets_its_own_words():
    text = (
        'A.\n\n> <span data-marimo="" data-handout="&quot;B&quot;">C,\nD.</span>\n\n<span class="x">E</span>'
    )
    assert reworded(text, "slides") == 'A.\n\n> C,\nD.\n\n<span class="x">E</span>'
    assert reworded(text, "handout") == 'A.\n\n> "B"\n\n<span class="x">E</span>'
    assert reworded(text, "marimo") == 'A.\n\n\n\n<span class="x">E</span>'


def test_a_link_to_a_chapter_gets_an_address_or_becomes_text():
    text = "[a](02-arma.ipynb#2.10-Maximum-likelihood), [b](05-var.ipynb) and [c](https://example.org)"
    mended = relinked(text, lambda chapter, section: section and f"{chapter}/{section}")
    assert mended == "[a](02-arma/2.10), b and [c](https://example.org)"


@pytest.mark.parametrize("host", ["marimo", "handout"])
@pytest.mark.parametrize("chapter", NOTEBOOKS)
def test_jupyters_menus_are_named_only_in_jupyter(chapter, host):
    assert "▸" in prose(chapter)
    assert not re.findall(r".{0,40}(?:▸|</?span).{0,40}", reworded(prose(chapter), host))


@pytest.mark.parametrize("chapter", NOTEBOOKS)
def test_a_prediction_does_not_say_that_its_widget_is_below(chapter):
    """In a lecture it is on the next slide."""
    assert not re.findall(r"\*\*Predict\.\*\*.*\bBelow\b.*", prose(chapter))
