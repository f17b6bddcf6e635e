"""A segment has one comment, where a bilingual file has many notes."""

from collections.abc import Iterable


def added_note(comment: str, notes: Iterable[str]) -> str:
    """What the comment says beyond the notes that came with the file."""
    rest = f"\n{comment}\n"
    for note in filter(None, notes):
        if f"\n{note}\n" in rest:
            rest = rest.replace(f"\n{note}\n", "\n", 1)
        elif rest.startswith(f"\n{note} "):
            rest = "\n" + rest[len(note) + 2 :]
    return rest.strip()
