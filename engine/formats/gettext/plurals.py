"""Which numbers each plural form of a catalogue is for."""

import gettext
import re
from dataclasses import dataclass

from babel.messages.plurals import get_plural

from engine.text.languages import locale, primary

_RULE = re.compile(r"nplurals\s*=\s*(\d{1,2})\s*;\s*plural\s*=([^;]+)")
# CLDR gives these a third form for whole millions, which catalogues do without.
_CUSTOMARY = {
    **dict.fromkeys(("fr", "pt-BR"), "nplurals=2; plural=(n > 1);"),
    **dict.fromkeys(("es", "it", "pt", "ca"), "nplurals=2; plural=(n != 1);"),
}
_NUMBERS_TRIED = (*range(1, 200), 0, 1_000_000)


@dataclass(frozen=True, slots=True)
class PluralRule:
    header: str
    """The value of Plural-Forms."""
    numbers: tuple[tuple[int, ...], ...]
    """For each form, the first few numbers that take it."""

    @property
    def singular(self) -> int:
        return next((form for form, numbers in enumerate(self.numbers) if 1 in numbers), 0)

    def describe(self, form: int) -> str:
        numbers = self.numbers[form] if form < len(self.numbers) else ()
        examples = ", ".join(map(str, sorted(numbers[:3]))) + ("…" if len(numbers) > 3 else "")
        return f"for {examples}" if numbers else f"plural form {form}"


def plural_rule(stated: str, language: str) -> PluralRule:
    """The rule that a header states, or else the usual one for the language."""
    try:
        return _parse(stated)
    except (ValueError, ArithmeticError, RecursionError):
        customary = _CUSTOMARY.get(language) or _CUSTOMARY.get(primary(language))
        return _parse(customary or get_plural(locale(language)).plural_forms)


def _parse(header: str) -> PluralRule:
    found = _RULE.search(header)
    if not found or not int(found[1]):
        raise ValueError(header)
    form_of = gettext.c2py(found[2].strip())
    forms = {number: form_of(number) for number in _NUMBERS_TRIED}
    numbers = (tuple(number for number in forms if forms[number] == form)[:4] for form in range(int(found[1])))
    return PluralRule(header, tuple(numbers))
