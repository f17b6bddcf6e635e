from contextlib import ExitStack
from itertools import count, product

import pytest

from engine.records import Entry
from engine.store.importing import importing
from engine.store.store import Store
from engine.suggest.engine import Engine
from engine.text.tagged import Text

VERBS = {"Open": "Öffnen", "Close": "Schließen", "Check": "Prüfen", "Clean": "Reinigen"}
NOUNS = {"door": "Tür", "file": "Datei", "pump": "Pumpe", "lamp": "Lampe", "list": "Liste", "flap": "Klappe"}
ADJECTIVES = {"red": "rote", "new": "neue", "small": "kleine"}


def manual():
    """A tidy memory, less the sentences that tests ask for."""
    pairs = []
    for (verb, tun), (noun, ding) in product(VERBS.items(), NOUNS.items()):
        pairs.append((f"{verb} the {noun}.", f"{tun} Sie die {ding}."))
        pairs += [(f"{verb} the {word} {noun}.", f"{tun} Sie die {wort} {ding}.") for word, wort in ADJECTIVES.items()]
    for number, (noun, ding) in enumerate(NOUNS.items(), 2):
        pairs.append((f"The {noun} is open.", f"Die {ding} ist offen."))
        pairs.append((f"Wait {number} minutes.", f"Warten Sie {number} Minuten."))
        pairs.append((f"You can check the {noun}.", f"Sie können die {ding} prüfen."))
    return [pair for pair in pairs if "red pump" not in pair[0] and "new door" not in pair[0]]


def entries(pairs, document="manual"):
    return [Entry(Text.of(source), Text.of(target), document) for source, target in pairs]


def add_memory(store, pairs, name="memory"):
    with importing(store.entries) as batch:
        batch.add(name, pairs if pairs and isinstance(pairs[0], Entry) else entries(pairs, name))
    return batch.collections[0].id if batch.collections else None


def best(engine, source, **options):
    return engine.translate(Text.of(source), 1, **options)[0].text.plain


def several(engine, source, nbest=8):
    return [suggestion.text.plain for suggestion in engine.translate(Text.of(source), nbest)]


@pytest.fixture
def make_engine(tmp_path):
    numbers = count()
    with ExitStack() as stack:

        def make(pairs, source="en", target="de", without=()):
            with Store.create(tmp_path / f"project{next(numbers)}", source, target) as store:
                add_memory(store, pairs)
            engine = stack.enter_context(Engine(store.folder, without))
            engine.train()
            return engine

        yield make


@pytest.fixture
def engine(make_engine):
    return make_engine(manual())
