"""The remote providers' names, by their keys in the settings. Importing this loads none of them, so the editor may."""

NAMES = {
    name.lower(): name
    for name in ("Wikipedia", "Wikidata", "Wiktionary", "Tatoeba", "MyMemory", "SearXNG", "Brave", "DDGS")
}

KEYLESS = ("wikipedia", "wikidata", "wiktionary", "tatoeba")
"""Those that one click turns on: they need no key or server, and have no daily quota."""
