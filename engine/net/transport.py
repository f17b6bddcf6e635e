"""One HTTP exchange, bounded in time and size. Only the gate calls this."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import urlsplit

import requests
import urllib3

from engine.net.addresses import is_loopback
from engine.net.faults import ServiceFault

_CHUNK_BYTES = 64 * 1024
_CONNECT_SECONDS = 5.0


@dataclass(frozen=True, slots=True)
class Exchange:
    status: int
    headers: dict[str, str]
    body: bytes


def exchange(
    service: str, url: str, headers: Mapping[str, str], body: bytes | None, seconds: float, size_limit: int
) -> Exchange:
    """GET `url`, or POST `body` to it. No redirect is followed and no cookie is kept."""
    deadline = time.monotonic() + seconds
    try:
        with requests.Session() as session:
            # A proxy would carry text meant for a server on this machine out of it.
            session.trust_env = not is_loopback(url)
            # Even when told not to follow a redirect, requests would read its whole body to prepare the next hop.
            session.get_redirect_target = lambda resp: None  # type: ignore[method-assign]
            with session.request(
                "GET" if body is None else "POST",
                url,
                headers=headers,
                data=body,
                # Without an `auth`, requests would add passwords from ~/.netrc.
                auth=None if urlsplit(url).username else lambda request: request,
                timeout=(min(seconds, _CONNECT_SECONDS), seconds),
                allow_redirects=False,
                stream=True,
            ) as response:
                found = {name.lower(): value for name, value in response.headers.items()}
                return Exchange(response.status_code, found, _read(service, response, deadline, size_limit))
    except (requests.Timeout, urllib3.exceptions.TimeoutError) as error:
        raise ServiceFault(service, "timed out") from error
    except requests.exceptions.SSLError as error:
        raise ServiceFault(service, "no secure connection could be made") from error
    except requests.ConnectionError as error:
        raise ServiceFault(service, f"cannot be reached at {urlsplit(url).netloc.rpartition('@')[2]}") from error
    except ValueError as error:
        # The library's own message would quote the header, and so the key.
        raise ServiceFault(service, "its address or key has characters that cannot be sent") from error
    except (OSError, urllib3.exceptions.HTTPError) as error:
        raise ServiceFault(service, "the reply broke off") from error


def _read(service: str, response: requests.Response, deadline: float, size_limit: int) -> bytes:
    body = bytearray()
    # Unlike `read`, `read1` returns what has come so far, so a reply that trickles in meets the deadline.
    while chunk := response.raw.read1(_CHUNK_BYTES, decode_content=True):
        body += chunk
        if len(body) > size_limit:
            raise ServiceFault(service, "the reply is too large")
        if time.monotonic() > deadline:
            raise ServiceFault(service, "timed out")
    return bytes(body)
