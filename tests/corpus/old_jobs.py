"""Folders of old work, cut from the memory of the sample project."""

from functools import cache

from engine.base.paths import RESOURCES
from engine.base.progress import silent
from engine.corpus.harvest.harvester import harvest
from engine.corpus.harvest.plan import Plan
from engine.formats.memories import read_memory

SENTENCES = 14


@cache
def _sample():
    entries = read_memory(RESOURCES / "sample/earlier-manuals.tsv", "en", "de", print)
    return list({entry.source.plain: entry.target.plain for entry in entries if len(entry.source.plain) > 25}.items())


def job(number):
    """English sentences with their German. No two jobs share one."""
    pairs = _sample()[number * SENTENCES : (number + 1) * SENTENCES]
    assert len(pairs) == SENTENCES
    return pairs


def text(number, side):
    return "\n".join(pair[side] for pair in job(number))


def page(body, links=(), head=""):
    paragraphs = "".join(f"<p>{line}</p>" for line in body.split("\n"))
    anchors = "".join(f'<a href="{link}"></a>' for link in links)
    return f'<html><head><meta charset="utf-8">{head}</head><body>{paragraphs}{anchors}</body></html>'


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def folders(parent, count):
    """The names mislead: the translation of `0.txt` is `1.txt`, and so on round."""
    return (
        write(parent / "en", {f"{number}.txt": text(number, 0) for number in range(count)}),
        write(parent / "de", {f"{(number + 1) % count}.txt": text(number, 1) for number in range(count)}),
    )


def harvested(store, source, target, warn=print, progress=silent, **options):
    return harvest(store, Plan(str(source), str(target), **options), None, warn, progress)


def names(result):
    return {(pair.source, pair.target) for pair in result.pairs}
