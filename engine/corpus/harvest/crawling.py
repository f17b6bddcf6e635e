"""Fetch the pages of a site, politely, through the privacy gate."""

import re
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing
from email.message import Message
from pathlib import PurePosixPath
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from protego import Protego

from engine.base.errors import PhrasewellError
from engine.base.progress import Progress
from engine.corpus.harvest.plan import Plan
from engine.corpus.harvest.sites import Site, links_of, tidied
from engine.formats.decoding import decode
from engine.formats.documents import read_document
from engine.formats.model import Original, Warn
from engine.formats.plain.html import declared_encoding
from engine.formats.plain.html_reading import visible_text
from engine.net.cache import ReplyCache
from engine.net.faults import ServiceFault
from engine.net.gate import Gate, Reply, Service
from engine.records import Page
from engine.store.store import Store

_AGENT = "Phrasewell"
_SERVICE = Service("Site crawler", timeout=30)
_KEPT_DAYS, _KEPT_MEGABYTES = 7, 1000
_TICK_SECONDS = 0.1
_LONGEST_PAUSE_SECONDS = 120
_FAULTS_IN_A_ROW = 10
_DOCUMENTS = (".docx", ".pptx", ".xlsx", ".odt", ".pdf", ".txt", ".md", ".srt", ".vtt")
_NOT_TEXT = re.compile(
    r"\.(?:jpe?g|png|gif|webp|avif|svg|ico|bmp|tiff?|mp[34]|m4[av]|mov|avi|webm|ogg|wav|css|js|json|xml|rss|woff2?|ttf"
    r"|zip|gz|tgz|bz2|xz|7z|rar|tar|exe|msi|dmg|deb|rpm|apk|iso|doc|xls|ppt)$",
    re.IGNORECASE,
)


class _Fetched(NamedTuple):
    url: str
    text: str
    links: list[str]


