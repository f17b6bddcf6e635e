"""Damage documents at random, then read and export them: `python -m scripts.fuzz_documents FILE...`.

Any outcome is fine but an error that is not a clear refusal. Each file that causes one is saved.
"""

import argparse
import random
import re
import sys
import traceback
from dataclasses import replace
from pathlib import Path

from engine.base.errors import PhrasewellError
from engine.formats.archive import Archive
from engine.formats.documents import exported_name, load_original, read_document, write_document
from engine.formats.model import Original, Translation
from engine.text.tagged import Text

_PIECE = re.compile(rb'<[^<>]*/>|<([\w:]+)[^<>]*>[^<>]*</\1>| [\w:]+="[^"]*"|(?<==")[^"]*|(?<=>)[^<>]+')
_MARKS = [b"", b"-1", b"\0", b"\r", b"\n", b"\n\n", *(bytes([mark]) for mark in b"<>[]()*_`\\\"'{}|&#!:,")]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--rounds", type=int, default=100, help="for each file")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--output", type=Path, default=Path("fuzz-failures"))
    arguments = parser.parse_args()
    chance, faults = random.Random(arguments.seed), set[str]()
    for path in arguments.files:
        sound = load_original(path, "en", chance.choice(["de", "ar"]))
        for _ in range(arguments.rounds):
            damaged = replace(sound, data=_damaged(sound, chance))
            if (fault := _fault(damaged, chance)) and fault not in faults:
                faults.add(fault)
                saved = arguments.output / f"{len(faults)}-{path.name}"
                saved.parent.mkdir(parents=True, exist_ok=True)
                saved.write_bytes(damaged.data)
                print(f"{saved}: {fault}")
    print(f"{len(faults)} faults in {len(arguments.files) * arguments.rounds} damaged files")
    return 1 if faults else 0


def _fault(original: Original, chance: random.Random) -> str:
    try:
        units = read_document(original, _ignore)
    except PhrasewellError:
        return ""
    except Exception:
        return traceback.format_exc(limit=-1)
    try:
        shuffled = {unit.id: chance.sample(unit.source.parts, len(unit.source.parts)) for unit in units}
        data = write_document(original, {key: Translation(Text.of(*parts)) for key, parts in shuffled.items()}, _ignore)
        read_document(replace(original, name=exported_name(original), data=data), _ignore)
    except Exception:
        return traceback.format_exc(limit=-1)
    return ""


def _damaged(original: Original, chance: random.Random) -> bytes:
    if not original.data.startswith(b"PK") or chance.random() < 0.1:
        data = original.data
        for _ in range(chance.randint(1, 20)):
            start, other = (chance.randrange(len(data) + 1) for _ in range(2))
            new = chance.choice([chance.choice(_MARKS), data[other : other + chance.randrange(30)]])
            data = data[:start] + new + data[start + chance.choice([0, len(new), 9]) :]
        return data
    archive = Archive(original.data, original.name)
    parts = [name for name in archive.names if name.endswith((".xml", ".rels"))]
    return archive.patched({part: _reshaped(archive.read(part), chance) for part in parts if chance.random() < 0.4})


def _reshaped(xml: bytes, chance: random.Random) -> bytes:
    """Elements and values left out or doubled. Mostly the XML stays well formed, so that the damage gets further."""

    def change(found: re.Match[bytes]) -> bytes:
        if chance.random() > 0.05 or b"xmlns" in found[0]:
            return found[0]
        return chance.choice([b"", found[0] if found[0].startswith(b" ") else found[0] * 2])

    start = xml.find(b">", xml.find(b"?>") + 2)
    return xml[:start] + _PIECE.sub(change, xml[start:])


def _ignore(warning: str) -> None:
    """Damaged files give many."""


if __name__ == "__main__":
    sys.exit(main())
