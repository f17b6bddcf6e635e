"""Puts Phrasewell in the applications menu of a Linux desktop, which installing a wheel cannot do."""

import re
import sys
from pathlib import Path

import platformdirs

from engine.base.paths import RESOURCES, write_aside


def install_desktop_entry() -> Path:
    """Write the entry and the icon for this user and this installation, and give the entry's path."""
    data = platformdirs.user_data_path()
    with write_aside(data / "icons/hicolor/scalable/apps/phrasewell.svg") as stream:
        stream.write((RESOURCES / "icons/phrasewell.svg").read_bytes())
    command = " ".join(map(_quoted, (sys.executable, str(RESOURCES.parent / "main.py"))))
    entry = (RESOURCES / "phrasewell.desktop").read_text(encoding="utf-8")
    path = data / "applications/phrasewell.desktop"
    with write_aside(path) as stream:
        stream.write(entry.replace("Exec=phrasewell", f"Exec={command}").encode())
    return path


def _quoted(argument: str) -> str:
    """The Desktop Entry Specification escapes twice: for the Exec key, and then as for any string."""
    escaped = re.sub(r'["`$\\]', r"\\\g<0>", argument)
    return '"' + escaped.replace("\\", "\\\\").replace("%", "%%") + '"'
