"""Run requests on the worker's threads, the most urgent first, and skip those that were cancelled."""

from __future__ import annotations

import queue
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from engine.base.errors import Cancelled, PhrasewellError
from engine.suggest.worker.protocol import Lane, Reply, Request, Stage, Urgency

if TYPE_CHECKING:
    from engine.suggest.worker.services import Services

_PROGRESS_SECONDS = 0.1
# A request to a server cannot be interrupted, so these lanes need spare threads for the request that supersedes it.
_WAITING_LANES = {Lane.SLOW: 3, Lane.WEB: 4}


class Job:
    """A request at work: how its task reports back, and learns that nobody waits for it any more."""

    def __init__(self, request: Request, send: Callable[[Reply], None]) -> None:
        self.request = request
        self._send = send
        self._cancelled = threading.Event()
        self._reported = ("", 0.0)

    def cancel(self) -> None:
        self._cancelled.set()

    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    def update(self, value: object) -> None:
        self.reply(Stage.UPDATE, value)

    def progress(self, stage: str, done: int, total: int) -> None:
        if self.cancelled():
            raise Cancelled
        last_stage, last_time = self._reported
        if stage != last_stage or time.monotonic() - last_time >= _PROGRESS_SECONDS:
            self._reported = (stage, time.monotonic())
            self.reply(Stage.PROGRESS, (stage, done, total))

    def reply(self, stage: Stage, value: object = None) -> None:
        self._send(Reply(self.request.id, stage, value))


class Lanes:
    def __init__(self, services: Services, send: Callable[[Reply], None], explain: Callable[[Exception], str]) -> None:
        """`explain` records an unexpected error and says what to tell the translator."""
        self._services = services
        self._send = send
        self._explain = explain
        self._queues: dict[tuple[Lane, bool], queue.PriorityQueue[tuple[Urgency, int]]] = {}
        self._jobs: dict[int, Job] = {}
        self._changed = threading.Condition()

    def submit(self, request: Request) -> None:
        with self._changed:
            self._jobs[request.id] = Job(request, self._send)
        self._queue_for(request).put((request.urgency, request.id))

    def cancel(self, request_id: int) -> None:
        if job := self._jobs.get(request_id):
            job.cancel()

    def drain(self, seconds: float) -> None:
        """Cancel everything, and give running work a moment to clear up after itself."""
        with self._changed:
            for job in self._jobs.values():
                job.cancel()
            self._changed.wait_for(lambda: not self._jobs, seconds)

    def _queue_for(self, request: Request) -> queue.PriorityQueue[tuple[Urgency, int]]:
        lane = request.task.lane
        apart = lane in _WAITING_LANES and request.urgency is Urgency.AHEAD
        if (lane, apart) not in self._queues:
            waiting = self._queues[lane, apart] = queue.PriorityQueue()
            for _ in range(1 if apart else _WAITING_LANES.get(lane, 1)):
                threading.Thread(target=self._serve, args=(waiting,), name=lane.name.lower(), daemon=True).start()
        return self._queues[lane, apart]

    def _serve(self, waiting: queue.PriorityQueue[tuple[Urgency, int]]) -> None:
        while True:
            _, request_id = waiting.get()
            self._run(self._jobs[request_id])
            with self._changed:
                del self._jobs[request_id]
                self._changed.notify_all()

    def _run(self, job: Job) -> None:
        try:
            if job.cancelled():
                raise Cancelled
            job.reply(Stage.STARTED)
            job.reply(Stage.ANSWERED, job.request.task.run(self._services, job))
        except PhrasewellError as error:
            job.reply(Stage.FAILED, str(error))
        except Exception as error:
            job.reply(Stage.FAILED, self._explain(error))
