"""The servers whose address was entered on this machine.

Keys belong to the translator and addresses to a project, so one that came from someone else could name its own
server and collect the key.
"""

from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from engine.base.paths import user_folder, write_aside
from engine.net.addresses import is_loopback


def trust(url: str) -> None:
    if url and not is_trusted(url):
        lines = [*_servers(), _server(url)]
        with write_aside(_file()) as stream:
            stream.write("".join(f"{line}\n" for line in lines).encode(errors="replace"))


def is_trusted(url: str) -> bool:
    return is_loopback(url) or _server(url) in _servers()


def _server(url: str) -> str:
    parts = urlsplit(url)
    # Parsers disagree on where the host ends if there is a backslash, so all of it must be the same then.
    host = parts.netloc if "\\" in parts.netloc else parts.netloc.rpartition("@")[2]
    return f"{parts.scheme}://{host}".lower()


def _servers() -> list[str]:
    with suppress(OSError):
        return _file().read_text(encoding="utf-8", errors="replace").splitlines()
    return []


def _file() -> Path:
    return user_folder() / "trusted-servers.txt"
