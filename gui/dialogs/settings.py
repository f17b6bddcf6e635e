"""The project's settings. The pages are made from the declarations, so a new setting needs no code here."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QFrame,
    QScrollArea,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from engine.base.errors import PhrasewellError
from engine.project import configuration
from engine.store.setting_types import Kind, Setting
from engine.store.settings import public_settings
from gui.dialogs.activity import Activity
from gui.dialogs.setting_fields import Field, field_for, load_fields
from gui.dialogs.settings_pages import SegmentationPage, SpellingPage
from gui.widgets import dialog_buttons, named, plain_label, push_button
from gui.workspace import Workspace

_SERVICES = "Keys and Addresses"


class SettingsDialog(QDialog):
    def __init__(self, workspace: Workspace, page: str, parent: QWidget) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._store = workspace.project.store
        self._loaded: dict[str, Any] = {}
        self.activity = Activity(workspace.jobs, self)
        # Neural models have a dialog of their own, which fetches them and says what a server would be sent.
        settings = [setting for setting in public_settings() if not setting.key.startswith("neural.")]
        self.fields = {setting.key: field_for(setting) for setting in settings}
        self.segmentation = SegmentationPage(workspace, self.activity)
        self.spelling = SpellingPage(workspace, self.activity)
        pages: dict[str, QWidget] = {
            title: _page([field for field in self.fields.values() if _page_title(field.setting) == title])
            for title in sorted(dict.fromkeys(map(_page_title, settings)), key=lambda one: one == _SERVICES)
        }
        pages |= {"Segmentation": self.segmentation, "Spelling": self.spelling}
        self.tabs = named(QTabWidget(), "Settings")
        self.tabs.tabBar().setAccessibleName("Pages of settings")
        for title, widget in pages.items():
            self.tabs.addTab(widget, title)
        self.tabs.setCurrentIndex(list(pages).index(page) if page in pages else 0)
        buttons = dialog_buttons(self, "Save")
        self.defaults = push_button("&Defaults for This Page", self._reset_page)
        buttons.addButton(self.defaults, QDialogButtonBox.ButtonRole.ResetRole)
        layout = QVBoxLayout(self)
        for widget in (self.tabs, self.activity, buttons):
            layout.addWidget(widget)
        self.tabs.currentChanged.connect(self._follow)
        self.setWindowTitle("Project Settings")
        self.resize(820, 600)
        self._follow()
        load_fields(self.fields, self._store, self.activity, self._remember)

    def accept(self) -> None:
        changed = {key: self.fields[key].read() for key, was in self._loaded.items() if self.fields[key].read() != was}
        for key, value in changed.items():
            try:
                self.fields[key].setting.checked(value)
            except PhrasewellError as fault:
                self._point_at(self.fields[key], str(fault).replace(key, self.fields[key].setting.label, 1))
                return
        self.activity.run("Saving", lambda _: configuration.change_all(self._store, changed), lambda _: self._saved())

    def _remember(self, key: str) -> None:
        self._loaded[key] = self.fields[key].read()

    def _saved(self) -> None:
        self._workspace.settings_changed.emit()
        super().accept()

    def _point_at(self, field: Field, message: str) -> None:
        pages = (self.tabs.widget(index) for index in range(self.tabs.count()))
        self.tabs.setCurrentWidget(next(page for page in pages if page and page.isAncestorOf(field.widget)))
        field.widget.setFocus()
        self.activity.say(message, "error")

    def _on_page(self) -> list[Field]:
        return [field for field in self.fields.values() if self.tabs.currentWidget().isAncestorOf(field.widget)]

    def _follow(self) -> None:
        self.defaults.setEnabled(bool(self._on_page()))

    def _reset_page(self) -> None:
        """Keys belong to all projects, so they stay."""
        for field in self._on_page():
            if field.setting.kind is not Kind.SECRET:
                field.write(field.setting.default)


def _page_title(setting: Setting) -> str:
    section = setting.key.partition(".")[0]
    return _SERVICES if section == "web" and setting.kind in (Kind.URL, Kind.SECRET) else section.capitalize()


def _page(fields: list[Field]) -> QWidget:
    body = QWidget()
    form = QFormLayout(body)
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    form.setContentsMargins(4, 14, 10, 4)
    form.setVerticalSpacing(3)
    for field, following in zip(fields, [*fields[1:], None], strict=True):
        setting = field.setting
        form.addRow("" if setting.kind is Kind.FLAG else f"{setting.label}:", field.widget)
        # Settings in a row that share their description show it once.
        if following is None or following.setting.description != setting.description:
            description = plain_label(setting.description, "muted", wrap=True)
            description.setContentsMargins(0, 0, 0, 9)
            description.setAlignment(Qt.AlignmentFlag.AlignTop)
            form.addRow("", description)
    page = QScrollArea(widgetResizable=True)
    page.setFrameShape(QFrame.Shape.NoFrame)
    page.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    page.setWidget(body)
    return page
