import io
import re

import docx

from engine.text.tagged import Text
from tests.formats.contract import ADDRESS, OfficeContract, export, parts_of, pseudo, sources, units_of
from tests.formats.documents.word import body_of, field, field_mark, field_start, paragraph, read_word, run, word_file

_LOOKS = {"": "", "bold": "<w:b/>", "highlight": '<w:highlight w:val="yellow"/>'}


def _run(index, text, look):
    if look == "link":
        return f'<w:hyperlink r:id="link">{run(text)}</w:hyperlink>'
    if look == "noise":
        properties = f'<w:spacing w:val="{index - 3}"/><w:lang w:val="{"en-US" if index % 2 else "en-GB"}"/>'
        return '<w:proofErr w:type="spellStart"/>' + run(text, properties)
    return run(text, _LOOKS[look])


class TestDocx(OfficeContract):
    suffix, sample_folder, flat_format = ".docx", "docx", "fodt"

    def build(self, paragraphs):
        body = (paragraph(*(_run(index, *each) for index, each in enumerate(runs))) for runs in paragraphs)
        return word_file("".join(body)).data

    def inspect(self, data):
        return read_word(data)

    def test_another_library_reads_the_export(self):
        first = docx.Document(io.BytesIO(export(self.formatted(), pseudo))).paragraphs[0]
        assert first.text == "⟦Press Start, watch the lamp and read the guide first.⟧"
        assert [link.address for link in first.hyperlinks] == [ADDRESS]


def shown_after_pseudo(original):
    exported = export(original, pseudo)
    assert read_word(exported).concealed == read_word(original.data).concealed
    return read_word(exported).shown


def test_an_endnote_follows_the_body_and_keeps_its_number_first():
    original = word_file(
        paragraph("See", '<w:r><w:endnoteReference w:id="2"/></w:r>', " this."),
        endnotes=f'<w:endnote w:id="2">{paragraph("<w:r><w:endnoteRef/></w:r>", " A note.")}</w:endnote>',
    )
    assert sources(original) == ["See<endnote/> this.", "A note."]
    assert units_of(original)[1].place == "endnote"
    assert shown_after_pseudo(original) == ["⟦See this.⟧", " ⟦A note.⟧"]


def test_a_table_of_contents_spanning_paragraphs_shows_only_its_entries():
    def entry(title):
        page = field(r"PAGEREF _Toc1 \h", "3")
        return f'<w:hyperlink w:anchor="_Toc1">{run(title)}<w:r><w:tab/></w:r>{page}</w:hyperlink>'

    original = word_file(paragraph(field_start(r"TOC \o"), entry("Start")) + paragraph(entry("End"), field_mark("end")))
    assert sources(original) == ["Start", "End"]
    assert shown_after_pseudo(original) == ["⟦Start⟧\t3", "⟦End⟧\t3"]


def test_text_inside_an_instruction_that_spans_paragraphs_is_not_translated():
    start = field_mark("begin") + "<w:r><w:instrText>IF </w:instrText></w:r>" + field("REF a", "inner")
    rest = field("REF b", "more") + field_mark("separate") + run("Result") + field_mark("end")
    assert sources(word_file(paragraph("Before ", start) + paragraph(rest))) == ["Before", "Result"]


def test_a_page_number_moves_with_its_tag():
    original = word_file(paragraph("Page ", field("PAGE", "7")))
    assert sources(original) == ["Page <page number/>"]
    assert read_word(export(original, lambda source: Text.of("第", source.tags[0], "页"))).shown == ["第7页"]


def test_a_link_made_with_a_field_is_one_pair_of_tags():
    link = field_start('HYPERLINK "https://example.org"') + run("here", '<w:u w:val="single"/>') + field_mark("end")
    assert sources(word_file(paragraph("Click ", link, " now."))) == ["Click <link>here</> now."]


def test_the_ends_of_two_fields_cannot_be_swapped():
    middle = paragraph("a", field_mark("end"), " b ", field_start("REF y"), "c")
    original = word_file(paragraph(field_start("REF x"), "1") + middle + paragraph("2", field_mark("end")))
    exported = export(original, lambda source: Text.of(*reversed(source.parts)))
    assert re.findall('fldCharType="(.)', body_of(exported)) == list("bsebse")


