"""A search server on loopback that takes its time and then refuses."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest


@pytest.fixture
def server():
    class Refusing(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.set()
            server.released.wait(60)
            self.send_error(403)

        do_POST = do_GET

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Refusing) as server:
        server.asked, server.released = threading.Event(), threading.Event()
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.released.set()
        server.shutdown()


def test_a_stalled_provider_holds_nothing_up_and_its_refusal_is_told_in_a_few_words(translate, server):
    desk = translate("Clean the nozzle.", "Replace the valve and clean the hose.")
    settings = desk.store.settings
    settings.set("web.searxng.url", f"http://127.0.0.1:{server.server_port}")
    settings.set("web.providers", ["searxng"])
    try:
        desk.workspace.settings_changed.emit()
        desk.wait(lambda: server.asked.is_set() and desk.feed.offers.asking_slowly.pending)
        desk.press("Down")
        desk.settle()
        desk.type("Ersetzen Sie den Schieber und reinigen Sie den Schl")
        desk.wait(lambda: desk.editor.target.grey.startswith("auch"))
        quick = desk.machine
        assert quick[0].endswith("reinigen Sie den Schlauch.")
        server.released.set()
        desk.wait(desk.suggestions.fault.isVisible)
        assert desk.suggestions.fault.label.text().startswith("SearXNG: ")
        assert (desk.machine[: len(quick)], desk.suggestions.fault.button.isVisible()) == (quick, False)
    finally:
        settings.reset("web.providers")
