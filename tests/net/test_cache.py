import secrets
from contextlib import closing

import pytest

from engine.base.errors import PhrasewellError
from engine.net.cache import Cached, ReplyCache
from engine.net.keys import get_key, set_key


def test_a_value_outlives_the_process_and_then_expires(tmp_path):
    with closing(ReplyCache(tmp_path / "replies")) as cache:
        cache.put("a", "b", value={"扭矩": [1]})
    with closing(ReplyCache(tmp_path / "replies")) as cache:
        assert cache.get("a", "b") == Cached({"扭矩": [1]}, expired=False)
        assert cache.get("ab") is None
        cache.days = 0
        assert cache.get("a", "b").expired


def test_the_oldest_values_go_when_the_cache_is_full(tmp_path):
    with closing(ReplyCache(tmp_path / "replies", megabytes=0.1)) as cache:
        for number in range(100):
            cache.put(str(number), value=secrets.token_hex(5000))
        assert cache.get("0") is None
        assert cache.get("99") is not None
    assert (tmp_path / "replies").stat().st_size < 200_000


def test_a_damaged_cache_is_made_anew(tmp_path):
    (tmp_path / "replies").write_bytes(b"not a database" * 100)
    with closing(ReplyCache(tmp_path / "replies")) as cache:
        cache.put("a", value=1)
        assert cache.get("a").value == 1


def test_without_a_keyring_the_error_names_the_variable_that_works(monkeypatch):
    assert get_key("Brave") == ""
    with pytest.raises(PhrasewellError, match="PHRASEWELL_BRAVE_KEY"):
        set_key("Brave", "k")
    monkeypatch.setenv("PHRASEWELL_BRAVE_KEY", "k")
    assert get_key("Brave") == "k"
