"""Against a real searx and a real MediaWiki on loopback."""

import json
import subprocess
import sys
from contextlib import contextmanager

from tests import needs


@contextmanager
def started(tool, program, folder, pages):
    needs.program(program)
    lines = (
        json.dumps({"url": f"https://site.example/{title}", "title": title, "text": text})
        for title, text in pages.items()
    )
    (folder / "pages.jsonl").write_text("\n".join(lines), encoding="utf-8")
    command = [sys.executable, needs.shared(f"tools/{tool}"), folder / "pages.jsonl", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            yield server.stdout.readline().split()[1]
        finally:
            server.terminate()


def connected(searching, provider, url):
    searching.store.settings.set(f"web.{provider}.url", url)
    searching.store.settings.set("web.providers", provider)
    return searching


def test_searx(project, tmp_path):
    pages = {"a": "请调整扭矩（torque），使 a<b & c。", "b": "Check the torque often.", "c": "Check the moment."}
    with started("serve-searx", "searx-run", tmp_path, pages) as url:
        searching = connected(project("zh-Hans", "en"), "searxng", url)
        first = searching.web.lookup("扭矩").candidates[0]
        assert (first.text, first.snippets[0].text) == ("torque", pages["a"])
        assert searching.web.compare("torque", "moment").usages[0].counts == (2, 1)
        assert searching.texts('!! :en "') == []
    searching.restart()
    assert searching.texts("扭矩")[0] == "torque"
    assert "cannot be reached" in searching.faults("垫片")[0]


def test_mediawiki(project, tmp_path):
    pages = {
        "机器学习": "一门学科。[[en:Machine learning]] [[de:Maschinelles Lernen]]",
        "机械学习": "#REDIRECT [[机器学习]]",
        "发动机": "其输出为 '''扭矩'''（torque） 和功率。",
        "垫片": "==Chinese==\n# [[gasket]]",
    }
    with started("serve-mediawiki", "php", tmp_path, pages) as url:
        wikipedia = connected(project(), "wikipedia", url)
        for phrase in ("机器学习", "機器學習", "机械学习"):
            assert wikipedia.texts(phrase)[0] == "Machine learning"
        assert wikipedia.texts("扭矩")[0] == "torque"
        assert wikipedia.texts("机器学习|发动机") == []
        wiktionary = connected(project(), "wiktionary", url)
        assert (wiktionary.texts("垫片"), wiktionary.texts("没有")) == (["gasket"], [])
        assert "reports an error" in connected(project(), "wikidata", url).faults("扭矩")[0]
