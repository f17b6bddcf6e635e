"""What a harvest is asked for."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Plan:
    source: str
    target: str
    """Each is a file, a folder or a web address. They may be the same one, holding both languages."""
    scheduler: str = ""
    embeddings: bool | None = None
    """By default they are used if their model is at hand and it would take no more than minutes."""
    detects_machines: bool = True
    machine_examples: Path | None = None
    human_share: float = 0.99
    """How many human documents should pass that test."""
    delay: float = 0.5
    """The least time between two requests to a site, in seconds."""
    most_pages: int = 5000
    fresh: bool = False
    """Whether pages are fetched again that an earlier crawl has kept."""


def is_site(place: str) -> bool:
    return place.strip().lower().startswith(("http://", "https://"))
