"""The makers of options beyond the project's memory and glossary. They may be slow, so they hold no lock."""

from collections.abc import Callable, Collection

from engine.suggest.gather.gathering import Outside
from engine.web.phrases import Frequency
from engine.web.search import WebSearch

Warn = Callable[[str], None]


class Outsiders:
    def __init__(self, web: WebSearch, frequency: Frequency, without: Collection[str]) -> None:
        self._web, self._frequency = None if "web" in without else web, frequency

    @property
    def slow(self) -> bool:
        """Whether waiting may bring more than is at hand."""
        return self._web is not None and self._web.has_remote

    def offer(self, segment: str, wait: bool, warn: Warn) -> Outside:
        """Unless told to `wait`, only what is local or cached."""
        if self._web is None:
            return Outside()
        options = self._web.options(segment, self._frequency, wait)
        snippets = self._web.language_model(segment, options, wait) if options else []
        for fault in self._web.take_faults():
            warn(str(fault))
        return Outside(options, snippets)
