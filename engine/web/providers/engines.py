"""What the search engines of the open web share: the paper's hint-word queries, and paging."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from engine.options import Snippet
from engine.web.hints import hinted_queries
from engine.web.providers.base import Findings, Provider, Question, quoted


class SearchEngine(Provider):
    thorough_questions: ClassVar[int] = 3
    brief_questions: ClassVar[int] = 1

    def questions(self, phrase: str, thorough: bool) -> list[Question]:
        return self._all_questions(phrase)[: self.thorough_questions if thorough else self.brief_questions]

    def usage_question(self, wordings: Sequence[str]) -> Question:
        # Engines take AND for a word to be found; quoted phrases side by side are all required.
        return Question(" ".join(map(self._quoted, wordings)), language=self.setup.target_language)

    def _all_questions(self, phrase: str) -> list[Question]:
        source, exact = self.setup.source_language, self._quoted(phrase)
        hinted = hinted_queries(exact, source, self.setup.target_language)
        first, *others = (Question(query, language=language) for query, language in hinted)
        return [first, Question(exact, language=source, pages=2), *others]

    def _quoted(self, phrase: str) -> str:
        return quoted(phrase)

    def _answer(self, question: Question) -> Findings:
        results: dict[Snippet, None] = {}
        more = False
        for page in range(question.pages):
            found, more = self._page(question, page)
            results.update(dict.fromkeys(found))
            if not more:
                break
        return Findings(tuple(results), total=len({result.url for result in results}), more=more)

    @abstractmethod
    def _page(self, question: Question, page: int) -> tuple[list[Snippet], bool]:
        """The results on a page, counted from 0, and whether another may follow."""
