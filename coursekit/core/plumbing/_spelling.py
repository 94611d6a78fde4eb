"""One date as people write it: 2024-03-02, 2 Mar 24, 2024Q1, März 2024, 202403."""

import datetime
import math
import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

LANGUAGES = "en", "de", "fr", "es", "it", "pt", "nl", "sv", "da", "nb", "pl", "tr", "ru"
FISCAL = re.compile(r"(?:FY ?)?(\d{4}) ?[-–/] ?(?:\d\d)?(\d\d)(?: ?\([^()]{1,25}\)|\*+| ?[A-Z]{1,2})?")
_ISO = re.compile(r"((?:19|20)\d\d)-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])(?:[ T](\d\d):(\d\d):(\d\d))?")
_CLOCK = (
    r"(\d\d?)(?::|\.(?=\d\d\.\d\d$))(\d\d)(?:[:.](\d\d(?:\.\d+)?))?"
    r" ?([ap]m)? ?(?:z|utc|gmt)?(?:([-+]\d\d):?(\d\d)?)?"
)
_FOOTNOTE = (
    r" ?(\[[\w, ]{1,16}\]|\([\w. ]{1,25}\)| \d\)|\*+|(?<=\d) ?[prefa])$|(?<=^\d{4})\.0$|(?<=^\d{4}:\d\d):00$"
)
_WORDS = dict.fromkeys(["q", "qtr", "quarter", "quartal", "t", "trim", "trimestre", "kwartaal", "k"], "Q")
_WORDS |= {"m": "m", "mm": "m", "w": "W", "week": "W", "kw": "W", "h": "H", "s": "H"}
_WORDS |= dict.fromkeys(
    ["st", "nd", "rd", "th", "er", "e", "o", "г", "x", "de", "of", "fy", "yr", "年", "月", "日"], ""
)
_ROMAN = "i", "ii", "iii", "iv"
# What each part means, for every order of a year (Y), a small number (n), a month's name (M), a Roman
# numeral (R) and a marker. p is a month or a quarter, and a and b are a day and a month in either order.
_ORDERS = {
    "Y": "y", "Yn": "yp", "nY": "py", "Ymn": "y-m", "mnY": "-my", "YM": "ym", "MY": "my", "Mn": "my",
    "nM": "ym", "YQn": "y-q", "QnY": "-qy", "nQY": "q-y", "YnQ": "yq-", "nQn": "q-y", "Qnn": "-qy",
    "YR": "yq", "RY": "qy", "RQY": "q-y", "YQR": "y-q", "YHn": "y-h", "HnY": "-hy", "YWn": "y-w",
    "WnY": "-wy", "Ynn": "ymd", "YMn": "ymd", "nMY": "dmy", "MnY": "mdy", "nMn": "dmy", "Mnn": "mdy",
    "nnY": "aby", "nnn": "aby",
}  # fmt: skip


class Stamp(NamedTuple):
    kind: str  # "years", "quarters", "months" or "days"
    year: int
    month: int = 1
    day: int = 1
    unsure: bool = False  # the month may be a quarter, or may have changed places with the day
    seconds: float = 0
    zone: float = math.nan  # seconds ahead of UTC, if it says


def plain(text: str) -> str:
    """Lower case, without accents."""
    text = text.lower()
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


@cache
def _names() -> dict[str, tuple[str, int]]:
    from babel.dates import get_day_names, get_month_names

    names = {word: (shape, 0) for word, shape in _WORDS.items()}
    for language in reversed(LANGUAGES):
        for width in "wide", "abbreviated":
            if language in ("en", "de"):
                names |= {
                    plain(d).strip("."): ("", 0) for d in get_day_names(width, locale=language).values()
                }
            for context in "format", "stand-alone":
                for number, month in get_month_names(width, context, language).items():
                    names[plain(month).strip(".")] = "M", number
    return names | {"mrz": ("M", 3)} | {numeral: ("R", i) for i, numeral in enumerate(_ROMAN, 1)}


