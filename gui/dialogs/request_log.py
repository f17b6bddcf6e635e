"""The log of everything that has left the machine."""

from datetime import datetime

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHeaderView, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from engine.store.request_log import Request, RequestLog
from gui.widgets import ask, counted, dialog_buttons, plain_label, plain_tip, push_button

_SHOWN = 1000
_REFRESH_MS = 1500
_COLUMNS = ("Time", "Sent to", "Your text", "Outcome", "Address")


class RequestLogDialog(QDialog):
    def __init__(self, log: RequestLog, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Requests Sent")
        self.resize(900, 480)
        self._log = log
        self._shown: list[Request] | None = None
        self.summary = plain_label(wrap=True)
        self.table = QTreeWidget()
        self.table.setAccessibleName("Requests sent")
        self.table.setRootIsDecorated(False)
        self.table.setUniformRowHeights(True)
        self.table.setHeaderLabels(_COLUMNS)
        for column in (0, 1):
            self.table.header().setSectionResizeMode(column, QHeaderView.ResizeMode.ResizeToContents)
        self.table.setColumnWidth(2, 240)
        self.table.setColumnWidth(3, 170)
        self.clear_button = push_button("Clear the Log…", self._clear)
        buttons = dialog_buttons(self)
        buttons.addButton(self.clear_button, QDialogButtonBox.ButtonRole.ResetRole)
        layout = QVBoxLayout(self)
        for widget in (self.summary, self.table, buttons):
            layout.addWidget(widget)
        # The worker process writes the log, so there is no signal to follow.
        timer = QTimer(self, interval=_REFRESH_MS)
        timer.timeout.connect(self._reload)
        timer.start()
        self.finished.connect(timer.stop)
        self._reload()

    def _reload(self) -> None:
        requests = self._log.latest(_SHOWN)
        if requests == self._shown:
            return
        self._shown, total, place = requests, self._log.count(), self.table.verticalScrollBar().value()
        rest = f" These are the latest {_SHOWN:,}; “phrasewell list PROJECT requests” prints all." * (total > _SHOWN)
        self.summary.setText(
            f"{counted(total, 'request')} left this machine.{rest}" if total else "No requests are logged."
        )
        self.clear_button.setEnabled(bool(total))
        self.table.clear()
        self.table.addTopLevelItems([_row(request) for request in requests])
        self.table.verticalScrollBar().setValue(place)

    def _clear(self) -> None:
        if ask(self, "Clear the log? This does not take back what was sent.", ["Clear"]):
            self._log.clear()
            self._reload()


def _row(request: Request) -> QTreeWidgetItem:
    time = f"{datetime.fromisoformat(request.date).astimezone():%Y-%m-%d %H:%M:%S}"
    fields = (time, request.service, request.text, request.outcome or "no answer yet", request.url)
    item = QTreeWidgetItem([" ".join(field.split()) for field in fields])
    for column, field in enumerate(fields):
        item.setToolTip(column, plain_tip(field))
    return item
