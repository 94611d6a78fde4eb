"""Printing where Greek cannot be shown, as on Windows with code page 1252. Python would raise an error."""

import codecs
import io
import sys
import unicodedata

_PLAIN = {"−": "-", "≤": "<=", "≥": ">=", "→": "->", "√": "sqrt", "∞": "inf", "′": "'", "⁻": "^-"}
_PLAIN |= {"✓": "+", "✗": "x", "▸": ">", "\N{COMBINING CIRCUMFLEX ACCENT}": "^"}


def spelled(character: str) -> str:
    r"""The character in ASCII.

    >>> [spelled(character) for character in "φΣₜ⁴−Ł"]
    ['phi', 'Sigma', 't', '^4', '-', '\\u0141']
    """
    name, plain = unicodedata.name(character, ""), unicodedata.normalize("NFKC", character)
    if character in _PLAIN:
        return _PLAIN[character]
    if name.startswith(("GREEK SMALL LETTER", "GREEK CAPITAL LETTER")) and len(name.split()) == 4:
        letter = name.split()[-1].lower().replace("lamda", "lambda")
        return letter.title() if character.isupper() else letter
    if plain != character:
        mark = "^" if name.startswith(("SUPERSCRIPT", "MODIFIER")) else ""
        return mark + "".join(map(spelled, plain))
    return character.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(spelled, error.object[error.start : error.end])), error.end


def spell_out_what_cannot_be_printed() -> None:
    """This touches no stream that can show everything, and no character that a stream can show."""
    codecs.register_error("coursekit.spell", _spell_out)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper) and not codecs.lookup(stream.encoding).name.startswith("utf"):
            stream.reconfigure(errors="coursekit.spell")
