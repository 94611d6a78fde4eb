"""The `coursekit` command."""

import argparse
import sys

from ._commands import course, homework, lectures, student
from ._version import version

__all__ = ["main"]


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        "coursekit", description="An interactive course in time-series econometrics."
    )
    parser.add_argument("--version", action="version", version=f"coursekit {version()}")
    commands = parser.add_subparsers(title="commands", dest="command", required=True)
    for kind in student, course, lectures, homework:
        kind.add(commands)
    options = parser.parse_args(arguments)
    try:
        return int(options.run(options))
    except KeyboardInterrupt:
        print("\nStopped. Nothing is lost: run the same command to go on.", file=sys.stderr)
        return 130
    except ValueError as error:
        sys.exit(str(error))
    except OSError as error:
        advice = " If another program has it open, close that." if isinstance(error, PermissionError) else ""
        sys.exit(f"{error.filename2 or error.filename} cannot be used ({error.strerror}).{advice}")
