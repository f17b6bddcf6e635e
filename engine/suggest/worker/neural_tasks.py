"""What the editor asks of a local neural model beside translations."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from engine.options import Option
from engine.suggest.results import Completion
from engine.suggest.worker.protocol import Lane, Task
from engine.text.tagged import Text

if TYPE_CHECKING:
    from engine.suggest.worker.lanes import Job
    from engine.suggest.worker.services import Services


@dataclass(frozen=True)
class CompleteSlowly(Task[Completion | None]):
    """`Complete` that waits for the model's continuation. None if no model is loaded."""

    source: Text
    prefix: str
    pinned: tuple[Option, ...] = ()
    lane = Lane.CONTINUATION

    def run(self, services: Services, job: Job) -> Completion | None:
        engine = services.engine
        return engine.complete(self.source, self.prefix, self.pinned, slow=True) if engine.can_continue else None
