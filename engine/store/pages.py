"""The pages of the project's reference library."""

from typing import NamedTuple

from engine.records import Page
from engine.store.database import Row, storable
from engine.store.ledger import Ledger


class StoredPage(NamedTuple):
    id: int
    url: str
    title: str
    text: str


class Pages(Ledger[Page, StoredPage]):
    table = "pages"
    columns = ("url", "title", "text")
    rows_at_once = 50
    _own_name = "Saved pages"

    def encode(self, item: Page) -> Row:
        return storable(item.url), storable(item.title), storable(item.text)

    def _decode(self, row: Row) -> StoredPage:
        return StoredPage(row[0], *row[2:])

    def _searched(self, row: Row) -> str:
        return f"{row[3]}\n{row[4]}"
