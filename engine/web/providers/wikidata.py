"""Wikidata: the labels and aliases of the item that a phrase names."""

from collections.abc import Iterator
from typing import Any

from engine.text.languages import primary, script
from engine.web.providers.base import Findings, Pair, Question, clean, items
from engine.web.providers.mediawiki import MediaWiki, title_questions, wiki_code

_ITEMS = 3
_OF_ARTICLE, _OF_NAMESAKE, _ALIAS_SHARE = 0.8, 0.45, 0.35


class Wikidata(MediaWiki):
    name = "Wikidata"
    phrases_a_segment = 3

    def questions(self, phrase: str, thorough: bool) -> list[Question]:
        return title_questions(phrase)

    def _answer(self, question: Question) -> Findings:
        phrase, site = question.text, wiki_code(self.setup.source_language).replace("-", "_") + "wiki"
        entities = self._entities(phrase, sites=site, titles=phrase, normalize="1")
        confidence = _OF_ARTICLE
        if not entities and (ids := self._named(phrase)):
            entities, confidence = self._entities(phrase, ids="|".join(ids)), _OF_NAMESAKE
        pairs = (pair for rank, each in enumerate(entities, 1) for pair in self._pairs(phrase, each, confidence / rank))
        return Findings(equivalents=tuple(pairs))

    def _entities(self, phrase: str, **which: str) -> list[Any]:
        languages = "|".join(_label_codes(self.setup.target_language))
        reply = self.call("en", phrase, action="wbgetentities", props="labels|aliases", languages=languages, **which)
        entities = reply["entities"] if reply is not None else {}
        return [entity for key, entity in entities.items() if key != "-1" and "missing" not in entity][:_ITEMS]

    def _named(self, phrase: str) -> list[str]:
        """The items of which the phrase is a whole label or alias; the search also finds mere beginnings."""
        language = primary(self.setup.source_language)
        reply = self.call("en", phrase, action="wbsearchentities", search=phrase, language=language)
        hits = (hit for hit in items(reply["search"]) if clean(hit["match"]["text"]).casefold() == phrase.casefold())
        return [clean(hit["id"]) for hit in hits][:_ITEMS]

    def _pairs(self, phrase: str, entity: Any, confidence: float) -> Iterator[Pair]:
        item = clean(entity["id"])
        url, title = self.page_url("en", item), f"Wikidata {item}"
        # An empty map is written as an empty list.
        labels, aliases = entity.get("labels") or {}, entity.get("aliases") or {}
        codes = _label_codes(self.setup.target_language)
        for code in [code for code in codes if code in labels][:1]:
            yield Pair(phrase, clean(labels[code]["value"]), url, title, confidence)
        for code in [code for code in codes if code in aliases][:1]:
            for alias in items(aliases[code]):
                yield Pair(phrase, clean(alias["value"]), url, title, confidence * _ALIAS_SHARE)


def _label_codes(language: str) -> list[str]:
    """From the most fitting to the label that serves all languages."""
    code = primary(language)
    if code == "zh":
        return [f"zh-{script(language).lower()}", "zh", "mul"]
    return ["pt-br", "pt", "mul"] if language == "pt-BR" else ["nb" if code == "no" else code, "mul"]
