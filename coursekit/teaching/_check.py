"""Instant feedback on an exercise."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from html import escape
from textwrap import shorten
from typing import Any

import numpy as np

from ..core.plumbing._inputs import Array, number
from ..core.plumbing._tests import Test
from ._slips import advice
from ._typed import meanings, pieces

Tolerance = float | Sequence[float] | None

_LOOKS = {
    "right": ("✓ Right.", "#009e73"),
    "wrong": ("✗ Not yet.", "#d55e00"),
    "untried": ("Not tried yet.", "#7b8794"),
    "plausible": ("Plausible.", "#0072b2"),
}


@dataclass(frozen=True, repr=False)
class Feedback:
    """`.status` is "right", "wrong", "untried" or "plausible". `.message` says more. True only if right."""

    status: str
    message: str
    _compared: tuple[Any, ...] = field(default=(), compare=False)

    def __bool__(self) -> bool:
        return self.status == "right"

    def require(self, what: str = "") -> None:
        """For a hidden test: fail unless the answer is right. The student reads `what`, and both answers."""
        if not self:
            words = "Not answered." if self.status == "untried" else self.message.replace("Try again.", "")
            if self._compared:
                words = "You gave {}, and the answer is {}. ".format(*map(brief, self._compared)) + words
            error = AssertionError(f"{what}: {words.strip()}" if what else words.strip())
            vars(error).update(what=what, feedback=self)  # for practice, which keeps the answer back
            raise error

    def __repr__(self) -> str:
        return f"{_LOOKS[self.status][0]} {self.message}".strip()

    def _repr_html_(self) -> str:
        verdict, color = _LOOKS[self.status]
        return (
            f'<div class="ck-feedback tex2jax_ignore mathjax_ignore" style="max-width:52em;padding:.5em .9em;'
            f'border-left:4px solid {color};background-color:{color}1a">'
            f"<strong>{verdict}</strong> {escape(self.message)}</div>"
        )


def untried(answer: Any) -> bool:
    if isinstance(answer, list | tuple):
        return any(part is ... for part in answer)
    return answer is ... or answer is None


def _numbers(value: Any) -> Array | None:
    try:
        return np.atleast_1d(np.squeeze(np.asarray(value))).astype(complex, casting="same_kind")
    except (TypeError, ValueError):
        return None


def brief(value: Any) -> str:
    numbers = _numbers(value)
    if numbers is None or np.asarray(value).dtype.kind == "b":
        return shorten(str(value if numbers is None else np.asarray(value).tolist()), 100, placeholder="…")
    digits = np.array2string(
        np.real_if_close(numbers).squeeze(), threshold=12, separator=", ", formatter={"all": "{:.5g}".format}
    )
    return " ".join(digits.split())


def _each(tol: Tolerance, count: int) -> list[Any]:
    return list(tol) if isinstance(tol, Sequence) else [tol] * count


def _read(text: str, wanted: Any) -> tuple[Any, str]:
    """What one typed value means, and a remark if that was in doubt. The meanings are far apart."""
    if isinstance(wanted, str) or not (found := meanings(text)):
        return text, ""
    best = min(found, key=lambda meaning: abs(meaning - complex(wanted)))
    if len(found) == 1:
        return best, ""
    if "," in text and "%" not in text:
        return best, f"A comma may mark decimals or thousands, and {text} was read as {best:g}."
    if best == found[-1] and 0 < abs(best) < 1:  # is it a share, or a small percentage?
        return found[0], f"{text} was read as {found[0]:g}. If you mean {best:g}, leave out the per cent."
    return best, ""


def _meant(answer: Any, expected: Any) -> tuple[Any, str]:
    """The answer with any text in it read as numbers or as True and False, and a remark on the reading."""
    wanted = list(expected) if isinstance(expected, list | tuple) else np.ravel(expected).tolist()
    if isinstance(expected, str) or not all(np.isscalar(part) for part in wanted):
        return answer, ""
    if isinstance(answer, list | tuple) and len(answer) == len(wanted):  # as with a row of a single column
        answer = [part.item() if getattr(part, "shape", None) == (1,) else part for part in answer]
    parts = list(answer) if isinstance(answer, list | tuple) else []
    if len(parts) > len(wanted) and float in map(type, wanted) and set(map(type, parts)) == {int}:
        comma = "In Python a comma parts two numbers, so write a decimal with a point."
        if len(parts) != 2 * len(wanted) or min(parts[1::2]) < 0:
            return answer, comma
        joined = [float(f"{whole}.{rest}") for whole, rest in zip(parts[::2], parts[1::2], strict=True)]
        return joined, f"That was read as {brief(joined)}. {comma}"
    if isinstance(answer, str):
        parts = pieces(answer, len(wanted))
    if not any(isinstance(part, str) for part in parts):
        return answer, ""
    pairs = zip(parts, [*wanted, *[0] * len(parts)], strict=False)
    read = [_read(part.strip(), e) if isinstance(part, str) else (part, "") for part, e in pairs]
    remarks = [remark for _, remark in read if remark]
    if isinstance(answer, str) and len(parts) != len(wanted) and re.search(r"\d,\d", answer):
        remarks.append("A comma may mark a decimal or part two numbers, so part them with a semicolon.")
    return [value for value, _ in read], " ".join(remarks)


def same(answer: Any, expected: Any, tol: Tolerance) -> bool:
    if isinstance(expected, str):
        return isinstance(answer, str) and answer.casefold().split() == expected.casefold().split()
    if isinstance(expected, list | tuple) and any(isinstance(part, str) for part in expected):
        alike = isinstance(answer, list | tuple) and len(answer) == len(expected)
        return alike and all(map(same, answer, expected, _each(tol, len(expected))))
    a, e = _numbers(answer), _numbers(expected)
    if a is None or e is None or a.shape != e.shape:
        return False
    if np.asarray(expected).dtype.kind == "b" or np.asarray(answer).dtype.kind == "b":
        return np.asarray(expected).dtype.kind == np.asarray(answer).dtype.kind and bool(np.all(a == e))
    if tol is None and np.asarray(expected).dtype.kind in "iu":
        tol = 1e-9
    room = 0.005 * np.abs(e) + 1e-12 if tol is None else np.multiply(tol, 1 + 1e-9)
    return bool(np.all(np.abs(a - e) <= room))


def _mistake(answer: Any, pairs: Iterable[tuple[Any, str]], tol: Tolerance) -> str:
    """The remark on the listed mistake that the answer is. Of two, it is the nearer."""

    def distance(pair: tuple[Any, str]) -> float:
        a, wrong = _numbers(answer), _numbers(pair[0])
        return 0 if a is None or wrong is None else np.abs(a - wrong).sum()

    return min((pair for pair in pairs if same(answer, pair[0], tol)), key=distance, default=(0, ""))[1]


def diagnosis(answer: Any, expected: Any, tol: Tolerance) -> str:
    """What can be said of a wrong answer without knowing the question."""
    a, e = _numbers(answer), _numbers(expected)
    if e is None:
        unquoted = isinstance(expected, str) and not isinstance(answer, str)
        return "Answer with words in quotes." if unquoted else ""
    yes_or_no = np.asarray(expected).dtype.kind == "b"
    if yes_or_no and (a is None or np.asarray(answer).dtype.kind != "b"):
        return "Answer with True or False, or with yes or no."
    if a is None:
        parts = answer if isinstance(answer, list | tuple) else [answer]
        if any(map(callable, parts)):
            return "Your answer is a function that has not been called. Put () after its name, as in .mean()."
        if any(isinstance(part, Test) for part in parts):
            return "That is a whole test. Take the number that you need from it, as in .statistic or .pvalue."
        if words := [part for part in parts if isinstance(part, str)]:
            return f'"{shorten(words[0], 40, placeholder="…")}" cannot be read as a number or a sum.'
        wanted = "a number" if e.size == 1 else "numbers"
        return f"The answer should be {wanted}, but yours is of type {type(answer).__name__}."
    if a.shape != e.shape:
        sizes, unit = [" × ".join(map(str, x.shape)) for x in (e, a)], "value" if yes_or_no else "number"
        return (
            f"The answer should have {sizes[0]} {unit}{'s' if e.size > 1 else ''}, but yours has {sizes[1]}."
        )
    if yes_or_no:
        return ""
    if not np.isfinite(a).all():
        return "Your answer holds a NaN or an infinity. Look for a missing value or a division by zero."
    slips = [
        (-a, "The size is right, but the sign is not."),
        (a[::-1] if len(a) > 1 else None, "Those are the right numbers, in the opposite order."),
        (a / 100, "That is 100 times too large. Is it a percentage?"),
        (a * 100, "That is 100 times too small. Should it be a percentage?"),
    ]
    if slip := next((words for repaired, words in slips if same(repaired, expected, tol)), ""):
        return slip
    if np.asarray(expected).dtype.kind not in "iu" and np.allclose(a, e, rtol=0.03, atol=0):
        return "That is close, but not close enough."
    if e.ndim == 1 and len(e) > 1:
        fits = list(map(same, a, np.ravel(expected), _each(tol, len(e))))
        if fits.count(False) == 1:
            return f"Look again at number {fits.index(False) + 1}. The rest is right."
    return ""


def _rounded(answer: Any, expected: Any) -> bool:
    """Whether each number is the right one, rounded to two or three digits, or to two decimals."""
    a, e = _numbers(answer), np.ravel(expected) if _numbers(expected) is not None else np.array([])
    if a is None or e.dtype.kind != "f" or a.shape != e.shape:
        return False
    return all(
        x in (float(f"{y:.2g}"), float(f"{y:.3g}"), round(y, 2) or y) for x, y in zip(a, e, strict=True)
    )


def first_of(hint: str | Sequence[str]) -> str:
    return str(next(iter(hint), "") if isinstance(hint, list | tuple) else hint)


def check(
    answer: Any,
    expected: Any,
    *,
    tol: Tolerance = None,
    mistakes: Mapping[Any, str] | Iterable[tuple[Any, str]] = (),
    hint: str | Sequence[str] = "",
    because: str = "",
    args: Sequence[Any] | None = None,
) -> Feedback:
    """Compare a student's answer with the expected one. An answer of `...` or None counts as not tried.

    Numbers agree within `tol`, which may list one for each; without it, within 0.5%, or exactly if `expected`
    is an int. Words agree in any case. Text such as "0,5", "1/2", "5%" or "yes" is read as it was meant.
    `mistakes` pairs likely wrong answers with what to say about each. `hint`, or the first of several,
    follows any other wrong answer, and `because` follows a right one. With `args`, the answer is a function
    to call on them.
    If `expected` is slow to compute, give it as `lambda: …`, and it waits until there is an answer.

    >>> check(5, 5 / 0.7, mistakes={5: "That is the intercept; the question asks for the mean."})
    ✗ Not yet. That is the intercept; the question asks for the mean.
    >>> check(7.14, 5 / 0.7).status
    'right'
    """
    if untried(expected):
        raise ValueError("check needs the expected answer as its second argument.")
    if tol is not None and any(number(part, "tol") < 0 for part in _each(tol, 1)):
        raise ValueError(f"tol is a distance and cannot be negative, but it is {tol}.")
    if args is not None and not untried(answer):
        answer = called(answer, args)
        if isinstance(answer, Feedback):
            return answer
    if untried(answer):
        return Feedback("untried", "Replace each ... in the cell above with an answer, and run both cells.")
    expected = expected() if callable(expected) else expected
    if isinstance(tol, Sequence) and len(tol) != np.size(expected):
        raise ValueError(f"tol lists {len(tol)} distances, but the answer has {np.size(expected)} numbers.")
    answer, reading = _meant(answer, expected)
    if same(answer, expected, tol):
        return Feedback("right", f"{because} {reading}".strip())
    words = f"{diagnosis(answer, expected, tol)} {first_of(hint)}".strip()
    if _rounded(answer, expected):
        words = "That is right as far as it goes. Give one more digit."
    words = _mistake(answer, mistakes.items() if isinstance(mistakes, Mapping) else mistakes, tol) or words
    return Feedback("wrong", f"{reading} {words}".strip() or "Try again.", (answer, expected))


def plausible(*ranges: tuple[Any, Any, Any, str]) -> Feedback:
    """A check for homework that gives no answer away. Each range is (answer, low, high, hint).

    For an answer of several numbers, `low` is a list with one for each.

    >>> plausible((-0.3, 0, 1, "A share lies between 0 and 1."))
    ✗ Not yet. A share lies between 0 and 1.
    """
    if not ranges or not all(isinstance(part, tuple) and len(part) == 4 for part in ranges):
        raise ValueError("plausible takes one or more ranges, each written as (answer, low, high, hint).")
    tried = [part for part in ranges if not untried(part[0])]
    for answer, low, high, hint in tried:
        least, most = _numbers(low), _numbers(high)
        if least is None or most is None or most.shape not in (least.shape, (1,)):
            raise ValueError(
                f"low and high must be numbers, or lists of one length, not {low!r} and {high!r}."
            )
        found = _numbers(answer := _meant(answer, (least.real + most.real) / 2)[0])
        if found is None or found.shape != least.shape or not np.isfinite(found).all():
            return Feedback("wrong", f"{diagnosis(answer, least.real, None)} {hint}".strip())
        slack = 0.005 * np.abs(found)  # for rounding to three digits
        if np.any((found.real + slack < least.real) | (found.real - slack > most.real)):
            return Feedback("wrong", hint)
    if len(tried) < len(ranges):
        return check(..., 0)
    return Feedback("plausible", "Nothing is clearly amiss. Only grading shows whether it is right.")


def called(function: Callable[..., Any], args: Sequence[Any]) -> Any:
    if not callable(function):
        return Feedback("wrong", "The answer should be a function. Keep the line that starts with def.")
    try:
        result = function(*deepcopy(args))
    except Exception as error:
        words = (
            f"Your function stopped with {type(error).__name__}: {str(error).rstrip('.')}. {advice(error)}"
        )
        return Feedback("wrong", words.strip())
    if result is None:
        return Feedback("untried", "Your function gives nothing back yet. End it with a return statement.")
    return result
