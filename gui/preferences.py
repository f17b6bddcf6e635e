"""What the translator chose for the editor itself, whatever project is open."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

from engine.base.paths import user_folder

_RECENT_PROJECTS = 12


class Preferences:
    """A typed view of `editor.ini` in the user's folder. A value that cannot be read is the default."""

    def __init__(self) -> None:
        self._file = QSettings(str(user_folder() / "editor.ini"), QSettings.Format.IniFormat)

    def text(self, key: str, default: str = "") -> str:
        value = self._file.value(key, default)
        return value if isinstance(value, str) else default

    def number(self, key: str, default: int) -> int:
        try:
            return int(str(self._file.value(key, default)))
        except ValueError:
            return default

    def flag(self, key: str, default: bool) -> bool:
        return {"true": True, "false": False}.get(str(self._file.value(key)).lower(), default)

    def state(self, key: str) -> QByteArray:
        value = self._file.value(key)
        return value if isinstance(value, QByteArray) else QByteArray()

    def has(self, key: str) -> bool:
        return self._file.contains(key)

    def set(self, key: str, value: str | int | bool | QByteArray) -> None:
        self._file.setValue(key, value)

    def remove(self, key: str) -> None:
        self._file.remove(key)

    def recent_projects(self) -> list[Path]:
        """The latest first."""
        return [Path(line) for line in self.text("recent").split("\n") if line]

    def remember_project(self, folder: Path) -> None:
        self._set_recent([folder, *(other for other in self.recent_projects() if other != folder)])

    def forget_project(self, folder: Path) -> None:
        self._set_recent([other for other in self.recent_projects() if other != folder])

    def _set_recent(self, folders: list[Path]) -> None:
        self.set("recent", "\n".join(map(str, folders[:_RECENT_PROJECTS])))
        self._file.sync()
