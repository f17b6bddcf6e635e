"""What the benchmarks share: where the data is, what work costs, and how figures are printed."""

import os
import resource
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHARED = Path(os.environ.get("PHRASEWELL_SHARED") or ROOT.parent / "shared")
DATA = SHARED / "data"


@dataclass
class Cost:
    wall: float = 0.0
    cpu: float = 0.0
    peak_mb: float = 0.0

    def __str__(self) -> str:
        return f"{self.wall:.2f} s ({self.cpu:.2f} s of CPU), {self.peak_mb:.0f} MB"


@contextmanager
def measured() -> Iterator[Cost]:
    """The cost of a block. The peak is that of the whole process so far: use `run` where that matters."""
    cost, wall, cpu = Cost(), time.perf_counter(), time.process_time()
    yield cost
    cost.wall, cost.cpu = time.perf_counter() - wall, time.process_time() - cpu
    cost.peak_mb = _megabytes(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)


def run(*command: str | Path) -> tuple[str, Cost]:
    """The output and the cost of a command in a process of its own."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", cwd=ROOT) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return output, Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, _megabytes(usage.ru_maxrss))


def phrasewell(*arguments: str | Path) -> tuple[str, Cost]:
    return run(sys.executable, ROOT / "main.py", *arguments)


def percentile(values: Iterable[float], share: float) -> float:
    ordered = sorted(values)
    return ordered[min(len(ordered) - 1, int(share * len(ordered)))]


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print as Markdown, ready for the page of figures."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def _megabytes(maxrss: int) -> float:
    return maxrss / (1024 * 1024 if sys.platform == "darwin" else 1024)