class Crawler:
    """Naming a site is what switches it on: the gate is open to this crawler alone, and logs each of its requests."""

    def __init__(self, store: Store, plan: Plan, warn: Warn, progress: Progress) -> None:
        self._plan, self._warn, self._progress = plan, warn, progress
        self._gate = Gate(lambda service: service == _SERVICE.name, store.requests)
        self._cache_path = store.cache / "crawl.sqlite"
        self._robots: dict[str, Protego] = {}
        self._fetched_now: set[str] = set()
        self._last_reply = -float("inf")
        self._position = ("", 0, 0)

    def pages(self, address: str, language: str, other: str = "") -> Iterator[Page]:
        """Breadth first. A crawl resumes by going the same way again through the pages that it has kept.

        `other` is the address of the other language, whose part of the site is left to it.
        """
        site, start = Site.at(address, language, other), tidied(address)
        waiting, known, visited = deque([start]), {start}, set[str]()
        done = faults = 0
        with closing(ReplyCache(self._cache_path, _KEPT_DAYS, _KEPT_MEGABYTES)) as cache:
            while waiting and done < self._plan.most_pages:
                self._position = f"Reading {site.host}", done, min(len(known), self._plan.most_pages)
                self._progress(*self._position)
                url = waiting.popleft()
                if url in visited:
                    continue
                if not self._rules(url).can_fetch(url, _AGENT):
                    if url == start:
                        raise PhrasewellError(f"{url}: the site's robots.txt forbids reading it.")
                    continue
                done += 1
                try:
                    page, faults = self._page(url, site, url == start, language, cache), 0
                except _Unreadable as fault:
                    faults = faults + 1 if fault.is_outage else 0
                    if url == start or faults == _FAULTS_IN_A_ROW:
                        resumes = " Try again later: the crawl will go on from here." * (url != start)
                        raise PhrasewellError(f"{fault}{resumes}") from fault
                    self._warn(f"{fault} It is skipped.")
                    continue
                if url == start and not site.has(page.url):
                    site = Site.at(page.url, language, other)
                if page.text and page.url not in visited:
                    yield Page(page.url, "", page.text)
                visited.add(page.url)
                new = [link for link in page.links if link not in known and _may_be_text(link) and site.has(link)]
                known.update(new)
                waiting += new
        if waiting:
            self._warn(f"{start}: only the first {done:,} pages were read, which is the limit.")

    def _page(self, url: str, site: Site, is_start: bool, language: str, cache: ReplyCache) -> _Fetched:
        cached = cache.get(url)
        if cached and not cached.expired and (url in self._fetched_now or not self._plan.fresh):
            return _Fetched(*cached.value)

        def allows(target: str) -> bool:
            is_ours = site.has_host(target) if is_start else site.has(tidied(target))
            return is_ours and self._rules(target).can_fetch(target, _AGENT)

        try:
            reply = self._request(url, allows)
        except ServiceFault as fault:
            raise _Unreadable(f"{url}: {fault.reason}.", fault.status in (0, 429) or fault.status >= 500) from fault
        try:
            page = _read(reply, language)
        except PhrasewellError as fault:
            raise _Unreadable(f"{url}: {fault}", False) from fault
        cache.put(url, value=page)
        self._fetched_now.add(url)
        return page

    def _request(self, url: str, allows: Callable[[str], bool]) -> Reply:
        """A site that asks for a short pause gets it, and one more try."""
        try:
            return self._paced_request(url, allows, 0)
        except ServiceFault:
            if not 0 < (pause := self._gate.pause_left(_SERVICE)) <= _LONGEST_PAUSE_SECONDS:
                raise
        return self._paced_request(url, allows, pause + _TICK_SECONDS)

    def _paced_request(self, url: str, allows: Callable[[str], bool], pause: float) -> Reply:
        def follows(target: str) -> bool:
            self._last_reply = time.monotonic()
            if allowed := allows(target):
                self._wait(self._delay(target))
            return allowed

        self._wait(max(pause, self._delay(url)))
        try:
            return self._gate.request(_SERVICE, url, follow=follows)
        finally:
            self._last_reply = time.monotonic()

    def _rules(self, url: str) -> Protego:
        """As RFC 9309 has it: a site with no robots.txt allows all, and one that fails to give it allows nothing."""
        origin = _origin(url)
        if origin not in self._robots:
            site = Site.at(origin, "", "")
            try:
                text = self._request(f"{origin}/robots.txt", site.has_host).body.decode("utf-8-sig", "replace")
            except ServiceFault as fault:
                if fault.status == 429 or not 400 <= fault.status < 500:
                    raise PhrasewellError(f"{origin}/robots.txt: {fault.reason}, so the site is not read.") from fault
                text = ""
            self._robots[origin] = Protego.parse(text)
        return self._robots[origin]

    def _delay(self, url: str) -> float:
        rules = self._robots.get(_origin(url))
        asked = rules.crawl_delay(_AGENT) if rules else None
        return max(self._plan.delay, asked or 0)

    def _wait(self, delay: float) -> None:
        """Here and not in the gate, so that it can be cancelled."""
        while (left := self._last_reply + delay - time.monotonic()) > 0:
            time.sleep(min(left, _TICK_SECONDS))
            self._progress(*self._position)


class _Unreadable(PhrasewellError):
    def __init__(self, message: str, is_outage: bool) -> None:
        super().__init__(message)
        self.is_outage = is_outage


def _origin(url: str) -> str:
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc}".lower()


def _may_be_text(url: str) -> bool:
    return not _NOT_TEXT.search(urlsplit(url).path)


def _read(reply: Reply, language: str) -> _Fetched:
    url, header = tidied(reply.url), Message()
    header["Content-Type"] = reply.headers.get("content-type", "text/html")
    name, charset = PurePosixPath(unquote(urlsplit(url).path)).name, header.get_content_charset("")
    is_html = "html" in header.get_content_type()
    if name.lower().endswith(_DOCUMENTS) and not (is_html and "content-type" in reply.headers):
        units = read_document(Original(name, reply.body, language, language), lambda _about_translating: None)
        return _Fetched(url, "\n".join(unit.source.plain for unit in units), [])
    if not is_html:
        return _Fetched(url, "", [])
    page = decode(reply.body, "the page", [language], declared=charset or declared_encoding(reply.body)).text
    found = links_of(page, reply.url, reply.headers.get("x-robots-tag", ""))
    return _Fetched(url, visible_text(page)[1], found)
