import pytest

from engine.text.case import Case, case_of, copy_case, cycle_case, fold


def test_case_of():
    texts = ["12 滤", "file", "Print to PDF", "Page Style", "SAVE ALL", "iPhone"]
    assert [case_of(text) for text in texts] == list(Case)


@pytest.mark.parametrize(
    ("model", "text", "language", "copied"),
    [
        ("Open", "¿abrir el PDF?", "es", "¿Abrir el PDF?"),
        ("OPEN", "öffnen", "de", "ÖFFNEN"),
        ("file", "Datei", "de", "Datei"),
        ("Phone", "iPhone", "de", "iPhone"),
        ("Process", "işlem", "tr", "İşlem"),
        ("Three", "3 mal", "de", "3 mal"),
    ],
)
def test_copy_case(model, text, language, copied):
    assert copy_case(model, text, language) == copied


@pytest.mark.parametrize("forms", [["it's über", "It's Über", "IT'S ÜBER"], ["a", "A"], ["滤"]])
def test_cycling_comes_round(forms):
    assert [cycle_case(form) for form in forms] == forms[1:] + forms[:1]


def test_fold():
    assert fold("Straße ＵＳＢ it’s Ёж Lade\u00adgerät") == fold("STRASSE usb it's еж Ladegera\u0308t")
