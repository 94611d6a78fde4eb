"""Instant feedback on an exercise."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from html import escape
from textwrap import shorten
from typing import Any

import numpy as np

from ..core.plumbing._inputs import Array, number
from ..core.plumbing._results import Test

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
                words = "You gave {}, and the answer is {}. ".format(*map(_brief, self._compared)) + words
            raise AssertionError(f"{what}: {words.strip()}" if what else words.strip())

    def __repr__(self) -> str:
        return f"{_LOOKS[self.status][0]} {self.message}".strip()

    def _repr_html_(self) -> str:
        verdict, color = _LOOKS[self.status]
        return (
            f'<div class="tex2jax_ignore mathjax_ignore" style="max-width:52em;padding:.5em .9em;'
            f'border-left:4px solid {color};background-color:{color}1a">'
            f"<strong>{verdict}</strong> {escape(self.message)}</div>"
        )


def _untried(answer: Any) -> bool:
    if isinstance(answer, list | tuple):
        return any(part is ... for part in answer)
    return answer is ... or answer is None


def _numbers(value: Any) -> Array | None:
    try:
        return np.atleast_1d(np.squeeze(np.asarray(value))).astype(complex, casting="same_kind")
    except (TypeError, ValueError):
        return None


def _brief(value: Any) -> str:
    numbers = _numbers(value)
    if numbers is None or np.asarray(value).dtype.kind == "b":
        return shorten(str(value if numbers is None else np.asarray(value).tolist()), 100, placeholder="…")
    digits = np.array2string(
        np.real_if_close(numbers).squeeze(), threshold=12, separator=", ", formatter={"all": "{:.5g}".format}
    )
    return " ".join(digits.split())


def _same(answer: Any, expected: Any, tol: float | None) -> bool:
    if isinstance(expected, str):
        return isinstance(answer, str) and answer.casefold().split() == expected.casefold().split()
    if isinstance(expected, list | tuple) and any(isinstance(part, str) for part in expected):
        alike = isinstance(answer, list | tuple) and len(answer) == len(expected)
        return alike and all(_same(a, e, tol) for a, e in zip(answer, expected, strict=True))
    a, e = _numbers(answer), _numbers(expected)
    if a is None or e is None or a.shape != e.shape:
        return False
    if np.asarray(expected).dtype.kind == "b" or np.asarray(answer).dtype.kind == "b":
        return np.asarray(expected).dtype.kind == np.asarray(answer).dtype.kind and bool(np.all(a == e))
    if tol is None and np.asarray(expected).dtype.kind in "iu":
        tol = 1e-9
    return bool(np.all(np.abs(a - e) <= (0.005 * np.abs(e) + 1e-12 if tol is None else tol * (1 + 1e-9))))


def _diagnosis(answer: Any, expected: Any, tol: float | None) -> str:
    """What can be said of a wrong answer without knowing the question."""
    a, e = _numbers(answer), _numbers(expected)
    if e is None:
        unquoted = isinstance(expected, str) and not isinstance(answer, str)
        return "Answer with words in quotes." if unquoted else ""
    if np.asarray(expected).dtype.kind == "b":
        return "Answer with True or False." if a is None or np.asarray(answer).dtype.kind != "b" else ""
    if a is None:
        parts = answer if isinstance(answer, list | tuple) else [answer]
        if any(map(callable, parts)):
            return "Your answer is a function that has not been called. Put () after its name, as in .mean()."
        if any(isinstance(part, Test) for part in parts):
            return "That is a whole test. Take the number that you need from it, as in .statistic or .pvalue."
        kind = (
            "text in quotes"
            if any(isinstance(part, str) for part in parts)
            else f"of type {type(answer).__name__}"
        )
        return f"The answer should be {'a number' if e.size == 1 else 'numbers'}, but yours is {kind}."
    if a.shape != e.shape:
        sizes = [" × ".join(map(str, x.shape)) for x in (e, a)]
        return (
            f"The answer should have {sizes[0]} number{'s' if e.size > 1 else ''}, but yours has {sizes[1]}."
        )
    if not np.isfinite(a).all():
        return "Your answer holds a NaN or an infinity. Look for a missing value or a division by zero."
    slips = [
        (-a, "The size is right, but the sign is not."),
        (a[::-1] if len(a) > 1 else None, "Those are the right numbers, in the opposite order."),
        (a / 100, "That is 100 times too large. Is it a percentage?"),
        (a * 100, "That is 100 times too small. Should it be a percentage?"),
    ]
    if slip := next((words for repaired, words in slips if _same(repaired, expected, tol)), ""):
        return slip
    if np.asarray(expected).dtype.kind not in "iu" and np.allclose(a, e, rtol=0.03, atol=0):
        return "That is close, but not close enough."
    if e.ndim == 1 and len(e) > 1:
        fits = [_same(x, y, tol) for x, y in zip(a, np.ravel(expected), strict=True)]
        if fits.count(False) == 1:
            return f"Look again at number {fits.index(False) + 1}. The rest is right."
    return ""


def _rounded(answer: Any, expected: Any) -> bool:
    """Whether each number is the right one, rounded to two or three significant digits."""
    a, e = _numbers(answer), np.ravel(expected) if _numbers(expected) is not None else np.array([])
    if a is None or e.dtype.kind != "f" or a.shape != e.shape:
        return False
    return all(x in (float(f"{y:.2g}"), float(f"{y:.3g}")) for x, y in zip(a, e, strict=True))


def check(
    answer: Any,
    expected: Any,
    *,
    tol: float | None = None,
    mistakes: Mapping[Any, str] | Iterable[tuple[Any, str]] = (),
    hint: str = "",
    because: str = "",
    args: Sequence[Any] | None = None,
) -> Feedback:
    """Compare a student's answer with the expected one. An answer of `...` or None counts as not tried.

    Numbers agree within `tol`; without it, within 0.5%, or exactly if `expected` is an int. Words agree in
    any case. `mistakes` pairs likely wrong answers with what to say about each, `hint` follows any other
    wrong answer, and `because` follows a right one. With `args`, the answer is a function to call on them.
    If `expected` is slow to compute, give it as `lambda: …`, and it waits until there is an answer.

    >>> check(5, 5 / 0.7, mistakes={5: "That is the intercept; the question asks for the mean."})
    ✗ Not yet. That is the intercept; the question asks for the mean.
    >>> check(7.14, 5 / 0.7).status
    'right'
    """
    if _untried(expected):
        raise ValueError("check needs the expected answer as its second argument.")
    if tol is not None and number(tol, "tol") < 0:
        raise ValueError(f"tol is a distance and cannot be negative, but it is {tol}.")
    if args is not None and not _untried(answer):
        answer = _called(answer, args)
        if isinstance(answer, Feedback):
            return answer
    if _untried(answer):
        return Feedback("untried", "Replace each ... in the cell above with an answer, and run both cells.")
    expected = expected() if callable(expected) else expected
    if _same(answer, expected, tol):
        return Feedback("right", because)
    words = f"{_diagnosis(answer, expected, tol)} {hint}".strip() or "Try again."
    if _rounded(answer, expected):
        words = "That is right as far as it goes. Give one more digit."
    pairs = mistakes.items() if isinstance(mistakes, Mapping) else mistakes
    words = next((remark for wrong, remark in pairs if _same(answer, wrong, tol)), words)
    return Feedback("wrong", words, (answer, expected))


def plausible(*ranges: tuple[Any, Any, Any, str]) -> Feedback:
    """A check for homework that gives no answer away. Each range is (answer, low, high, hint).

    For an answer of several numbers, `low` is a list with one for each.

    >>> plausible((-0.3, 0, 1, "A share lies between 0 and 1."))
    ✗ Not yet. A share lies between 0 and 1.
    """
    if not ranges or not all(isinstance(part, tuple) and len(part) == 4 for part in ranges):
        raise ValueError("plausible takes one or more ranges, each written as (answer, low, high, hint).")
    tried = [part for part in ranges if not _untried(part[0])]
    for answer, low, high, hint in tried:
        found, least, most = _numbers(answer), _numbers(low), _numbers(high)
        if least is None or most is None or most.shape not in (least.shape, (1,)):
            raise ValueError(
                f"low and high must be numbers, or lists of one length, not {low!r} and {high!r}."
            )
        if found is None or found.shape != least.shape or not np.isfinite(found).all():
            return Feedback("wrong", f"{_diagnosis(answer, least.real, None)} {hint}".strip())
        slack = 0.005 * np.abs(found)  # for rounding to three digits
        if np.any((found.real + slack < least.real) | (found.real - slack > most.real)):
            return Feedback("wrong", hint)
    if len(tried) < len(ranges):
        return check(..., 0)
    return Feedback("plausible", "Nothing is clearly amiss. Only grading shows whether it is right.")


def _called(function: Callable[..., Any], args: Sequence[Any]) -> Any:
    if not callable(function):
        return Feedback("wrong", "The answer should be a function. Keep the line that starts with def.")
    try:
        result = function(*deepcopy(args))
    except Exception as error:
        advice = " Python writes a power as x**2." if "^" in str(error) or "xor" in str(error) else ""
        return Feedback("wrong", f"Your function stopped with {type(error).__name__}: {error}.{advice}")
    if result is None:
        return Feedback("untried", "Your function gives nothing back yet. End it with a return statement.")
    return result
