"""What the commands' parsers have in common."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    Subparsers: TypeAlias = argparse._SubParsersAction[Any]
else:
    Subparsers = Any

Handler = Callable[[argparse.Namespace], int | None]


def project_command(
    subparsers: Subparsers, name: str, summary: str, handler: Handler, json: bool = False
) -> argparse.ArgumentParser:
    """A command whose first argument is the project folder."""
    parser: argparse.ArgumentParser = subparsers.add_parser(
        name, help=summary, description=f"{summary[0].upper()}{summary[1:]}."
    )
    parser.add_argument("project", metavar="PROJECT", type=Path, help="the project folder")
    if json:
        parser.add_argument("--json", action="store_true", help="print one JSON object a line")
    parser.set_defaults(handler=handler)
    return parser
