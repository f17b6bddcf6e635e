"""The placeholders, tags and ICU plural syntax inside a program's strings."""

import json
import re

from engine.formats.inline import Kind, Piece, cut
from engine.formats.plain.html_tokens import VOID
from engine.formats.plain.splice import Written

_PLACEHOLDER = (
    r"\{\{[^{}]*\}\}\}?|[$%]?\{[\w.$-]*(?:[:!][^{}\s]*|\s*,\s*(?:number|date|time)\b[^{}]*)?\}|\$\w+\$|\$t\([^()]*\)"
    r"|%(?:\d+\$|\(\w+\))?[-+#0]?\d*(?:\.\d+)?l{0,2}[sdifuxX@](?![a-z])|%\d+\b|&(?:[a-z]+|#\d+);"
)
_TAG = r"""<(?P<closes>/?)(?P<name>[A-Za-z][\w-]*|\d+)(?:\s+[\w:-]+=(?:"[^"]*"|'[^']*'|[^\s<>]+))*\s*/?>"""
_MARKUP = re.compile(f"{_TAG}|{_PLACEHOLDER}")
_CHOICE = r"\{\s*\w+\s*,\s*(?:plural|selectordinal|select)\s*,(?:\s*offset:\d+)?"
_CASE = r"\s*=?[\w-]+\s*\{"
_WITH_CHOICES = re.compile(rf"(?P<syntax>{_CHOICE}{_CASE}|\}}{_CASE}|\}}\s*\}})|{_TAG}|{_PLACEHOLDER}|#")


def message_pieces(message: str) -> list[Piece]:
    return cut(message, _WITH_CHOICES if re.search(_CHOICE, message) else _MARKUP, _piece)


def quoted_message(pieces: list[Piece]) -> Written:
    """A string in double quotes, as JSON, YAML and TOML all read it."""
    return [json.dumps("".join(piece.markup or piece.text for piece in pieces), ensure_ascii=False)]


def _piece(found: re.Match[str]) -> Piece:
    if found.groupdict().get("syntax"):
        # As openings that are never closed, these keep their order, so the message always parses.
        return Piece(Kind.OPEN, markup=found[0], label="plural or choice", pair=found.start())
    if not (name := found["name"]) or name in VOID or found[0].endswith("/>"):
        return Piece(Kind.OBJECT, markup=found[0], label=found[0][:30])
    return Piece(Kind.CLOSE if found["closes"] else Kind.OPEN, markup=found[0], label=name, pair=name)
