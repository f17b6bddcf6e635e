import socket
from contextlib import ExitStack, closing
from itertools import count

import pytest

from engine.records import Page
from engine.store.store import Store
from engine.web.providers.base import Provider
from engine.web.search import WebSearch
from tests.net.server import serving


@pytest.fixture(autouse=True)
def contacted(monkeypatch):
    """The hosts that a test tried to reach. Only loopback is let through."""
    hosts, resolve = [], socket.getaddrinfo

    def resolve_loopback_only(host, *arguments, **options):
        hosts.append(host)
        if host != "127.0.0.1":
            raise OSError(f"{host} was intercepted")
        return resolve(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", resolve_loopback_only)
    yield hosts
    assert set(hosts) <= {"127.0.0.1"}


@pytest.fixture
def project(tmp_path, monkeypatch):
    """Makes a store and its search. Each keyword turns a provider on, with the answer of its loopback server."""
    numbers = count()
    for kind in _descendants(Provider):
        monkeypatch.setattr(kind, "interval", 0.0)
    with ExitStack() as stack:

        def make(source="zh", target="en", pages=(), lexicon=None, **answers):
            store = stack.enter_context(Store.create(tmp_path / f"project-{next(numbers)}", source, target))
            for number, text in enumerate(pages):
                store.pages.add(Page(f"https://site{number}.example/page", "", text))
            servers = {name: stack.enter_context(serving(answer)) for name, answer in answers.items()}
            for name, server in servers.items():
                store.settings.set(f"web.{name}.url", server.url)
            if servers:
                store.settings.set("web.providers", list(servers))
            return Searching(store, stack.enter_context(closing(WebSearch(store, lexicon))), servers, stack)

        yield make


class Searching:
    def __init__(self, store, web, servers, stack):
        self.store, self.web, self.servers, self._stack = store, web, servers, stack

    @property
    def server(self):
        [server] = self.servers.values()
        return server

    def texts(self, phrase):
        lookup = self.web.lookup(phrase)
        assert lookup.faults == ()
        return [candidate.text for candidate in lookup.candidates]

    def faults(self, phrase):
        return [str(fault) for fault in self.web.lookup(phrase).faults]

    def restart(self):
        self.web.close()
        self.web = self._stack.enter_context(closing(WebSearch(self.store)))


def _descendants(kind):
    return [each for child in kind.__subclasses__() for each in (child, *_descendants(child))]
