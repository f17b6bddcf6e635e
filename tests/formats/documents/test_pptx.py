import io
import re
from xml.etree import ElementTree

import openpyxl
import pptx
from lxml import etree
from pptx.chart.data import CategoryChartData
from pptx.enum.chart import XL_CHART_TYPE

from engine.formats.documents import read_document
from engine.formats.model import Original
from tests import needs
from tests.formats.contract import ADDRESS, OfficeContract, Reading, export, parts_of, pseudo, sources, units_of


def saved(presentation, target="de"):
    stream = io.BytesIO()
    presentation.save(stream)
    return Original("file.pptx", stream.getvalue(), "en", target)


def with_slides(*texts):
    presentation = pptx.Presentation()
    for text in texts:
        slide = presentation.slides.add_slide(presentation.slide_layouts[6])
        slide.shapes.add_textbox(0, 0, 4_000_000, 1_000_000).text_frame.text = text
    return presentation


def _read_paragraph(paragraph, reading):
    text = ""
    for child in paragraph:
        if child.tag.endswith("}fld"):
            reading.concealed.append(child.findtext("{*}t"))
        elif child.tag.endswith("}br"):
            text += "\n"
        elif child.tag.endswith("}r"):
            text += (words := child.findtext("{*}t"))
            looks = {"bold": "{*}rPr[@b='1']", "highlight": "*/{*}highlight", "link": "*/{*}hlinkClick"}
            reading.emphasised |= {(look, words) for look, path in looks.items() if child.find(path) is not None}
            reading.languages |= {properties.get("lang") for properties in child.iterfind("{*}rPr")}
    reading.right_to_left |= paragraph.find("{*}pPr[@rtl='1']") is not None
    return text


class TestPptx(OfficeContract):
    suffix, sample_folder, flat_format = ".pptx", "pptx", "fodp"

    def build(self, paragraphs):
        presentation = with_slides("")
        frame = presentation.slides[0].shapes[0].text_frame
        for runs in paragraphs:
            paragraph = frame.add_paragraph()
            for index, (text, look) in enumerate(runs):
                run = paragraph.add_run()
                run.text, run.font.bold = text, look == "bold" or None
                properties = run.font._element
                if look == "link":
                    run.hyperlink.address = ADDRESS
                elif look == "highlight":
                    highlight = etree.SubElement(properties, properties.tag.replace("rPr", "highlight"))
                    etree.SubElement(highlight, properties.tag.replace("rPr", "srgbClr"), val="FFFF00")
                elif look == "noise":
                    properties.attrib.update({"spc": str(index), "err": str(index % 2), "dirty": "0"})
        return saved(presentation).data

    def inspect(self, data):
        reading, parts = Reading(), parts_of(data)
        names = [name for name in parts if re.fullmatch(r"ppt/(charts|diagrams)/\w+\.xml", name)]
        for slide in pptx.Presentation(io.BytesIO(data)).slides:
            pages = [slide, slide.notes_slide] if slide.has_notes_slide else [slide]
            if slide.element.get("show") == "0":
                reading.concealed += [page.part.blob.decode() for page in pages]
            else:
                parts |= {str(page.part.partname): page.part.blob for page in pages}
                names += [str(page.part.partname) for page in pages]
        for name in names:
            root = ElementTree.fromstring(parts[name])
            reading.shown += filter(None, (_read_paragraph(each, reading) for each in root.iterfind(".//{*}p")))
            reading.shown += [label.text for label in root.iterfind(".//{*}strCache//{*}v")]
            reading.concealed += [
                each.text for path in (".//{*}f", ".//{*}numCache//{*}v") for each in root.iterfind(path)
            ]
        return reading


def test_slides_come_in_the_order_of_the_show_and_a_hidden_one_is_reported():
    presentation = with_slides("First", "Second", "Hidden")
    presentation.slides[2].element.set("show", "0")
    presentation.slides[0].notes_slide.notes_text_frame.text = "Say this"
    order = presentation.element.sldIdLst
    order.insert(0, order[1])
    warnings = []
    units = read_document(saved(presentation), warnings.append)
    assert [(unit.place, unit.source.plain) for unit in units] == [
        ("slide 1", "Second"),
        ("slide 2", "First"),
        ("slide 2, notes", "Say this"),
    ]
    assert ["slide 3: is hidden" in warning for warning in warnings] == [True]


def test_chart_labels_are_translated_once_and_reach_the_charts_workbook():
    presentation, data = with_slides(""), CategoryChartData()
    data.categories = ["North", "South"]
    data.add_series("Sales", (1, 2))
    data.add_series("Costs", (3, 4))
    presentation.slides[0].shapes.add_chart(XL_CHART_TYPE.COLUMN_CLUSTERED, 0, 0, 99, 99, data)
    original = saved(presentation)
    assert sources(original) == ["Sales", "North", "South", "Costs"]
    chart = pptx.Presentation(io.BytesIO(export(original, pseudo))).slides[0].shapes[1].chart
    assert list(chart.plots[0].categories) == ["⟦North⟧", "⟦South⟧"]
    workbook = openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob))
    assert list(workbook.active.values) == [(None, "⟦Sales⟧", "⟦Costs⟧"), ("⟦North⟧", 1, 3), ("⟦South⟧", 2, 4)]


def test_smartart_is_translated_once():
    path = needs.shared("data/formats/pptx/table-chart-smartart.pptx")
    units = units_of(Original(path.name, path.read_bytes(), "en", "de"))
    assert [unit.source.plain for unit in units if "diagram" in unit.place] == [
        "Lined list",
        "Item 1",
        "Item 2",
        "Item 3",
    ]


def test_alternative_text_is_translated_and_a_hidden_shape_is_not():
    presentation = with_slides("Shown", "Not shown")
    presentation.slides[0].shapes[0].element[0][0].set("descr", "A box")
    presentation.slides[1].shapes[0].element[0][0].set("hidden", "1")
    assert sources(saved(presentation)) == ["A box", "Shown"]


def test_left_aligned_masters_turn_right_for_a_right_to_left_target():
    master = parts_of(export(saved(with_slides("One"), "ar"), pseudo))["ppt/slideMasters/slideMaster1.xml"].decode()
    assert re.search('<p:bodyStyle><a:lvl1pPr[^>]* algn="(.)"', master)[1] == "r"