def test_a_bound_content_control_keeps_its_translation():
    control = '<w:sdt><w:sdtPr><w:alias w:val="T"/><w:dataBinding/></w:sdtPr><w:sdtContent>{}</w:sdtContent></w:sdt>'
    original = word_file(control.format(paragraph("Title")) + paragraph("By ", control.format(run("us"))))
    assert sources(original) == ["Title", "By <content control>us</>"]
    body = body_of(export(original, pseudo))
    assert (body.count("<w:alias"), body.count("dataBinding")) == (2, 0)


def test_smart_tags_reading_guides_and_googles_controls_need_no_tags():
    tagged = f'<w:smartTag w:element="place"><w:smartTagPr/>{run("Kyoto")}</w:smartTag>'
    edited = f'<w:sdt><w:sdtPr><w:tag w:val="goog_rdk_0"/></w:sdtPr><w:sdtContent>{run("の")}</w:sdtContent></w:sdt>'
    ruby = f"<w:r><w:ruby><w:rubyPr/><w:rt>{run('かんじ')}</w:rt><w:rubyBase>{run('漢字')}</w:rubyBase></w:ruby></w:r>"
    original = word_file(paragraph(tagged, edited, ruby))
    assert sources(original) == ["Kyotoの漢字"]
    assert shown_after_pseudo(original) == ["⟦Kyotoの漢字⟧"]


def test_text_hidden_directly_or_by_a_style_is_left():
    styles = (
        '<w:style w:styleId="Secret"><w:rPr><w:vanish/></w:rPr></w:style>'
        '<w:style w:styleId="Note"><w:basedOn w:val="Secret"/></w:style>'
    )
    hidden = paragraph('<w:pPr><w:pStyle w:val="Note"/></w:pPr>', "one ", run("shown", '<w:vanish w:val="0"/>'))
    mixed = paragraph("A ", run("two", "<w:vanish/>"), run("three", '<w:rStyle w:val="Secret"/>'), " word")
    assert sources(word_file(hidden + mixed, styles=styles)) == ["shown", "A <hidden text/> word"]


def test_properties_that_only_repeat_the_defaults_need_no_tags():
    styles = '<w:docDefaults><w:rPrDefault><w:rPr><w:sz w:val="22"/></w:rPr></w:rPrDefault></w:docDefaults>'
    explicit = '<w:b w:val="false"/><w:color w:val="000000"/><w:sz w:val="22"/><w:shd w:val="clear" w:fill="auto"/>'
    assert sources(word_file(paragraph("One ", run("two", explicit + '<w:rtl w:val="0"/>')), styles=styles)) == [
        "One two"
    ]


def test_only_bookmarks_that_something_may_refer_to_are_tags():
    def marked(name):
        return paragraph(
            "Fig",
            f'<w:bookmarkStart w:id="{len(name)}" w:name="{name}"/>',
            "ure",
            f'<w:bookmarkEnd w:id="{len(name)}"/>',
            " one",
        )

    original = word_file(marked("_GoBack") + marked("_Ref1"))
    assert sources(original) == ["Figure one", "Fig<bookmark>ure</> one"]
    assert shown_after_pseudo(original) == ["⟦Figure one⟧"] * 2


def test_tracked_changes_stay_tracked():
    deleted = '<w:del w:id="1" w:author="A"><w:r><w:delText>old</w:delText></w:r></w:del>'
    original = word_file(paragraph("A ", deleted, f'<w:ins w:id="2" w:author="A">{run("new")}</w:ins>', " word"))
    assert sources(original) == ["A <deletion/><insertion>new</> word"]
    assert re.search(
        'old</w:delText></w:r></w:del><w:ins [^>]*"A">.*?>new</w:t></w:r></w:ins>', body_of(export(original, pseudo))
    )


