"""Import and export of a 500-page Word document, through the command line: `python -m benchmarks.documents`.

The document is real sentences in the shape Word gives them: runs cut by revision and proofing marks, emphasis,
bookmarks, fields and tables.
"""

import gzip
import random
import tempfile
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

from benchmarks.measure import DATA, phrasewell, print_table
from engine.formats.archive import Archive
from engine.formats.office.word_building import WordBuilder, add
from engine.formats.safexml import XML_SPACE, Element, xml_safe

PAGES = 500
WORDS_A_PAGE = 500


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        document, project, output = (Path(folder, name) for name in ("manual.docx", "project", "output"))
        document.write_bytes(_document())
        phrasewell("new", project, "--source", "en", "--target", "de")
        _, importing = phrasewell("add", project, "document", document)
        phrasewell("pretranslate", project, "--pseudo")
        _, exporting = phrasewell("export", project, "--output", output)
        before, after = (_body(path) for path in (document, output / document.name))
    print(
        f"{PAGES} pages, {PAGES * WORDS_A_PAGE:,} words, {before.count('<w:r '):,} runs, "
        f"{len(before) / 1e6:.1f} MB of XML, {after.count('⟦'):,} segments translated"
    )
    print_table(("Step", "Cost", "Target"), [("Import", importing, "5 s"), ("Export", exporting, "5 s")])


def _body(path: Path) -> str:
    return Archive(path.read_bytes(), path.name).read("word/document.xml").decode()


def _document() -> bytes:
    builder, chance, sentences = WordBuilder(), random.Random(1), cycle(_sentences())
    for page in range(PAGES):
        heading = add(builder.body, "p")
        add(add(heading, "pPr"), "pageBreakBefore")
        add(heading, "bookmarkStart", id=page, name=f"_Toc{page}")
        _run(heading, f"Section {page}, page ", "b")
        _run(add(heading, "fldSimple", instr="PAGE"), str(page))
        add(heading, "bookmarkEnd", id=page)
        words = 0
        if page % 5 == 0:
            table = add(builder.body, "tbl")
            for row in (add(table, "tr") for _ in range(4)):
                words += sum(_paragraph(add(row, "tc"), next(sentences), chance) for _ in range(3))
        while words < WORDS_A_PAGE:
            words += _paragraph(builder.body, " ".join(islice(sentences, 3)), chance)
    return builder.save(11906, 16838)


def _sentences() -> Iterator[str]:
    with gzip.open(DATA / "docs/en-de/train.tsv.gz", "rt", encoding="utf-8") as rows:
        yield from (xml_safe(row.split("\t")[-2]) for row in rows)


def _paragraph(parent: Element, text: str, chance: random.Random) -> int:
    paragraph, words, done = add(parent, "p"), text.split(), 0
    while done < len(words):
        count = chance.randint(1, 9)
        if chance.random() < 0.2:
            add(paragraph, "proofErr", type="spellStart")
        _run(paragraph, " ".join(words[done : done + count]) + " ", chance.choices(("", "b", "i"), (18, 1, 1))[0])
        done += count
    return len(words)


def _run(parent: Element, text: str, emphasis: str = "") -> None:
    run = add(parent, "r", rsidR=f"{len(text):08X}")
    properties = add(run, "rPr")
    add(properties, "rFonts", ascii="Calibri", hAnsi="Calibri")
    if emphasis:
        add(properties, emphasis)
    add(properties, "lang", val="en-US")
    words = add(run, "t")
    words.text = text
    words.set(XML_SPACE, "preserve")


if __name__ == "__main__":
    main()
