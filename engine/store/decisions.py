"""What the translator has decided for good: rejected candidates, dismissed warnings and personal words."""

from engine.store.database import Database, storable

EVERYWHERE = 0
"""In place of a segment id: the warning is dismissed in every segment."""


class Rejections:
    """Web candidates that are never to be offered again for a phrase. Case is ignored."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, phrase: str, candidate: str) -> None:
        self._database.execute("INSERT OR IGNORE INTO rejections VALUES (?, ?)", _folded(phrase), _folded(candidate))

    def remove(self, phrase: str, candidate: str) -> None:
        self._database.execute(
            "DELETE FROM rejections WHERE phrase = ? AND candidate = ?", _folded(phrase), _folded(candidate)
        )

    def of(self, phrase: str) -> set[str]:
        """The rejected candidates, case-folded."""
        rows = self._database.rows("SELECT candidate FROM rejections WHERE phrase = ?", _folded(phrase))
        return {candidate for (candidate,) in rows}

    def all(self) -> list[tuple[str, str]]:
        return self._database.rows("SELECT phrase, candidate FROM rejections ORDER BY phrase, candidate")


class Dismissals:
    """Quality warnings that are not to be shown again, each by a key that its check makes up."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, segment_id: int, warning: str) -> None:
        self._database.execute("INSERT OR IGNORE INTO dismissals VALUES (?, ?)", segment_id, storable(warning))

    def remove(self, segment_id: int, warning: str) -> None:
        self._database.execute(
            "DELETE FROM dismissals WHERE segment_id = ? AND warning = ?", segment_id, storable(warning)
        )

    def of(self, segment_id: int) -> set[str]:
        """Those of the segment, and those dismissed everywhere."""
        rows = self._database.rows("SELECT warning FROM dismissals WHERE segment_id IN (?, ?)", segment_id, EVERYWHERE)
        return {warning for (warning,) in rows}

    def all(self) -> set[tuple[int, str]]:
        return set(self._database.rows("SELECT segment_id, warning FROM dismissals"))


class Words:
    """Words that the spelling check is to accept."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, word: str) -> None:
        self._database.execute("INSERT OR IGNORE INTO words VALUES (?)", storable(word))

    def remove(self, word: str) -> None:
        self._database.execute("DELETE FROM words WHERE word = ?", storable(word))

    def all(self) -> set[str]:
        return {word for (word,) in self._database.rows("SELECT word FROM words")}


def _folded(text: str) -> str:
    return " ".join(storable(text).casefold().split())
