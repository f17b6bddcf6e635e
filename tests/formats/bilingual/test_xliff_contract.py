from xml.sax.saxutils import escape

from engine.formats.model import Original
from tests.formats.bilingual import xliff_files
from tests.formats.bilingual.contract import BilingualContract, expected_counts
from tests.formats.contract import export, units_of


class XliffContract(BilingualContract):
    suffix = ".xlf"
    pair = '<g id="{id}" ctype="{look}">{text}</g>'
    unit = '<trans-unit id="{id}"><source>{content}</source></trans-unit>'
    wrap = staticmethod(xliff_files.version1)

    def build(self, paragraphs):
        contents = (
            "".join(
                self.pair.format(id=place, look=look, text=escape(text)) if look else escape(text)
                for place, (text, look) in enumerate(runs)
            )
            for runs in paragraphs
        )
        return self.wrap(
            "\n".join(self.unit.format(id=number, content=content) for number, content in enumerate(contents))
        )

    def inspect(self, data):
        return xliff_files.inspect(data)

    def test_the_export_declares_and_holds_the_target_language(self):
        for language, text in (("de", "Größe"), ("ar", "مرحبا")):
            reading = self.inspect(export(self.simple("One.", target=language), lambda source, text=text: text))
            assert (reading.shown, reading.languages) == ([text], {language})
            assert reading.right_to_left == (language == "ar" and self.wrap is xliff_files.version2)  # 1.2 cannot say.


class TestVersion1(XliffContract):
    sample_folder = "xliff12"


class TestVersion2(XliffContract):
    sample_folder = "xliff2"
    pair = '<pc id="{id}" type="fmt" subType="x:{look}">{text}</pc>'
    unit = '<unit id="u{id}"><segment><source>{content}</source></segment></unit>'
    wrap = staticmethod(xliff_files.version2)


class TestMemoq(XliffContract):
    suffix, sample_folder = ".mqxliff", "mqxliff"
    pair = '<bpt id="{id}" ctype="{look}">{{}}</bpt>{text}<ept id="{id}">{{}}</ept>'
    unit = '<trans-unit id="{id}" mq:status="NotStarted"><source>{content}</source><target/></trans-unit>'
    wrap = staticmethod(xliff_files.memoq)


class TestTrados(XliffContract):
    suffix, sample_folder = ".sdlxliff", "sdlxliff"
    unit = (
        '<trans-unit id="u{id}"><source>{content}</source><seg-source><mrk mtype="seg" mid="{id}">{content}</mrk>'
        '</seg-source><target><mrk mtype="seg" mid="{id}"/></target><sdl:seg-defs><sdl:seg id="{id}"/></sdl:seg-defs>'
        "</trans-unit>"
    )
    wrap = staticmethod(xliff_files.trados)


def test_real_files_have_the_expected_segments():
    for path, source, target, _, usable in expected_counts("xliff12", "xliff2", "sdlxliff", "mqxliff"):
        units = units_of(Original(path.name, path.read_bytes(), source, target))
        assert len({unit.id for unit in units}) == len(units) == usable, path.name
