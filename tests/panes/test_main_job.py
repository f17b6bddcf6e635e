"""From a new project to the exported Word file, through the real dialogs, window and worker."""

import zipfile

from lxml import etree

from gui.dialogs.export import ExportDialog
from gui.dialogs.new_project import NewProjectDialog
from gui.dialogs.pretranslate import PretranslateDialog
from gui.dialogs.report import ReportDialog
from gui.launcher import Launcher
from tests.panes.desk import PATIENCE, Desk, write_memory

WORD = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
PARAGRAPHS = [
    ["Open the lid."],
    ["Replace the ", "*filter", " and clean the tank."],
    ["Clean the nozzle."],
    ["Check the nozzle daily."],
    ["Replace the valve slowly."],
    ["Wait 8 minutes before you open the lid."],
]
TRANSLATED = [
    ["Öffnen Sie den Deckel."],
    ["Ersetzen Sie den ", "*Filter", " und reinigen Sie den Behälter."],
    ["Reinigen Sie den Zerstäuber."],
    ["Prüfen Sie den Zerstäuber täglich."],
    ["Ersetzen Sie den Schieber langsam."],
    ["Warten Sie 8 Minuten, bevor Sie den Deckel öffnen."],
]


def write_word_file(path):
    """A run that starts with a star is bold."""

    def run(text):
        bold = "<w:rPr><w:b/></w:rPr>" * text.startswith("*")
        return f'<w:r>{bold}<w:t xml:space="preserve">{text.lstrip("*")}</w:t></w:r>'

    body = "".join(f"<w:p>{''.join(map(run, runs))}</w:p>" for runs in PARAGRAPHS)
    main_type = "application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"
    main_role = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"
    with zipfile.ZipFile(path, "w") as package:
        package.writestr(
            "[Content_Types].xml",
            f'<Types xmlns="{PACKAGE}/content-types">'
            f'<Override PartName="/word/document.xml" ContentType="{main_type}"/></Types>',
        )
        package.writestr(
            "_rels/.rels",
            f'<Relationships xmlns="{PACKAGE}/relationships">'
            f'<Relationship Id="rId1" Type="{main_role}" Target="word/document.xml"/></Relationships>',
        )
        package.writestr("word/document.xml", f'<w:document xmlns:w="{WORD}"><w:body>{body}</w:body></w:document>')
    return path


def read_word_file(path):
    with zipfile.ZipFile(path) as package:
        document = etree.fromstring(package.read("word/document.xml"))
    return [
        ["*" * (run.find(f".//{{{WORD}}}b") is not None) + "".join(run.itertext()) for run in paragraph.iter("{*}r")]
        for paragraph in document.iter("{*}p")
    ]


def test_a_word_file_is_translated_with_suggestions_and_exported(qtbot, tmp_path):
    glossary = tmp_path / "terms.tbx"
    glossary.write_text(
        '<martif type="TBX"><text><body><termEntry>'
        '<langSet xml:lang="en"><tig><term>valve</term></tig></langSet>'
        '<langSet xml:lang="de"><tig><term>Schieber</term></tig></langSet>'
        "</termEntry></body></text></martif>"
    )
    files = [write_word_file(tmp_path / "kettle.docx"), write_memory(tmp_path / "manual.tsv"), glossary]
    launcher = Launcher()
    launcher.preferences.set("projects", str(tmp_path))
    launcher.start(files)
    dialog = launcher.welcome.findChild(NewProjectDialog)
    qtbot.keyClicks(dialog.target.lineEdit(), "de")
    dialog.accept()
    qtbot.waitUntil(lambda: launcher.window is not None)
    desk = Desk(qtbot, launcher.window)
    try:
        translate_and_export(desk, tmp_path / "delivery")
    finally:
        desk.workspace.jobs.close()
        desk.window.close()
    [exported] = (tmp_path / "delivery").iterdir()
    assert read_word_file(exported) == TRANSLATED


def translate_and_export(desk, folder):
    desk.wait(lambda: desk.store.entries.count() and desk.store.terms.count() and not desk.workspace.jobs.busy)
    desk.back()
    desk.settle()
    assert not desk.suggestions.advice.isVisible()
    desk.press("Ctrl+1", "Ctrl+Return")
    desk.settle()
    desk.press(f"Ctrl+{desk.best_row + 1}", "Ctrl+Return")
    desk.type("Reinigen Sie den Zerstäuber.")
    desk.press("Ctrl+Return")
    desk.run("pretranslate")
    desk.dialog(PretranslateDialog).accept()
    desk.back()
    desk.wait(lambda: all(desk.targets()), PATIENCE)
    desk.press("Ctrl+Shift+E")
    dialog = desk.dialog(ExportDialog)
    dialog.folder.setFocus()
    desk.press("Ctrl+A")
    desk.type(str(folder))
    desk.press("Return")
    desk.dialog(ReportDialog).accept()
