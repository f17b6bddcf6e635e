"""The check that a repeated source is translated one way."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from engine.qa.finding import Check, Finding
from engine.text.tagged import Text

_QUOTED_LENGTH = 80


def inconsistent_repeats(segments: Mapping[int, tuple[Text, Text]]) -> dict[int, Finding]:
    """From sources and targets by segment id, in reading order: those that differ from the usual translation.

    The usual one is the commonest, and of equally common ones the first.
    """
    repeats: dict[str, dict[int, str]] = defaultdict(dict)
    for segment_id, (source, target) in segments.items():
        if translation := " ".join(target.plain.split()):
            repeats[source.plain.strip()][segment_id] = translation
    findings: dict[int, Finding] = {}
    for translations in repeats.values():
        if len(set(translations.values())) > 1:
            [(usual, _)] = Counter(translations.values()).most_common(1)
            quoted = usual if len(usual) <= _QUOTED_LENGTH else usual[:_QUOTED_LENGTH] + "…"
            finding = Finding(Check.REPEATS, f"The same source is translated elsewhere as “{quoted}”")
            findings |= {segment_id: finding for segment_id, own in translations.items() if own != usual}
    return findings
