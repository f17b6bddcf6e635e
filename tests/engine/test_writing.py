from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.suggest.output.tags import place_tags
from engine.text.forms import bare, forms_of, gap_between, spaces_between_scripts
from engine.text.tagged import Tag, TagKind, Text
from engine.text.tokens import tokenize, words

quick = settings(max_examples=150, deadline=None, derandomize=True, database=None)


@pytest.mark.parametrize(
    "text",
    [
        'Edit "/etc/pam.d/" (and/or pam_ldap.so), e.g. with vi(1).',
        "Das Feld „Name“ – z. B. LDAP-Server – ist 3,5 % groß…",
        "« L’été\u00a0: c'est-à-dire\u202f? »",
        "选择「文件」，然后单击 OK 按钮。",
        "Don't stop... 👩‍🔧!",
    ],
)
def test_forms_keep_the_spacing(text):
    forms, spaced = forms_of(text), spaces_between_scripts([text])
    gaps = ["", *(gap_between(left, right, spaced) for left, right in pairwise(forms))]
    assert "".join(gap + bare(form) for gap, form in zip(gaps, forms, strict=True)) == text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Save 1,000.5 kB to /tmp/a.txt.", ["Save", "1,000.5", "kB", "to", "/tmp/a.txt", "."]),
        ("l'homme doesn't", ["l", "'", "homme", "doesn't"]),
        ("設定ファイルをgitで", ["設定", "ファイル", "を", "git", "で"]),
        ("हिन्दी भाषा", ["हिन्दी", "भाषा"]),
        ("%s of {count}", ["%s", "of", "{count}"]),
    ],
)
def test_tokens(text, expected):
    assert words(text) == expected


@quick
@given(st.text() | st.text("ab1 .,/@%{}:東京𠮷のก\u0301\u200d"))
def test_tokens_hold_every_character_but_white_space(text):
    tokens = tokenize(text)
    assert all(text[token.start : token.end] == token.text for token in tokens)
    assert "".join("".join(words(text)).split()) == "".join(text.split())


@st.composite
def tagged(draw):
    pieces, open_ids = [], []
    for number, kind in enumerate(draw(st.lists(st.sampled_from("wwwoce"), max_size=12))):
        if kind == "w":
            pieces.append(draw(st.sampled_from(["word ", "x", " ", "\ufdd0"])))
        elif kind != "c":
            pieces.append(Tag(TagKind(kind), number, "1:bold"))
            open_ids += [number] * (kind == "o")
        elif open_ids:
            pieces.append(Tag(TagKind.CLOSE, open_ids.pop()))
    return Text.of(*pieces, *(Tag(TagKind.CLOSE, number) for number in reversed(open_ids)))


@quick
@given(tagged())
def test_tagged_text_is_stored_whole(text):
    assert Text.decode(text.encode()) == text


@quick
@given(tagged(), st.text("ab ", max_size=15), st.data())
def test_tags_survive_any_target_and_any_links(source, target, data):
    pairs = [
        ((one.start, one.end), (other.start, other.end)) for one in tokenize(source.plain) for other in tokenize(target)
    ]
    placed = place_tags(source, target, data.draw(st.lists(st.sampled_from(pairs))) if pairs else [])
    assert placed.plain == target
    assert sorted(map(repr, placed.tags)) == sorted(map(repr, source.tags))
    stack = []
    for tag in placed.tags:
        if tag.kind is TagKind.OPEN:
            stack.append(tag.id)
        elif tag.kind is TagKind.CLOSE:
            assert stack.pop() == tag.id
