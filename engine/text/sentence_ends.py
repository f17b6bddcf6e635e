"""Where sentences end in plain text: sentencex proposes, and a repair pass adds and strikes out."""

import tomllib
from dataclasses import dataclass
from functools import cache

import regex
import sentencex

from engine.base.paths import RESOURCES
from engine.text.languages import primary

_CLOSERS = r"""\p{Pe}\p{Pf}\p{Pi}"'"""
# A mark that may end a sentence, with the brackets, quotes and note numbers that cling to it.
_END = regex.compile(
    rf"""(?P<wide>[。！？｡．][。！？!?]*+[\p{{Pe}}”’]*+)
       | (?P<mark>[\p{{Sentence_Terminal}}…\u037e]++)
         (?:[{_CLOSERS}¹²³⁰⁴-⁹]|\[\d{{1,3}}\]|[ \u00a0\u202f]»(?!\w))*+
       | (?P<paragraph>\n[^\S\n]*+\n|\u2029)""",
    regex.VERBOSE,
)
_NEXT_WORD = regex.compile(r"(\s*+)[^\w\ufffc]{0,4}+([\w\ufffc]*+)(\.?)")
_LAST_WORDS = regex.compile(r"(?r)(?:(\w+)\W+)?(\w+(?:\.-?\w+)*|)\Z")
_SPACED_ABBREVIATION = regex.compile(r"(?r)(?<!\w)\p{L}\.\s\p{L}{1,2}\Z")
_NUMBERING = regex.compile(r"\W*(?:\d{1,3}(?:\.\d{1,3})*|[IVX]{1,5}|[ivx]{1,5}|\p{L})?\W*")
_ORDINAL = regex.compile(r"\d{1,3}|[IVX]{1,5}|\d\d?\.\d\d?")
_LOWER_CASE = regex.compile(r"[\p{Ll}--\p{Georgian}](?!\p{Lu})", regex.VERSION1)
_QUOTED = regex.compile(
    "|".join(rf"\{pair[0]}[^{pair}]{{1,80}}\{pair[1]}" for pair in ("()", "“”", "„“", "„”", "«»", "「」", "（）"))
    + r'|(?<!\w)"(?=\w)[^"]{1,80}"'
)
_MENTIONED = regex.compile(r"""\s["'“„«(][.!?]["'”“»)]""")
_QUOTATIVE = regex.compile(r"と|って|の|を|が|という|など|[，、,；;。]")
_QUOTES_BLANKED = dict.fromkeys(map(ord, "\"'()[]“”„‘’‚«»‹›「」『』（）"), " ")
_UNSPACED_STOPS = frozenset("।॥။។።")
_ORDINALS_BEFORE_CAPITALS = frozenset({"de", "lb", "gsw", "tr", "hu"})
_LOOK_BACK = 60


@dataclass(frozen=True, slots=True)
class _Words:
    """The lists of resources/sentences.toml, which explains them."""

    never: frozenset[str]
    numbers: frozenset[str]
    final: frozenset[str]
    openers: frozenset[str]


def sentence_ends(plain: str, language: str) -> list[int]:
    """The offsets just after each sentence but the last. U+FFFC counts as a word."""
    language = primary(language)
    marks = list(_END.finditer(plain.replace(";", "\u037e") if language == "el" else plain))
    marks = [mark for mark in marks if mark.end() < len(plain)]
    if not marks:
        return []
    proposed = _proposed_ends(plain, language)
    quoted = {offset for found in _QUOTED.finditer(plain) for offset in range(found.start() + 1, found.end())}
    ends: list[int] = []
    for mark in marks:
        start = ends[-1] if ends else 0
        if mark["paragraph"]:
            ends.append(mark.start())
        elif mark.end() in quoted or _is_mere_sign(plain, start, mark.start()):
            continue
        elif _ends_wide(plain, mark) if mark["wide"] else _ends(plain, mark, language, proposed):
            ends.append(mark.end())
    return ends


def _proposed_ends(plain: str, language: str) -> set[int]:
    # sentencex never breaks between quotes, however far apart, so it is not shown them.
    blanked = plain.translate(_QUOTES_BLANKED).encode("utf-8", "replace").decode("utf-8")
    found = sentencex.get_sentence_boundaries(language, blanked)
    return {sentence["start_index"] + len(sentence["text"].rstrip()) for sentence in found}


def _is_mere_sign(plain: str, sentence_start: int, mark_start: int) -> bool:
    """Whether the mark follows the number of a list item, or is itself what a quotation names."""
    if mark_start - sentence_start < _LOOK_BACK and _NUMBERING.fullmatch(plain, sentence_start, mark_start):
        return True
    return _MENTIONED.match(plain, max(0, mark_start - 2)) is not None


def _ends_wide(plain: str, mark: regex.Match[str]) -> bool:
    if mark[0] == "．" and plain[mark.start() - 1].isdigit():
        return False
    return mark[0][-1] in "。！？｡．" or not _QUOTATIVE.match(plain, mark.end())


def _ends(plain: str, mark: regex.Match[str], language: str, proposed: set[int]) -> bool:
    following = _NEXT_WORD.match(plain, mark.end())
    assert following is not None
    space, word, stop = following.groups()
    if not space:
        return mark[0] in _UNSPACED_STOPS or (mark[0] in "!?" and "\u3040" <= word[:1] <= "\u9fff")
    if _LOWER_CASE.match(word) or plain[following.end(1) : following.end(1) + 1] in tuple(",;."):
        return False
    if mark["mark"] != ".":
        return True
    verdict = _judge_full_stop(plain[max(0, mark.start() - _LOOK_BACK) : mark.start()], word + stop, language)
    return mark.end("mark") in proposed if verdict is None else verdict


def _judge_full_stop(before: str, following: str, language: str) -> bool | None:
    """Whether a full stop between these ends a sentence, or None to leave it to sentencex."""
    known = _words(language)
    found = _LAST_WORDS.search(before)
    previous, word = (found[1] or "", found[2]) if found else ("", "")
    if (spaced := _SPACED_ABBREVIATION.search(before)) and spaced[0][0].islower():
        word = "".join(spaced[0].split())
    opens = following in known.openers
    if word in known.never or (word in known.numbers and following[:1].isdigit()):
        return False
    if word in known.final or (len(word) == 1 and word.isupper()):
        return opens
    if len(word) == 1 and word.isalpha() and following.endswith(".") and len(following) <= 3:
        return False
    if language in _ORDINALS_BEFORE_CAPITALS and _ORDINAL.fullmatch(word):
        # "Kapitel 3." counts, where "im 19." ranks.
        counts = previous.istitle() and previous not in known.openers and word.isdigit()
        return opens or (None if counts else False)
    is_contraction = before[: len(before) - len(word)].endswith(("'", "’")) and not following[:1].isdigit()
    return True if opens or is_contraction else None


@cache
def _words(language: str) -> _Words:
    tables = tomllib.loads((RESOURCES / "sentences.toml").read_text(encoding="utf-8"))
    shared, own = tables["any"], tables.get(language, {})
    lists = ("never", "numbers", "final", "openers")
    return _Words(*(frozenset(f"{shared.get(name, '')} {own.get(name, '')}".split()) for name in lists))
