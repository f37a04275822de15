"""The proxy that the environment names for an address. httpx's own reading of NO_PROXY fails on IPv6."""

import ipaddress
import urllib.request
from contextlib import suppress

import httpx

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase


def proxy_for(url: httpx.URL) -> httpx.Proxy | None:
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
