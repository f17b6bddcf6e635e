"""What searching needs to know of a language, from `resources/hints`. A language without a file still works."""

import tomllib
from dataclasses import dataclass
from functools import cache

from engine.base.paths import RESOURCES
from engine.text.habits import habits
from engine.text.languages import language_names, locale, primary


@dataclass(frozen=True, slots=True)
class Hints:
    templates: tuple[str, ...]
    """Queries with hint words (Cui et al. 2014, table 1), the most useful first.

    `{language}` is the target language's name, and `{initial}` its first character.
    """
    cues: tuple[str, ...]
    """Words that stand between a term and its translation, such as "engl." or "also called"."""
    edge_words: frozenset[str]
    """Words with which no term begins or ends. Not all function words are such: "least squares", "shut down"."""
    endings: tuple[tuple[str, str], ...]
    """Endings of number and case, written `ies>y`. The first that fits is replaced, so that the forms meet."""
    names: dict[str, str]
    """What searchers call other languages, where that is not the standard name."""


@cache
def hints(language: str) -> Hints:
    path = RESOURCES / "hints" / f"{primary(language)}.toml"
    found = tomllib.loads(path.read_text(encoding="utf-8")) if path.is_file() else {}
    endings = (ending.partition(">") for ending in found.get("endings", ()))
    return Hints(
        tuple(found.get("templates", ["{phrase} {language}"])),
        tuple(found.get("cues", ())),
        frozenset(found.get("edge_words", "").split()) or habits(language).function_words,
        tuple((ending, replacement) for ending, _, replacement in endings),
        found.get("names", {}),
    )


def hinted_queries(quoted_phrase: str, source_language: str, target_language: str) -> list[tuple[str, str]]:
    """The paper's queries, each with its language. The second is in the target language, whose pages also gloss."""

    def filled(language: str) -> list[tuple[str, str]]:
        name = hints(language).names.get(primary(target_language)) or _name(target_language, language)
        fields = {"phrase": quoted_phrase, "language": name, "initial": name[0]}
        return [(template.format_map(fields), language) for template in hints(language).templates]

    first, *others = filled(source_language)
    return [first, filled(target_language)[0], *others]


@cache
def cue_words(source_language: str, target_language: str) -> tuple[str, ...]:
    """The cues of both languages, and their names for each other, in lower case."""
    pair = (source_language, target_language)
    cues = {cue for language in pair for cue in hints(language).cues}
    cues |= {_name(named, language) for named in pair for language in pair}
    cues |= {hints(language).names.get(primary(named), "") for named in pair for language in pair}
    return tuple(sorted({cue.lower() for cue in cues if cue}, key=lambda cue: (-len(cue), cue)))


def _name(language: str, in_language: str) -> str:
    code = primary(language)
    return str(locale(in_language).languages.get(code) or language_names().get(code, code))
