"""A field for each kind of setting."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLineEdit, QSpinBox, QWidget

from engine.base.progress import Progress
from engine.project.configuration import value_of
from engine.store.setting_types import Kind, Setting
from engine.store.store import Store
from engine.web.providers.names import NAMES
from gui.dialogs.activity import Activity

_BOXES_A_ROW = 4
# It is accepted for scripts' sake, but has a switch of its own.
_NOT_OFFERED = frozenset({"library"})


@dataclass(frozen=True)
class Field:
    setting: Setting
    widget: QWidget
    read: Callable[[], Any]
    write: Callable[[Any], object]


def load_fields(
    fields: Mapping[str, Field], store: Store, activity: Activity, on_shown: Callable[[str], object] = lambda key: None
) -> None:
    """Show the project's values. The keyring can take seconds or ask for a password, so its fields follow."""
    secrets = {key: field for key, field in fields.items() if field.setting.kind is Kind.SECRET}

    def show(values: dict[str, Any]) -> None:
        for key, value in values.items():
            fields[key].write(value)
            fields[key].widget.setEnabled(True)
            on_shown(key)
        activity.say("")

    def read_keys(progress: Progress) -> dict[str, Any]:
        return {key: value_of(store, field.setting) for key, field in secrets.items()}

    show({key: store.settings.get(key) for key in fields if key not in secrets})
    for field in secrets.values():
        field.widget.setEnabled(False)
    activity.run("Reading the keyring", read_keys, show)


def field_for(setting: Setting) -> Field:
    makers = {Kind.FLAG: _flag, Kind.INTEGER: _integer, Kind.CHOICE: _choice, Kind.LIST: _several}
    field = makers.get(setting.kind, _text)(setting)
    field.widget.setAccessibleName(setting.label)
    field.widget.setAccessibleDescription(setting.description)
    return field


def _flag(setting: Setting) -> Field:
    box = QCheckBox(setting.label)
    return Field(setting, box, box.isChecked, box.setChecked)


def _integer(setting: Setting) -> Field:
    box = QSpinBox(minimum=setting.bounds[0], maximum=setting.bounds[1])
    box.setMaximumWidth(120)
    return Field(setting, box, box.value, box.setValue)


def _choice(setting: Setting) -> Field:
    box = QComboBox()
    box.setMaximumWidth(240)
    for choice in setting.choices:
        box.addItem(_title(choice), choice)
    return Field(setting, box, box.currentData, lambda value: box.setCurrentIndex(box.findData(value)))


def _several(setting: Setting) -> Field:
    widget = QWidget()
    boxes = {choice: QCheckBox(_title(choice)) for choice in setting.choices if choice not in _NOT_OFFERED}
    grid = QGridLayout(widget)
    grid.setContentsMargins(0, 0, 0, 0)
    for place, box in enumerate(boxes.values()):
        grid.addWidget(box, *divmod(place, _BOXES_A_ROW))

    def write(chosen: list[str]) -> None:
        for choice, box in boxes.items():
            box.setChecked(choice in chosen)

    return Field(setting, widget, lambda: [choice for choice, box in boxes.items() if box.isChecked()], write)


def _text(setting: Setting) -> Field:
    line = QLineEdit()
    if setting.kind is Kind.SECRET:
        line.setEchoMode(QLineEdit.EchoMode.Password)
    return Field(setting, line, line.text, line.setText)


def _title(choice: str) -> str:
    return NAMES.get(choice, choice.capitalize())