def test_a_text_box_stored_twice_is_translated_once():
    box = f"<w:txbxContent>{paragraph('In the box')}</w:txbxContent>"
    forms = f'<mc:Choice><wp:docPr descr="A box"/>{box}</mc:Choice>'
    forms += f'<mc:Fallback><v:shape alt="A box">{box}</v:shape></mc:Fallback>'
    original = word_file(paragraph("Outside", f"<w:r><mc:AlternateContent>{forms}</mc:AlternateContent></w:r>"))
    assert [(unit.source.plain, unit.place) for unit in units_of(original)] == [
        ("Outside", ""),
        ("A box", "alternative text"),
        ("In the box", "text box"),
    ]
    assert body_of(export(original, pseudo)).count("⟦") == 5


def test_words_in_the_numbers_of_lists_in_use_and_link_titles_are_translated():
    def pattern(number, form, label):
        level = f'<w:lvl><w:numFmt w:val="{form}"/><w:lvlText w:val="{label}"/></w:lvl>'
        use = f'<w:num w:numId="{number}"><w:abstractNumId w:val="{number}"/></w:num>'
        return f'<w:abstractNum w:abstractNumId="{number}">{level}</w:abstractNum>{use}'

    link = f'<w:hyperlink w:tooltip="Go">{run("Scope")}</w:hyperlink>'
    original = word_file(
        paragraph('<w:pPr><w:pStyle w:val="Heading"/></w:pPr>', link)
        + paragraph('<w:pPr><w:numId w:val="2"/></w:pPr>'),
        styles='<w:style w:styleId="Heading"><w:pPr><w:numPr><w:numId w:val="1"/></w:numPr></w:pPr></w:style>',
        numbering=pattern(1, "decimal", "Article %1") + pattern(2, "bullet", "o") + pattern(3, "decimal", "Unused %1"),
    )
    assert sources(original) == ["Scope", "Go", "Article <number/>"]
    exported = export(original, pseudo)
    assert 'w:val="⟦Article %1⟧"' in parts_of(exported)["word/numbering.xml"].decode()
    assert 'w:tooltip="⟦Go⟧"' in body_of(exported)


def test_even_letter_spacing_is_kept_and_uneven_is_dropped():
    wide, narrow = '<w:spacing w:val="40"/>', '<w:spacing w:val="-2"/>'
    original = word_file(paragraph(run("Wide", wide)) + paragraph(run("Un", narrow), run("even", wide)))
    assert re.findall('spacing w:val="(.*?)"', body_of(export(original, pseudo))) == ["40"]


def test_right_to_left_text_is_bold_too_and_latin_words_keep_their_order():
    table = f"<w:tbl><w:tblPr><w:tblW/></w:tblPr><w:tr><w:tc>{paragraph(run('Open', '<w:b/>'))}</w:tc></w:tr></w:tbl>"
    body = body_of(export(word_file(table, target="he"), lambda source: "פתח Microsoft Word עכשיו"))
    runs = re.findall("<w:r><w:rPr><w:b/><w:bCs/>(<w:rtl/>)?<w:lang [^>]*></w:rPr><w:t[^>]*>(.*?)<", body)
    assert runs == [("<w:rtl/>", "פתח "), ("", "Microsoft Word"), ("<w:rtl/>", " עכשיו")]
    assert "<w:bidiVisual/><w:tblW/>" in body


def test_a_right_to_left_original_is_turned_round():
    original = word_file(paragraph("<w:pPr><w:bidi/><w:jc/></w:pPr>", run("שלום", "<w:rtl/>")), "he", "en")
    body = body_of(export(original, lambda source: "Hello"))
    assert '<w:bidi w:val="0"/><w:jc/>' in body
    assert "w:rtl" not in body


def test_a_part_with_no_translated_text_keeps_its_bytes():
    original = word_file(paragraph("Body"), footnotes=f"<w:footnote>{paragraph('Note')}</w:footnote>")
    exported = export(original, lambda source: "Text" if source.plain == "Body" else None)
    assert parts_of(exported)["word/footnotes.xml"] == parts_of(original.data)["word/footnotes.xml"]
