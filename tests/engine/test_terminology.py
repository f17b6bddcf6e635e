from engine.options import Origin
from engine.records import Term, TermRule
from engine.text.tagged import Text
from tests.engine.conftest import best, manual, several


def add(engine, source, target, rule):
    return engine.store.terms.add(Term(source, target, rule))


def test_a_preferred_term_fills_a_gap_in_the_memory(engine):
    term = add(engine, "nozzle", "Düse", TermRule.PREFERRED)
    [suggestion] = engine.translate(Text.of("Clean the small nozzle."), 1)
    assert suggestion.text.plain == "Reinigen Sie die kleine Düse."
    assert [piece.evidence.term_id for piece in suggestion.pieces if piece.evidence.origin is Origin.GLOSSARY] == [
        term.id
    ]


def test_a_preferred_term_competes_with_the_memory(engine):
    add(engine, "pump", "Förderanlage", TermRule.PREFERRED)
    renderings = [one.text for one in engine.renderings("Open the red pump.", 13, 17)]
    assert {"Pumpe", "Förderanlage"} <= set(renderings)


def test_an_enforced_term_is_in_every_suggestion_from_the_next_request(engine):
    assert best(engine, "Open the door.") == "Öffnen Sie die Tür."
    term = add(engine, "door", "Pforte", TermRule.ENFORCED)
    assert best(engine, "Open the door.") == "Öffnen Sie die Pforte."
    assert all("Pforte" in text for text in several(engine, "Check the doors."))
    engine.store.terms.remove([term.id])
    assert best(engine, "Open the door.") == "Öffnen Sie die Tür."


def test_an_enforced_term_is_inflected_as_the_memory_shows(make_engine):
    plurals = [("Check the lamps.", "Prüfen Sie die Lampen."), ("Close the lamps.", "Schließen Sie die Lampen.")]
    engine = make_engine(manual() + plurals)
    add(engine, "lamp", "Lampe", TermRule.ENFORCED)
    assert best(engine, "Clean the lamps.") == "Reinigen Sie die Lampen."


def test_the_longest_enforced_term_wins_and_no_preferred_one_hides_it(engine):
    add(engine, "pump", "Motor", TermRule.ENFORCED)
    add(engine, "red pump", "Löschpumpe", TermRule.ENFORCED)
    add(engine, "small pump", "Handgerät", TermRule.PREFERRED)
    assert best(engine, "Open the red pump.") == "Öffnen Sie die Löschpumpe."
    assert "Motor" in best(engine, "Open the small pump.")


def test_an_enforced_term_in_unspaced_text(make_engine):
    engine = make_engine([], "ja", "en")
    add(engine, "京都", "Kyoto", TermRule.ENFORCED)
    assert "Kyoto" in best(engine, "京都に行く")
    assert "Kyoto" not in best(engine, "東京都に行く")


def test_a_forbidden_term_never_appears(engine):
    add(engine, "", "Tür", TermRule.FORBIDDEN)
    add(engine, "door", "Pforte", TermRule.PREFERRED)
    assert best(engine, "Open the door.") == "Öffnen Sie die Pforte."
    assert not any("Tür" in text for text in several(engine, "The door is open."))
    assert "Tür" not in engine.complete(Text.of("Open the door."), "Öffnen ").text


def test_a_forbidden_phrase_is_not_put_together_from_allowed_words(engine):
    add(engine, "", "rote Pumpe", TermRule.FORBIDDEN)
    assert not any("rote Pumpe" in text for text in several(engine, "Open the red pump."))


def test_a_word_with_only_a_forbidden_rendering_is_visibly_left_open(engine):
    add(engine, "", "Zorbix", TermRule.FORBIDDEN)
    assert best(engine, "Open the Zorbix.").replace(" ", "") == "ÖffnenSiedie…."
