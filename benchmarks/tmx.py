"""Import a 100 MB TMX with `phrasewell add`, beside translate-toolkit merely reading it.

python -m benchmarks.tmx [--megabytes 100]
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from xml.sax.saxutils import escape

from benchmarks.measure import DATA, phrasewell, print_table, run
from engine.formats.bitext import read_bitext
from engine.store.store import Store

_UNIT = """<tu creationdate="20240504T230613Z" creationid="translator" changedate="20250630T172121Z" changeid="reviser">
  <prop type="x-Context">{number}, 0</prop>
  <tuv xml:lang="en-US"><seg>{source}</seg></tuv>
  <tuv xml:lang="de-DE"><seg>{target}</seg></tuv>
</tu>
"""
_TOOLKIT = """
import sys
from translate.storage.tmx import tmxfile
print(sum(bool(unit.source and unit.target) for unit in tmxfile.parsefile(sys.argv[1]).units))
"""


def _units() -> Iterator[str]:
    """Real sentences, numbered so that no two units are the same. Every fifth has a pair of tags."""
    entries = read_bitext(DATA / "docs/en-de/train.tsv.gz")
    pairs = [(escape(entry.source.plain), escape(entry.target.plain)) for entry in entries]
    for number in count():
        mark = f'<bpt i="1" x="1">&lt;b></bpt>{number}<ept i="1">&lt;/b></ept>' if number % 5 == 0 else number
        source, target = pairs[number % len(pairs)]
        yield _UNIT.format(number=number, source=f"{source} {mark}", target=f"{target} {mark}")


def _write(path: Path, megabytes: int) -> int:
    units, written = _units(), 0
    with path.open("wb") as stream:
        stream.write(b'<?xml version="1.0" encoding="utf-8"?>\n<tmx version="1.4"><header srclang="en-US"/><body>\n')
        while stream.tell() < megabytes * 1024 * 1024:
            stream.write(next(units).encode())
            written += 1
        stream.write(b"</body></tmx>\n")
    return written


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=100)
    megabytes = parser.parse_args().megabytes
    with tempfile.TemporaryDirectory() as folder:
        memory, project = Path(folder, "memory.tmx"), Path(folder, "project")
        print(f"{megabytes} MB, {_write(memory, megabytes):,} units\n")
        phrasewell("new", project, "--source", "en", "--target", "de")
        _, ours = phrasewell("add", project, "memory", memory)
        with Store.open(project) as store:
            stored = store.entries.count()
        read, theirs = run(sys.executable, "-c", _TOOLKIT, memory)
    rows = [
        ("phrasewell add (reads and stores)", f"{stored:,}", ours),
        ("translate-toolkit (reads)", f"{int(read):,}", theirs),
    ]
    print_table(("Program", "Entries", "Cost"), rows)


if __name__ == "__main__":
    main()
