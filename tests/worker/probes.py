"""Tasks that wait, crash and misbehave on demand. The worker imports this module when it unpickles one."""

import os
import time
from dataclasses import dataclass
from pathlib import Path

from engine.suggest.worker.protocol import Lane, Task


@dataclass(frozen=True)
class Echo(Task):
    value: object
    lane: Lane = Lane.ENGINE

    def run(self, services, job):
        print("a library's stray output")
        return self.value


@dataclass(frozen=True)
class Touch(Task):
    path: Path
    lane = Lane.ENGINE

    def run(self, services, job):
        self.path.touch()


@dataclass(frozen=True)
class Hold(Task):
    """Says that it has begun, and keeps its thread until `release` exists."""

    release: Path
    lane: Lane = Lane.ENGINE
    manner: str = "deaf"

    def run(self, services, job):
        job.update("holding")
        while not self.release.exists():
            if self.manner == "reporting":
                job.progress("Holding", 1, 2)
            elif self.manner == "giving way":
                job.give_way()
            time.sleep(0.01)
        return "released"


@dataclass(frozen=True)
class Crash(Task):
    number: int = 0
    lane = Lane.ENGINE

    def run(self, services, job):
        os._exit(1)


@dataclass(frozen=True)
class Raise(Task):
    kind: type
    message: str
    lane = Lane.ENGINE

    def run(self, services, job):
        raise self.kind(self.message)


@dataclass(frozen=True)
class Remember(Task):
    value: str
    lane = Lane.ENGINE

    def run(self, services, job):
        services.remembered = self.value


@dataclass(frozen=True)
class Recall(Task):
    lane = Lane.ENGINE

    def run(self, services, job):
        return services.remembered
