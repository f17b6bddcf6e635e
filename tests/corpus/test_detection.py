import random

import pytest
import sacrebleu

from engine.corpus.detection.imitation import Attempt, observe, r_bleu
from engine.corpus.detection.wording import bare_words
from tests.cli.running import attempt, succeed
from tests.corpus import texts

RARE_WORD = texts.LEXICON[40][1]


def by_a_person(count, seed):
    """Word for word, but for some liberties."""
    rng = random.Random(seed)
    for source, target in texts.pairs(count, seed, (6, 14)):
        words = target[:-1].lower().split()
        for _ in range(rng.randint(1, 3)):
            words.insert(rng.randrange(len(words)), words.pop(rng.randrange(len(words))))
        words += [rng.choice(texts.LEXICON)[1] for _ in range(rng.randint(0, 2))]
        yield source, " ".join(words).capitalize() + "."


def with_a_habit(count, seed):
    """As a rule-based system does, it overuses a word."""
    return [(source, f"{RARE_WORD} {target}") for source, target in by_a_person(count, seed)]


def bitext(path, documents):
    lines = (f"{name}\t{source}\t{target}\n" for name, pairs in documents.items() for source, target in pairs)
    path.write_text("".join(lines), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("detection")
    memory = bitext(folder / "memory.tsv", {f"job{seed}": by_a_person(20, seed) for seed in range(60)})
    succeed("new", folder / "project", "--source", "en", "--target", "ru")
    succeed("add", folder / "project", "memory", memory)
    return folder / "project"


def judged(project, tmp_path, documents, *options):
    path = bitext(tmp_path / "documents.tsv", documents)
    records = succeed("corpus", "detect-mt", path, "--project", project, "--json", *options).records
    return {record["doc_id"]: record for record in records}


def test_word_for_word_output_is_told_from_a_persons(project, tmp_path):
    documents = {f"person {seed}": by_a_person(15, seed) for seed in range(100, 110)}
    verdicts = judged(project, tmp_path, documents | {"machine": texts.pairs(15, 100, (6, 14))})
    machine = verdicts.pop("machine")
    assert machine["machine"]
    assert all(machine[key] > verdict[key] for verdict in verdicts.values() for key in ("r_bleu", "score"))
    assert sum(verdict["machine"] for verdict in verdicts.values()) <= 3


def test_case_and_marks_give_nothing_away(project, tmp_path):
    plain = list(by_a_person(10, 200))
    typeset = [(source, f"« {target.upper().replace(' ', ' - ', 1)} »") for source, target in plain]
    verdicts = judged(project, tmp_path, {"plain": plain, "typeset": typeset})
    assert verdicts["typeset"] == verdicts["plain"] | {"doc_id": "typeset"}
    assert bare_words('he can \'t say " well-known "') == bare_words("He can’t say “well known”")


def test_what_the_memory_has_is_not_taken_for_a_machines(project, tmp_path):
    verdicts = judged(project, tmp_path, {seed: by_a_person(20, seed) for seed in range(5)})
    assert min(verdict["sentences"] for verdict in verdicts.values()) == 0
    assert not any(verdict["machine"] for verdict in verdicts.values() if not verdict["sentences"])


def test_examples_reveal_a_machine_that_the_decoder_cannot_imitate(project, tmp_path):
    documents = {"habit": with_a_habit(15, 300), "person": list(by_a_person(15, 301))}
    assert not judged(project, tmp_path, documents, "--keep", "0.99")["habit"]["machine"]
    examples = bitext(tmp_path / "examples.tsv", {"machine": with_a_habit(300, 302)})
    verdicts = judged(project, tmp_path, documents, "--keep", "0.99", "--machine-examples", examples)
    assert {name: verdict["machine"] for name, verdict in verdicts.items()} == {"habit": True, "person": False}


def test_a_damaged_calibration_is_made_again(project, tmp_path):
    documents = {"person": list(by_a_person(10, 400))}
    before = judged(project, tmp_path, documents)
    (project / "cache/detection/calibration.json").write_text("[1", encoding="utf-8")
    assert judged(project, tmp_path, documents) == before


def test_too_small_a_memory_is_refused_with_the_remedy(tmp_path):
    succeed("new", tmp_path / "project", "--source", "en", "--target", "ru")
    path = bitext(tmp_path / "documents.tsv", {"one": texts.pairs(5)})
    outcome = attempt("corpus", "detect-mt", path, "--project", tmp_path / "project")
    assert outcome.code == 1
    assert "Add human translations" in outcome.err


def test_r_bleu_is_bleu():
    imitations = {"a": "the cat sat on the mat", "b": "it is the the end"}
    references = {"a": "the cat sat on a red mat", "b": "this is the very end"}
    observed = observe(references.items(), lambda source, _: Attempt([imitations[source].split()], []), print)
    expected = sacrebleu.corpus_bleu(list(imitations.values()), [list(references.values())]).score
    assert r_bleu(list(observed.values())) == pytest.approx(expected)
