import pytest

from engine.base.paths import RESOURCES
from engine.options import Snippet
from engine.web.hints import hinted_queries
from engine.web.mining import Miner


def mine(languages, phrase, *texts, lexicon=None, urls=None):
    urls = urls or [f"https://site{number}.example/" for number in range(len(texts))]
    return Miner(*languages.split(">")).mine(phrase, map(Snippet, urls, texts), lexicon or {})


@pytest.mark.parametrize(
    ("languages", "phrase", "text", "best"),
    [
        ("zh>en", "扭矩", "用 Bosch 扳手调整扭矩（torque）之后，再看 manual。", "torque"),
        ("zh>en", "扭矩", "轴承 bearing\n扭矩 torque\n垫片 gasket", "torque"),
        ("zh>en", "扭矩", "轴承 | bearing\n扭矩 | torque\n垫片 | gasket", "torque"),
        ("zh>en", "失智症", "失智症的英文是 dementia，常见于老年人", "dementia"),
        ("zh>en", "电子控制单元", "电子控制单元（electronic control unit，ECU）负责点火", "electronic control unit"),
        ("zh>en", "滚珠轴承", "这是滚珠轴承系统（ball bearing system）的一部分", "ball bearing"),
        ("en>zh", "torque", "torque n. 扭矩；转矩", "扭矩"),
        ("en>zh", "dementia", "这种病称为失智症（英语：Dementia），是一种脑部疾病", "失智症"),
        ("en>ja", "machine learning", "機械学習（きかいがくしゅう、英: machine learning）とは", "機械学習"),
        (
            "en>ja",
            "garbage collection",
            "この仕組みをガベージコレクション（garbage collection）と呼ぶ。",
            "ガベージコレクション",
        ),
        ("ja>en", "機械学習", "機械学習（きかいがくしゅう、英: machine learning）とは", "machine learning"),
        ("en>ko", "machine learning", "기계 학습(machine learning)은 인공지능의 한 분야이다.", "기계 학습"),
        ("en>ru", "gasket", "Это прокладка (англ. gasket) между фланцами.", "прокладка"),
        ("en>de", "torque wrench", "Ein Drehmomentschlüssel (englisch: torque wrench) hilft.", "Drehmomentschlüssel"),
        ("en>de", "gasket", "bearing – Lager\ngasket – Dichtung\nshaft – Welle", "Dichtung"),
        ("en>de", "gasket", "Lager\tbearing\nDichtung\tgasket\nWelle\tshaft", "Dichtung"),
        ("en>de", "gasket", "Glossary: bearing = Lager, gasket = Dichtung, shaft = Welle.", "Dichtung"),
        ("en>de", "gasket", "Replace the gaskets (German: Dichtung) every year.", "Dichtung"),
        ("en>de", "gasket", "Die Dichtung, auf Englisch „gasket“, sitzt zwischen den Flanschen.", "Dichtung"),
        ("en>de", "hard disk", "Die Daten liegen auf der Festplatte (hard-disk) des Rechners.", "Festplatte"),
        ("en>de", "pump", "Prüfen Sie zuerst die Pumpe (pump) und dann den Schlauch.", "Pumpe"),
        ("en>de", "filter", "Reinigen Sie den Filter (engl. filter).", "Filter"),
        ("de>en", "Drehmoment", "Das maximale Drehmoment (engl. torque) ist eine Größe.", "torque"),
        ("de>en", "Dichtung", "Lager - bearing\nDichtung - gasket, seal\nWelle - shaft", "gasket"),
    ],
)
def test_the_gloss_comes_first_and_is_strong(languages, phrase, text, best):
    first = mine(languages, phrase, text)[0]
    assert (first.text, first.snippets[0].text) == (best, text)
    assert first.score > 0.3


@pytest.mark.parametrize(
    ("languages", "phrase", "text"),
    [
        ("en>de", "gasket", "Replace the gasket (see below) yearly. The gasket (rubber ring) is cheap."),
        ("en>de", "valve", "The valve opens when the pressure rises."),
        ("en>de", "crash", "Bei einem Problem (wie einem Kernel-Crash) hilft das Protokoll."),
        ("en>de", "image", "Prüfen Sie das geladene Image (zum Beispiel mit dem Befehl, der oben steht)."),
        ("en>de", "art", "Der Neustart (restart) dauert eine Minute."),
        ("zh>en", "扭矩", "扭矩可以在 Windows 上用 Python 计算。"),
        ("zh>en", "扭矩", "调整扭矩（torq"),
    ],
)
def test_what_merely_stands_near_is_weak(languages, phrase, text):
    assert all(candidate.score < 0.15 for candidate in mine(languages, phrase, text))


def test_variants_of_case_and_number_are_one_candidate():
    [only] = mine("zh>en", "垫片", "垫片（Gaskets）很薄", "更换垫片（gasket）", "这是垫片（GASKET）。")
    assert (only.text, len(only.snippets)) == ("gasket", 3)


def test_a_fragment_of_a_far_better_candidate_is_dropped():
    found = mine("zh>en", "电子控制单元", "电子控制单元（electronic control unit）")
    assert not {"unit", "control", "control unit"} & {candidate.text for candidate in found}


def test_sites_that_agree_beat_one_site_that_repeats_itself():
    texts = ["甲，垫片（washer）", "乙，垫片（washer）", "丙，垫片（gasket）", "丙，垫片（gasket）"]
    urls = ["https://a.example/1", "https://a.example/2", "https://b.example/", "https://c.example/"]
    assert mine("zh>en", "垫片", *texts, urls=urls)[0].text == "gasket"


@pytest.mark.parametrize("known", ["washer", "gasket"])
def test_the_lexicon_decides_between_equals(known):
    assert mine("zh>en", "垫片", "甲，垫片（washer）", "乙，垫片（gasket）", lexicon={known: 0.6})[0].text == known


def test_chinese_queries_have_the_hint_words_of_the_paper():
    queries = [query for query, _ in hinted_queries('"失智症"', "zh-CN", "en")]
    assert {'"失智症" 英文翻译是什么', '"失智症" 用英文怎样说', '"失智症" 中英对照', '"失智症" 中英双语例句'} < set(
        queries
    )


@pytest.mark.parametrize("language", [*sorted(path.stem for path in (RESOURCES / "hints").glob("*.toml")), "sw", "th"])
def test_every_language_has_queries_and_can_be_mined(language):
    assert all('"{x}"' in query for query, _ in hinted_queries('"{x}"', language, "el"))
    assert mine(f"{language}>el", "torque", "torque (ροπή)")[0].text == "ροπή"
