"""Panels as a PNG, drawn with Pillow, which is far quicker than matplotlib to load and to draw.

A widget leaves such a picture in its notebook for readers who have no kernel. Lengths are in pixels, at 150
to the inch. Pillow's lines have hard edges, so the marks are drawn at twice the size and then reduced.
"""

import io
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont

from ..core.plumbing._inputs import Array
from ._axes import limits, ticks
from ._panels import COLORS, DASHES, GRID, INK, MUTED, Mark, Panel, bar_layout, frequency, in_rows, shade

_WIDTH, _LINE = 1350, 28


@cache
def _font(size: int, bold: bool = False) -> ImageFont.FreeTypeFont:
    """DejaVu Sans, which comes with matplotlib."""
    folder = Path(str(getattr(find_spec("matplotlib"), "origin", ""))).parent / "mpl-data/fonts/ttf"
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return ImageFont.truetype(folder / name, size, layout_engine=ImageFont.Layout.BASIC)


def _ink(color: str, alpha: float = 1) -> tuple[int, ...]:
    return (*ImageColor.getrgb(COLORS[color][0]), round(255 * alpha))


def _runs(*coordinates: Array) -> Iterator[Array]:
    """Each unbroken stretch of points."""
    points = np.column_stack(coordinates)
    for run in np.split(points, np.flatnonzero(np.isnan(points).any(axis=1))):
        if len(run := run[~np.isnan(run).any(axis=1)]) > 1:
            yield run


def _within(path: Array, size: tuple[int, int]) -> Array:
    """The same path in the picture. Where it leaves, it runs along a frame just outside."""
    low, high, index = np.full(2, -50), np.add(size, 50), np.arange(len(path))
    with np.errstate(all="ignore"):
        share = (np.array([[low], [high]]) - path[:-1]) / np.diff(path, axis=0)
    at = np.union1d(index, (index[:-1, None] + share)[(share > 0) & (share < 1)])  # with each crossing
    return np.clip(np.column_stack([np.interp(at, index, coordinate) for coordinate in path.T]), low, high)


def _dashes(run: Array, pattern: Array) -> list[Array]:
    along = np.append(0, np.hypot(*np.diff(run, axis=0).T).cumsum())
    if not len(pattern) or along[-1] > 3e5:  # so long a line is too dense to show its dashes
        return [run]
    at = np.arange(0, along[-1], pattern.sum())[:, None] + np.linspace(0, pattern[0], 3)
    return list(np.dstack([np.interp(at, along, coordinate) for coordinate in run.T]))


def _paint(image: Image.Image, mark: Mark, bar: tuple[float, float], xlim: Array, ylim: Array) -> None:
    pen, (wide, tall) = ImageDraw.Draw(image, "RGBA"), image.size

    def X(x: Any) -> Array:
        return np.clip(wide * (x - xlim[0]) / np.ptp(xlim), -1e9, 1e9)

    def Y(y: Any) -> Array:
        return np.clip(tall * (ylim[1] - y) / np.ptp(ylim), -1e9, 1e9)

    x = X(xlim if mark.kind == "hline" else mark.x.repeat(1 + (mark.kind == "vline")))
    y = Y(ylim if mark.kind == "vline" else mark.y.repeat(1 + (mark.kind == "hline")))
    ink, size = _ink(mark.color, 0.7 if mark.ghost else 1), 3.3 * mark.size
    match mark.kind:
        case "line" | "hline" | "vline":
            for run in _runs(x, y):
                for dash in _dashes(_within(run, image.size), size * np.array(DASHES[mark.style])):
                    pen.line(dash.ravel().tolist(), ink, round(size))
        case "points":
            for centre in np.column_stack([x, y])[abs(x) + abs(y) < 1e4]:
                pen.ellipse([*centre - size / 2 - 1, *centre + size / 2 + 1], ink, "white", 2)
        case "bars":
            left, right = (X(mark.x + bar[0] + side * bar[1] / 2) for side in (-1, 1))
            boxes = np.column_stack([left, np.minimum(y, Y(0)), right, np.maximum(y, Y(0))])
            for box in boxes[~np.isnan(x + y)].clip(-1e4, 1e4):
                pen.rectangle(box.tolist(), _ink(mark.color, 0.85))
        case "band":
            for run in _runs(x, y, Y(mark.z)):
                outline = _within(np.vstack([run[:, :2], run[::-1, ::2], run[0, :2]]), image.size)
                pen.polygon(outline.ravel().tolist(), _ink(mark.color, 0.18))
        case "text" if abs(x[0]) + abs(y[0]) < 1e4:
            pen.text((x[0], y[0]), mark.label, ink, _font(36), "mm")
        case "surface":
            levels, z = np.asarray(mark.levels), np.asarray(mark.z)
            for axis, at, size_ in (1, x, wide), (0, y, tall):  # the heights at every other pixel
                place = np.interp(np.arange(0, size_, 2), np.sort(at), np.argsort(at), np.nan, np.nan)
                low = np.minimum(np.nan_to_num(place).astype(int), len(at) - 2)
                share = np.expand_dims(place - low, 1 - axis)
                z = (1 - share) * z.take(low, axis) + share * z.take(low + 1, axis)
            alphas = np.uint8(255 * shade(np.arange(len(levels) + 1), len(levels)))
            mask = np.take(alphas, np.searchsorted(levels, np.nan_to_num(z, nan=-np.inf), "right"))
            image.paste(ink[:3], (0, 0, wide, tall), Image.fromarray(mask).resize(image.size, 0))


