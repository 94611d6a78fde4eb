"""The commands' arguments, with a file for each kind of work. A command imports its work only when run."""

import argparse
import importlib.util
import sys
from collections.abc import Callable
from typing import Any

Options = argparse.Namespace
CHAPTER = "a name or number, such as arma or 2, or a notebook of your own"
CHAPTERS = f"{CHAPTER}, or a course's folder; default: all"


def needs(extra: str, *modules: str) -> None:
    if not all(map(importlib.util.find_spec, modules)):
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
        command = f'{python} -m pip install "timeseries-coursekit[{extra}]"'
        sys.exit(f"This needs the {extra} extra. Install it with: {command}")


def whole(what: str, low: int, high: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not text.isdecimal() or not low <= int(text) <= high:
            raise argparse.ArgumentTypeError(f"{what} is a number from {low} to {high}, not {text!r}")
        return int(text)

    return read


def command(commands: Any, name: str, about: str, run: Callable[[Options], int]) -> Any:
    parser = commands.add_parser(name, help=about, description=f"{about[0].upper()}{about[1:]}.")
    parser.set_defaults(run=run)
    return parser


def add_link(add: Callable[..., Any]) -> None:
    add("--no-browser", action="store_true", help="print the link instead of opening it")
    add("--port", type=whole("a port", 1, 65535), metavar="N", help="default: a free one")