def parts(text: str) -> tuple[str, list[int]]:
    """The shape of a date and its numbers. An unknown word or a long number has the shape "?"."""
    shape, numbers = "", list[int]()
    for token in re.findall(r"[0-9]+|[^\W0-9_]+|[^-/.,:_'’ ]", plain(text[:50])):
        if token.isascii() and token.isdigit():
            letter = "n" if len(token) < 3 else "Y" if len(token) == 4 and 1000 <= int(token) <= 2200 else "?"
            number = int(token)
        else:
            letter, number = _names().get(token, ("?", 0))
        if letter:
            shape, numbers = shape + letter, [*numbers, number]
    return shape, numbers


def is_clock(text: str) -> bool:
    return bool(re.fullmatch(_CLOCK, text.lower()))


@lru_cache(maxsize=4096)
def stamp(text: str) -> Stamp | None:
    """The date that this text spells, or None. Whether February has such a day is left for later."""
    if not 4 <= len(text) <= 50:
        return None
    if usual := _ISO.fullmatch(text):  # a short cut for most files
        year, month, day, h, m, s = map(int, usual.groups("0"))
        return Stamp("days", year, month, day, seconds=3600 * h + 60 * m + s)
    text, seconds, zone = text.lower().strip("'=\""), 0.0, math.nan
    if (":" in text or len(text) > 16) and (clock := re.search(f"[t ]{_CLOCK}$", text)):
        hour, minute, second, noon, zone_hours, zone_minutes = clock.groups("")
        hours = int(hour) % 12 + 12 * (noon == "pm") if noon else int(hour)
        seconds = 3600 * hours + 60 * int(minute) + float(second or 0)
        if zone_hours or text.endswith(("z", "utc", "gmt")):
            zone = 3600 * int(zone_hours or 0) + 60 * int(zone_hours[:1] + (zone_minutes or "0"))
        text = text[: clock.start()]
    text = re.sub(_FOOTNOTE, "", text)
    text = re.sub(r"^\d{4}-\d\d-\d\d ?[-/] ?(?=\d{4}-\d\d-\d\d$)", "", text)  # a week is dated by its end
    if text.isdigit() and len(text) in (6, 8):
        if not "1700" <= text < "2200":
            return None
        text = f"{text[:4]}m{text[4:]}" if len(text) == 6 else f"{text[:4]}-{text[4:6]}-{text[6:]}"
    shape, numbers = parts(text)
    if shape not in _ORDERS or text[0] in "-.":
        return None
    part = dict(zip(_ORDERS[shape], numbers, strict=True))
    if shape == "nQn" and part["q"] > 4:  # 19Q1, and not 1Q19
        part["y"], part["q"] = part["q"], part["y"]
    limits = {"q": 4, "h": 2, "m": 12, "p": 12, "w": 53, "d": 31, "a": 31, "b": 31}
    if any(not 1 <= part.get(key, 1) <= most for key, most in limits.items()):
        return None
    if "w" in part:
        first = datetime.date.fromisocalendar(part["y"], 1, 1)
        monday = first + datetime.timedelta(weeks=part["w"] - 1)
        return Stamp("days", monday.year, monday.month, monday.day)
    if "a" in part or "d" in part:
        month, day = (part["a"], part["b"]) if "a" in part else (part["m"], part["d"])
        return Stamp("days", part["y"], month, day, "a" in part, seconds=seconds, zone=zone)
    if "q" in part or "h" in part:
        return Stamp("quarters", part["y"], 3 * part["q"] - 2 if "q" in part else 6 * part["h"] - 5)
    if "m" in part or "p" in part:
        unsure = "p" in part and not re.fullmatch(r"\d{4}-\d\d", text)
        return Stamp("months", part["y"], part.get("m") or part["p"], unsure=unsure)
    return Stamp("years", part["y"])
