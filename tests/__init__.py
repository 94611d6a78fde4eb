"""The tests, in folders that mirror the source. See docs/contributing.md."""

from pathlib import Path

TOP = Path(__file__).parents[1]
