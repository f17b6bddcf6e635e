"""The dialog for neural models, and their suggestions in the window."""

from engine.net.keys import get_key
from gui.dialogs.neural import NeuralDialog
from tests.editor.driver import make_project, open_window
from tests.managers.test_settings import working_keyring  # noqa: F401


def opened(user):
    user.run("neural-models")
    dialog = user.dialog(NeuralDialog)
    user.wait(lambda: not dialog.activity.busy)
    return dialog


def test_a_model_is_suggested_and_a_bad_one_changes_nothing(qtbot, tmp_path):
    user = open_window(qtbot, make_project(tmp_path, "Hello."), worker=False)
    dialog = opened(user)
    assert dialog.local.model.currentText() == "Helsinki-NLP/opus-mt-en-de" and not dialog.local.use.isChecked()
    assert "300 MB" in dialog.local.facts.text() and "Licence" in dialog.local.facts.text()
    dialog.local.use.setChecked(True)
    dialog.local.model.setCurrentText(str(tmp_path))
    dialog.accept()
    user.wait(lambda: not dialog.activity.busy)
    assert dialog.isVisible() and dialog.activity.message.property("role") == "error"
    assert user.store.settings.get("neural.model") == ""
    dialog.reject()


def test_a_remote_engine_says_what_it_is_sent_and_its_key_goes_to_the_keyring(qtbot, tmp_path, working_keyring):  # noqa: F811
    user = open_window(qtbot, make_project(tmp_path, "Hello."), worker=False)
    dialog = opened(user)
    assert not any(page.use.isChecked() for page in dialog.remote.values())
    assert dialog.remote["deepl"].sentence.text().endswith("are sent to DeepL.")
    assert "memory matches" in dialog.remote["openai"].sentence.text()
    dialog.remote["deepl"].use.setChecked(True)
    dialog.fields["neural.deepl.key"].write("s3cret")
    dialog.fields["neural.openai.url"].write("my server")
    dialog.accept()
    assert dialog.tabs.currentWidget() is dialog.remote["openai"] and not dialog.activity.busy
    dialog.fields["neural.openai.url"].write("")
    with qtbot.waitSignal(user.workspace.settings_changed):
        dialog.accept()
    assert user.store.settings.get("neural.engines") == ["deepl"] and get_key("deepl") == "s3cret"
    assert not any(b"s3cret" in file.read_bytes() for file in user.store.folder.glob("project.sqlite*"))


def test_the_model_s_suggestions_and_grey_text_follow(qtbot, tmp_path, t5_small, monkeypatch):
    from gui.panes.suggestion_list import SuggestionList

    monkeypatch.setattr("gui.panes.typeahead._IN_TIME_SECONDS", 600)
    user = open_window(qtbot, make_project(tmp_path, "Thank you very much for your help."))
    dialog = opened(user)
    dialog.local.use.setChecked(True)
    dialog.local.model.setCurrentText(str(t5_small))
    with qtbot.waitSignal(user.workspace.settings_changed, timeout=60_000):
        dialog.accept()
    user.back()
    cards = user.window.findChild(SuggestionList)
    qtbot.waitUntil(lambda: any("t5-small" in card.caption for card in cards.cards), timeout=300_000)
    user.type("Ich bedanke ")
    qtbot.waitUntil(lambda: user.editor.target.grey.startswith("mich"), timeout=60_000)
