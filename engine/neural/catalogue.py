"""The models that are suggested for a language pair."""

import json
from typing import Any, NamedTuple

from engine.base.paths import RESOURCES
from engine.text.languages import primary


class Listing(NamedTuple):
    name: str
    about: str
    megabytes: int
    """To download, roughly."""
    licence: str


def suggested_models(source_language: str, target_language: str) -> list[Listing]:
    """The most suitable first."""
    source, target = primary(source_language), primary(target_language)
    return [
        Listing(
            entry["name"].format(source=source, target=target), entry["about"], entry["megabytes"], entry["licence"]
        )
        for entry in json.loads((RESOURCES / "neural_models.json").read_text(encoding="utf-8"))
        if source != target and _covers(entry, source, target)
    ]


def _covers(entry: dict[str, Any], source: str, target: str) -> bool:
    if "pairs" in entry:
        return any(source in ours.split() and target in theirs.split() for ours, theirs in entry["pairs"].items())
    return "languages" not in entry or {source, target} <= set(entry["languages"].split())
