"""Feed the editor with the engine's continuation of whatever has been typed."""

from PySide6.QtCore import QObject

from engine.options import Option
from engine.suggest.worker.tasks import Complete
from gui.panes.feed import Feed
from gui.workspace import Workspace


class TypeAhead(QObject):
    """The editor shows a completion only if it is worth showing, or goes on with the grey text that is there."""

    def __init__(self, workspace: Workspace, feed: Feed) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._feed = feed
        self._channel = workspace.assistant.channel()
        self._pinned: tuple[Option, ...] = ()
        workspace.segment_changed.connect(self._ask)
        workspace.target_changed.connect(self._ask)
        workspace.resources_changed.connect(self._ask)
        workspace.assistant.models_changed.connect(self._ask)
        feed.changed.connect(self._follow_steering)
        feed.improved.connect(self._ask)

    def _ask(self) -> None:
        segment, prefix = self._workspace.segment, self._workspace.prefix
        self._pinned = self._feed.offers.pinned
        if segment is None or prefix is None:
            self._channel.cancel()
            return
        # The suggestion list tells of faults; here they would come with every key.
        task = Complete(segment.source, prefix, self._pinned)
        self._channel.ask(task, self._workspace.show_completion, on_failure=lambda fault: None)

    def _follow_steering(self) -> None:
        if self._feed.offers.pinned != self._pinned:
            self._ask()
