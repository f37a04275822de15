"""Polite requests: named, slow, bounded, and never to anywhere but the site."""

import ipaddress
import os
import time
import urllib.request
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from typing import NamedTuple

import httpx
from socksio import SOCKSError

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.limits import MAX_GRID_BYTES
from jma_criteria._model.messages import phrase

from .site import Site

_ATTEMPTS = 4
_MOST_REDIRECTS = 5
_LONGEST_WAIT = 300
_LONGEST_DOWNLOAD = 900
_SHORTEST_RETRY_PAUSE = 0.05
_REDIRECTS = (301, 302, 303, 307, 308)
_ABSENT = (403, 404, 410)
_TRANSIENT = (408, 429, 500, 502, 503, 504)
_TLS_VARIABLES = ("SSL_CERT_FILE", "SSL_CERT_DIR", "SSLKEYLOGFILE")


class DownloadError(Exception):
    """One address failed."""


class AbsentError(DownloadError):
    """The server has no such file."""


class LongPauseError(DownloadError):
    """The server asks for a longer pause than we wait."""


class Reply(NamedTuple):
    url: httpx.URL
    """After any redirect."""
    status: int
    headers: httpx.Headers
    content: bytes


class Client:
    def __init__(self, site: Site, delay: float) -> None:
        self.site, self.delay = site, delay
        agent = f"jma-criteria/{version('jma-criteria')} (an open-source reader of JMA's warning criteria)"
        try:
            transport = httpx.HTTPTransport(proxy=proxy_for(site.index))
        except OSError as error:
            settings = ", ".join(f"{name}={os.environ[name]}" for name in _TLS_VARIABLES if os.environ.get(name))
            raise CriteriaError(phrase("fetch_bad_tls", settings=settings, cause=error.strerror or error)) from None
        self.http = httpx.Client(
            transport=transport, headers={"User-Agent": agent}, timeout=httpx.Timeout(30, connect=10)
        )
        self.not_before = 0.0

    def close(self) -> None:
        self.http.close()

    def get(self, url: httpx.URL, headers: dict[str, str] | None = None) -> Reply:
        """A reply of 200, or of 304 to a conditional request."""
        for _ in range(_MOST_REDIRECTS + 1):
            reply = self._with_retries(url, headers or {})
            if reply.status == 200 or (reply.status == 304 and headers):
                return reply
            if reply.status not in _REDIRECTS or "location" not in reply.headers:
                status = f"{reply.status} {httpx.codes.get_reason_phrase(reply.status)}"
                kind = AbsentError if reply.status in _ABSENT else DownloadError
                raise kind(phrase("fetch_answered", status=status))
            url = url.join(reply.headers["location"])
            if self.site.relative(url) is None:
                raise DownloadError(phrase("fetch_redirects_out", address=url))
        raise DownloadError(phrase("fetch_many_redirects"))

    def _with_retries(self, url: httpx.URL, headers: dict[str, str]) -> Reply:
        cause = ""
        for attempt in range(_ATTEMPTS):
            pause = max(self.delay, _SHORTEST_RETRY_PAUSE) * 2**attempt
            try:
                reply = self._once(url, headers)
            except (httpx.HTTPError, httpx.InvalidURL, SOCKSError) as error:
                cause = str(error) or type(error).__name__
            else:
                if reply.status not in _TRANSIENT:
                    return reply
                cause = phrase("fetch_answered", status=reply.status)
                if (asked := _retry_after(reply.headers.get("retry-after", ""))) > _LONGEST_WAIT:
                    raise LongPauseError(phrase("fetch_long_pause", cause=cause, seconds=asked))
                pause = max(pause, asked)
            self.not_before = time.monotonic() + pause
        raise DownloadError(phrase("fetch_attempts", cause=cause, count=_ATTEMPTS))

    def _once(self, url: httpx.URL, headers: dict[str, str]) -> Reply:
        time.sleep(max(0, self.not_before - time.monotonic()))
        deadline = time.monotonic() + _LONGEST_DOWNLOAD
        self.not_before = time.monotonic() + self.delay
        content = bytearray()
        with self.http.stream("GET", url, headers=headers) as response:
            for chunk in response.iter_bytes():
                content += chunk
                if len(content) > MAX_GRID_BYTES or time.monotonic() > deadline:
                    raise DownloadError(
                        phrase("fetch_too_long", megabytes=MAX_GRID_BYTES >> 20, seconds=_LONGEST_DOWNLOAD)
                    )
        return Reply(url, response.status_code, response.headers, bytes(content))


def _retry_after(value: str) -> float:
    if value.strip().isdecimal():
        return float(value)
    try:
        when = parsedate_to_datetime(value)
    except ValueError:
        return 0
    return (when.replace(tzinfo=when.tzinfo or UTC) - datetime.now(UTC)).total_seconds()


def proxy_for(url: httpx.URL) -> httpx.Proxy | None:
    """The one that the environment names. httpx's own reading of NO_PROXY fails on IPv6."""
    proxies = urllib.request.getproxies()
    scheme = url.scheme if proxies.get(url.scheme) else "all"
    if not (address := proxies.get(scheme)) or _is_exempt(url, proxies.get("no", "")):
        return None
    try:
        return httpx.Proxy(address if "://" in address else f"http://{address}")
    except (ValueError, httpx.InvalidURL):  # the address is not repeated, since it may hold a password
        raise CriteriaError(phrase("fetch_bad_proxy", variable=f"{scheme.upper()}_PROXY")) from None


def _is_exempt(url: httpx.URL, no_proxy: str) -> bool:
    for entry in map(str.strip, no_proxy.split(",")):
        if entry == "*":
            return True
        with suppress(ValueError):
            network = ipaddress.ip_network(entry.replace("[", "").replace("]", ""), strict=False)
            if ipaddress.ip_address(url.host) in network:
                return True
    return bool(urllib.request.proxy_bypass(url.netloc.decode()))
