"""What "Build a Memory" asks of the worker."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from engine.corpus.harvest.plan import Plan
from engine.corpus.harvest.results import Harvest
from engine.suggest.worker.protocol import Lane, Task

if TYPE_CHECKING:
    from engine.suggest.worker.lanes import Job
    from engine.suggest.worker.services import Services


@dataclass(frozen=True)
class RunHarvest(Task[Harvest]):
    """Its warnings come as updates."""

    plan: Plan
    lane = Lane.HARVEST

    def run(self, services: Services, job: Job) -> Harvest:
        from engine.corpus.harvest.harvester import harvest
        from engine.suggest.detection import machine_finder

        find_machines = machine_finder(services.store, self.plan, job.update, job.progress)
        return harvest(services.store, self.plan, find_machines, job.update, job.progress)


@dataclass(frozen=True)
class SelectUseful(Task[list[int]]):
    """The numbers of the most useful pairs."""

    pairs: tuple[tuple[str, str], ...]
    ratio: float
    lane = Lane.HARVEST

    def run(self, services: Services, job: Job) -> list[int]:
        from engine.corpus.selection.selector import select_pairs

        languages = services.store.source_language, services.store.target_language
        return select_pairs(self.pairs, languages, self.ratio, progress=job.progress)
