"""Feed the editor with the engine's continuation of whatever has been typed."""

import time

from PySide6.QtCore import QObject

from engine.options import Option
from engine.suggest.results import Completion
from engine.suggest.worker.neural_tasks import CompleteSlowly
from engine.suggest.worker.tasks import Complete
from gui.panes.feed import Feed
from gui.workspace import Workspace

# Any later, and the grey text would change while the translator is reading it.
_IN_TIME_SECONDS = 0.4


class TypeAhead(QObject):
    """The editor shows a completion only if it is worth showing, or goes on with the grey text that is there."""

    def __init__(self, workspace: Workspace, feed: Feed) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._feed = feed
        self._channel = workspace.assistant.channel()
        self._model_channel = workspace.assistant.channel()
        self._has_model = False
        self._follow_settings()
        self._pinned: tuple[Option, ...] = ()
        workspace.segment_changed.connect(self._ask)
        workspace.target_changed.connect(self._ask)
        workspace.resources_changed.connect(self._ask)
        workspace.assistant.models_changed.connect(self._ask)
        workspace.settings_changed.connect(self._follow_settings)
        feed.changed.connect(self._follow_steering)
        feed.improved.connect(self._ask)

    def _ask(self) -> None:
        segment, prefix = self._workspace.segment, self._workspace.prefix
        self._pinned = self._feed.offers.pinned
        self._model_channel.cancel()
        if segment is None or prefix is None:
            self._channel.cancel()
            return
        # The suggestion list tells of faults; here they would come with every key.
        task, asked = Complete(segment.source, prefix, self._pinned), time.monotonic()

        def show(completion: Completion | None) -> None:
            self._workspace.show_completion(completion)
            if self._has_model:
                later = CompleteSlowly(task.source, task.prefix, task.pinned)
                self._model_channel.ask(later, show_if_in_time, on_failure=lambda fault: None)

        def show_if_in_time(completion: Completion | None) -> None:
            if completion and time.monotonic() - asked < _IN_TIME_SECONDS:
                self._workspace.show_completion(completion)

        self._channel.ask(task, show, on_failure=lambda fault: None)

    def _follow_settings(self) -> None:
        self._has_model = bool(self._workspace.project.store.settings.get("neural.model"))

    def _follow_steering(self) -> None:
        if self._feed.offers.pinned != self._pinned:
            self._ask()
