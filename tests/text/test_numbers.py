from decimal import Decimal

import pytest

from engine.text.numbers import find_numbers, localise


@pytest.mark.parametrize(
    ("language", "text", "values"),
    [
        ("en", "1,234.50 or 12,34,567, then 2024.", ["1234.5", "1234567", "2024"]),
        ("en", "1.2.3 at 10:30 on page 3 100 times", [None, None, "3", "100"]),
        ("de", "1.234,5 und 2.5 und 1\u00a0000", ["1234.5", None, "1000"]),
        ("fr", "12 000,5 en 2024 100 fois", ["12000.5", "2024", "100"]),
        ("de-CH", "1’000.50", ["1000.5"]),
        ("ar", "٢٥٫٥", ["25.5"]),
        ("ja", "第２５章", ["25"]),
    ],
)
def test_numbers_are_read_as_the_language_writes_them(language, text, values):
    numbers = find_numbers(text, language)
    assert [number.value for number in numbers] == [value and Decimal(value) for value in values]
    assert all(text[number.start : number.end] == number.text for number in numbers)


@pytest.mark.parametrize(
    ("written", "source", "target", "localised"),
    [
        ("1,234,567.50", "en", "de", "1.234.567,50"),
        ("1.234,5", "de", "fr", "1\u202f234,5"),
        ("0,5", "ru", "en", "0.5"),
        ("2024", "en", "de", "2024"),
        ("007", "en", "de", "007"),
        ("1.2.3", "en", "de", "1.2.3"),
        ("２５", "ja", "en", "25"),
        ("many", "en", "de", "many"),
    ],
)
def test_localise(written, source, target, localised):
    assert localise(written, source, target) == localised
