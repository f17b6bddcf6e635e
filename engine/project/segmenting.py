"""Cutting a document's units into segments, by the built-in rules or the project's SRX file."""

import base64
from collections.abc import Sequence
from pathlib import Path

from engine.base.errors import PhrasewellError
from engine.base.progress import Progress
from engine.formats.documents import load_original
from engine.formats.model import Unit
from engine.project.paragraphs import whole_segment
from engine.store.segments import Segment
from engine.store.store import Store
from engine.text.languages import language_name
from engine.text.sentences import split_sentences
from engine.text.srx import SrxRules, read_srx
from engine.text.tagged import Text

_SETTING = "segmentation.rules"


def segment_units(store: Store, units: Sequence[Unit], progress: Progress) -> list[Segment]:
    """The segments have no id and no document yet."""
    rules = _rules(store)
    segments: list[Segment] = []
    for number, unit in enumerate(units):
        if number % 200 == 0:
            progress("Finding sentences", number, len(units))
        whole = whole_segment(unit, number)
        if unit.presegmented or unit.target:
            segments.append(whole)
            continue
        cut = split_sentences(unit.source, store.source_language, rules)
        segments += (
            whole._replace(
                source=source,
                part=part,
                comment="" if part else unit.comment,
                leading=Text() if part else cut.glue[0],
                trailing=cut.glue[part + 1],
            )
            for part, source in enumerate(cut.segments)
        )
    return segments


def rules_name(store: Store) -> str:
    """The name of the project's SRX file; empty if it uses the built-in rules."""
    stored = store.settings.get(_SETTING)
    return str(stored["name"]) if stored else ""


def set_rules(store: Store, path: Path | None) -> None:
    """Keep an SRX file in the project, for the documents added from now on. None returns to the built-in rules."""
    if path is None:
        store.settings.reset(_SETTING)
        return
    data = load_original(path, store.source_language, store.target_language).data
    if not read_srx(data, str(path)).covers(store.source_language):
        raise PhrasewellError(f"{path}: has no rules for {language_name(store.source_language)}.")
    store.settings.set(_SETTING, {"name": path.name, "data": base64.b64encode(data).decode("ascii")})


def _rules(store: Store) -> SrxRules | None:
    stored = store.settings.get(_SETTING)
    return read_srx(base64.b64decode(stored["data"]), stored["name"]) if stored else None