def _legend(page: Image.Image, panel: Panel, left: int, right: int, top: int) -> int:
    """Gives the height at which it ends."""
    named = {"pinned" if m.ghost else m.label: m for m in panel.marks if m.kind not in ("text", "surface")}
    x, pen, unit = left, ImageDraw.Draw(page), np.array([0.0, 1.0])
    for label, mark in ((label, mark) for label, mark in named.items() if label):
        if x + (room := 58 + int(_font(18).getlength(label))) > right + 20 and x > left:
            x, top = left, top + _LINE
        across = {"points": [0.5], "bars": [0.5]}.get(mark.kind, [0, 1])
        heights = {"band": [0, 0], "bars": [1]}.get(mark.kind, [0.5] * len(across))
        kind = "line" if mark.kind.endswith("line") else mark.kind
        sample = replace(mark, kind=kind, x=np.array(across), y=np.array(heights), z=np.ones(2))
        _paint(key := Image.new("RGB", (60, 32), "white"), sample, (0, 1), unit, unit)
        page.paste(key.reduce(2), (x, top + 3))
        pen.text((x + 38, top), label, INK, _font(18))
        x += room
    return top + _LINE * (x > left)


def _panel(page: Image.Image, panel: Panel, left: int, right: int, top: int, bottom: int) -> None:
    """Draw within these edges, below the title and the legend."""
    pen, font, xlim, ylim = ImageDraw.Draw(page), _font(19), limits(panel, "x"), limits(panel, "y")
    notes = textwrap.wrap(panel.note, (right - left) // 11)
    up = ticks(ylim, 6)
    edge, left = left, left + 44 + max((int(font.getlength(label)) for label in up.values()), default=0)
    wide, tall = right - left, max(bottom - top - _LINE * (2 + len(notes)) - 20, 40)
    if panel.equal:
        unit = min(wide / np.ptp(xlim), tall / np.ptp(ylim))
        wide, tall = (max(int(unit * np.ptp(each)), 2) for each in (xlim, ylim))
    area = Image.new("RGB", (2 * wide, 2 * tall), "white")
    for value, label in up.items():
        y = tall * (ylim[1] - value) / np.ptp(ylim)
        ImageDraw.Draw(area).line([0, 2 * y, 2 * wide, 2 * y], GRID if value else "#aab2ba", 3)
        pen.text((left - 8, top + y), label, MUTED, font, "rm")
    for value, label in ticks(xlim, min(wide // (75 if frequency(panel) else 58), 11), panel).items():
        x = wide * (value - xlim[0]) / np.ptp(xlim)
        ImageDraw.Draw(area).line([2 * x, 0 if panel.equal else 2 * tall - 1, 2 * x, 2 * tall], GRID, 3)
        pen.line([left + x, top + tall, left + x, top + tall + 5], MUTED)
        middle = min(left + x, page.width - font.getlength(label) / 2)
        pen.text((middle, top + tall + 8), label, MUTED, font, "ma")
    layout = bar_layout(panel)
    for mark in panel.marks:
        _paint(area, mark, layout.get(mark, (0, 0)), xlim, ylim)
    page.paste(area.reduce(2), (left, top))
    for i, words in enumerate([panel.x, *notes], 1):
        pen.text((left + wide / 2, top + tall + 6 + _LINE * i), words, MUTED, font, "ma")
    upright = Image.new("L", (tall + 80, _LINE))
    ImageDraw.Draw(upright).text((upright.width / 2, 0), " ".join(panel.y.split()), 255, font, "ma")
    page.paste(MUTED, (edge, top - 40), upright.rotate(90, expand=True))


def sketch(panels: Sequence[Panel], heading: Sequence[str]) -> bytes:
    rows, lines = in_rows(panels), [line for text in heading for line in textwrap.wrap(text, 112)]
    height, top = 600 if len(panels) == 2 and panels[0].equal else 420, 20 + 30 * len(lines)
    page = Image.new("RGB", (_WIDTH, top + height * len(rows)), "white")
    pen = ImageDraw.Draw(page)
    for i, line in enumerate(lines):
        pen.text((12, 8 + 30 * i), line, INK, _font(21))
    for row in rows:
        width, heads = _WIDTH // len(row), []
        for left, panel in zip(range(12, _WIDTH, width), row, strict=False):
            title = textwrap.wrap(panel.title, width // 14)
            for i, line in enumerate(title):
                pen.text((left, top + _LINE * i), line, INK, _font(21, bold=True))
            heads.append(_legend(page, panel, left, left + width - 36, top + _LINE * len(title) + 2))
        for left, panel in zip(range(12, _WIDTH, width), row, strict=False):
            _panel(page, panel, left, left + width - 44, max(heads) + 10, top + height)
        top += height
    page.save(png := io.BytesIO(), "png", compress_level=3)
    return png.getvalue()
