"""What saving and loading cost, alone and while a large memory is imported.

python -m benchmarks.store [ENTRIES]
"""

import sys
import tempfile
import threading
import time
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from benchmarks.measure import measured, percentile, phrasewell, print_table
from benchmarks.varied import varied_pairs
from engine.project.documents import add_documents
from engine.project.imports import add_memories, remove_collections
from engine.project.pretranslation import copy_sources
from engine.project.project import Project
from engine.store import backups
from engine.text.tagged import Text

_SEGMENTS = 50_000
_KEY_SECONDS = 0.02


def main() -> None:
    entries = int(sys.argv[1]) if len(sys.argv) > 1 else 2_000_000
    # As the editor sets it.
    sys.setswitchinterval(0.0005)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        memory, document = _write_files(folder, entries)
        with Project.create(folder / "project", "en", "de") as project:
            add_documents(project, [document], print)
            with measured() as filling:
                copy_sources(project)
            with measured() as loading:
                count = len(project.store.segments.of())
            print(f"Filling {count:,} segments: {filling.wall:.2f} s ({filling.cpu:.2f} s of CPU)")
            print(f"Loading them: {loading.wall:.2f} s ({loading.cpu:.2f} s of CPU)")
            store = project.store
            chores: dict[str, Callable[[], object]] = {
                "nothing else": lambda: time.sleep(5),
                f"import of {entries:,} entries, by a command": lambda: print(
                    "The import command:", phrasewell("add", store.folder, "memory", memory)[1]
                ),
                "backup": lambda: backups.back_up(store.database),
                "removing the import": lambda: remove_collections(
                    store.entries, [one.id for one in store.entries.collections() if not one.own]
                ),
                "import, on a thread": lambda: add_memories(store, [memory], print),
            }
            rows = [[title, *_type_during(project, chore)] for title, chore in chores.items()]
    print_table(["Saving a key stroke during", "Seconds", "Saves", "Median ms", "95% ms", "Worst ms"], rows)


def _write_files(folder: Path, entries: int) -> tuple[Path, Path]:
    memory, document = folder / "memory.tsv", folder / "long.txt"
    with memory.open("w", encoding="utf-8") as stream:
        stream.writelines(f"{source}\t{target}\n" for *_, source, target in varied_pairs(entries))
    sentences = (source for *_, source, _ in varied_pairs(4 * _SEGMENTS) if "." not in source[:-1])
    document.write_text("\n\n".join(islice(sentences, _SEGMENTS)), encoding="utf-8")
    return memory, document


def _type_during(project: Project, chore: Callable[[], object]) -> list[str]:
    """Type and confirm for as long as the chore takes."""
    segments = project.store.segments.of()
    thread, start = threading.Thread(target=chore), time.perf_counter()
    thread.start()
    saves: list[float] = []
    while thread.is_alive():
        segment, typed = segments[len(saves) // 40], len(saves) % 40 + 1
        before = time.perf_counter()
        project.edit(segment.id, Text.of(f"{start:.0f} " + "x" * typed), continues=True)
        saves.append(1000 * (time.perf_counter() - before))
        if typed == 40:
            project.confirm(segment.id)
        time.sleep(_KEY_SECONDS)
    figures = (percentile(saves, 0.5), percentile(saves, 0.95), max(saves))
    return [f"{time.perf_counter() - start:.1f}", f"{len(saves):,}", *(f"{figure:.1f}" for figure in figures)]


if __name__ == "__main__":
    main()
