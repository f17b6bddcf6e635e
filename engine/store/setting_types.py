"""What a setting is, and how its value is checked, read from text and written as text."""

import json
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from engine.base.errors import PhrasewellError

_YES, _NO = ("true", "yes", "on", "1"), ("false", "no", "off", "0")


class Kind(Enum):
    TEXT = auto()
    URL = auto()
    LOCATION = auto()
    """A name, or a file or folder, which is kept as an absolute path."""
    FLAG = auto()
    INTEGER = auto()
    CHOICE = auto()
    LIST = auto()
    """Some of `choices`, comma-separated on the command line."""
    SECRET = auto()
    """Kept in the system's keyring, never in the project."""
    INTERNAL = auto()
    """Any JSON that the program keeps for itself; not shown."""


@dataclass(frozen=True, slots=True)
class Setting:
    key: str
    kind: Kind
    default: Any
    label: str
    description: str
    choices: tuple[str, ...] = ()
    bounds: tuple[int, int] = (0, 1_000_000)

    def checked(self, value: Any) -> Any:
        """The value as it is stored. It may be given as the text that `shown` makes."""
        if self.kind is Kind.INTERNAL:
            return json.loads(json.dumps(value))
        text = self.shown(value).strip()
        match self.kind:
            case Kind.FLAG:
                return self._choice(text, _YES + _NO, "true or false") in _YES
            case Kind.INTEGER:
                return self._integer(text)
            case Kind.CHOICE:
                return self._choice(text, self.choices, "one of " + ", ".join(self.choices))
            case Kind.LIST:
                expected = "a comma-separated list of " + ", ".join(self.choices)
                names = text.replace(",", " ").split()
                return list(dict.fromkeys(self._choice(name, self.choices, expected) for name in names))
            case Kind.URL if text and not _is_web_address(text):
                raise self._refusal(text, "an address that starts with http:// or https://")
            case Kind.LOCATION if text and _exists(text):
                return str(Path(text).expanduser().absolute())
        return text

    def shown(self, value: Any) -> str:
        if isinstance(value, bool):
            return "true" if value else "false"
        return ",".join(value) if isinstance(value, list | tuple) else str(value)

    def _choice(self, text: str, choices: tuple[str, ...], expected: str) -> str:
        if text.lower() not in choices:
            raise self._refusal(text, expected)
        return text.lower()

    def _integer(self, text: str) -> int:
        low, high = self.bounds
        if not (text.isdecimal() and len(text) < 20 and low <= int(text) <= high):
            raise self._refusal(text, f"a whole number from {low} to {high}")
        return int(text)

    def _refusal(self, text: str, expected: str) -> PhrasewellError:
        return PhrasewellError(f"{self.key} cannot be “{text}”: it takes {expected}.")


def _is_web_address(text: str) -> bool:
    try:
        parts = urlsplit(text)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


def _exists(text: str) -> bool:
    try:
        return Path(text).expanduser().exists()
    except (OSError, RuntimeError):
        return False
