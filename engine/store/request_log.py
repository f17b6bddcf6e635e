"""The log of everything that has left the machine."""

from dataclasses import dataclass

from engine.store.database import Database, now, storable


@dataclass(frozen=True, slots=True)
class Request:
    id: int
    date: str
    service: str
    url: str
    text: str
    """What was sent beside the address."""
    outcome: str


class RequestLog:
    def __init__(self, database: Database) -> None:
        self._database = database

    def begin(self, service: str, url: str, text: str) -> int:
        """Log a request before it is sent; gives the id for `finish`."""
        return self._database.execute(
            "INSERT INTO requests (date, service, url, text, outcome) VALUES (?, ?, ?, ?, '')",
            *(now(), service, storable(url), storable(text)),
        )

    def finish(self, number: int, outcome: str) -> None:
        self._database.execute("UPDATE requests SET outcome = ? WHERE id = ?", storable(outcome), number)

    def latest(self, limit: int | None = None) -> list[Request]:
        """The newest first."""
        rows = self._database.rows(
            "SELECT id, date, service, url, text, outcome FROM requests ORDER BY id DESC LIMIT ?",
            -1 if limit is None else limit,
        )
        return [Request(*row) for row in rows]

    def count(self) -> int:
        return int(self._database.value("SELECT count(*) FROM requests"))

    def clear(self) -> None:
        self._database.execute("DELETE FROM requests")
