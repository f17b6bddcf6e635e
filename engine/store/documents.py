"""The documents of a project, with the files as the client sent them."""

from dataclasses import dataclass

from engine.base.errors import PhrasewellError
from engine.store.database import Database, now, storable


@dataclass(frozen=True, slots=True)
class Document:
    id: int
    name: str
    """Unique in the project: the file's name, after its folder's where two files share one."""
    path: str
    """Where the file was added from. Only used to keep an export from overwriting it."""
    encoding: str
    bilingual: bool
    added: str


class Documents:
    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> list[Document]:
        rows = self._database.rows("SELECT id, name, path, encoding, bilingual, added FROM documents ORDER BY id")
        return [Document(row[0], row[1], row[2], row[3], bool(row[4]), row[5]) for row in rows]

    def get(self, document_id: int) -> Document:
        for document in self.all():
            if document.id == document_id:
                return document
        raise PhrasewellError("That document is no longer in the project.")

    def data(self, document_id: int) -> bytes:
        return bytes(self._database.value("SELECT data FROM originals WHERE document_id = ?", document_id))

    def save(self, document_id: int | None, name: str, path: str, encoding: str, bilingual: bool, data: bytes) -> int:
        """Add a document, or replace the file of the one with that id."""
        with self._database.transaction():
            document_id = document_id or self._database.take_ids("documents")[0]
            self._database.execute(
                "INSERT OR REPLACE INTO documents (id, name, path, encoding, bilingual, added) "
                "VALUES (?, ?, ?, ?, ?, ?)",
                *(document_id, storable(name), storable(path), encoding, bilingual, now()),
            )
            self._database.execute("INSERT OR REPLACE INTO originals VALUES (?, ?)", document_id, data)
        return document_id

    def remove(self, document_id: int) -> None:
        """The memory keeps what was confirmed in it."""
        with self._database.transaction():
            for table in ("revisions", "dismissals"):
                self._database.execute(
                    f"DELETE FROM {table} WHERE segment_id IN (SELECT id FROM segments WHERE document_id = ?)",
                    document_id,
                )
            self._database.execute("DELETE FROM segments WHERE document_id = ?", document_id)
            self._database.execute("DELETE FROM originals WHERE document_id = ?", document_id)
            self._database.execute("DELETE FROM documents WHERE id = ?", document_id)
