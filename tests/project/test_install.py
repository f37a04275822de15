"""The set-up script hands pip's mirror to uv."""

import runpy

from helpers import ROOT

SCRIPT = runpy.run_path(str(ROOT / "scripts/install.py"))
LISTED = r"""
:env:.index-url='https://user:a=b@near.example/simple'
download.index-url='https://other.example/simple'
global.cert='/etc/own.pem'
global.find-links='\n/wheels\n/more'
global.index-url='https://far.example/simple'
install.extra-index-url='https://one.example\nhttps://two.example'
"""


def test_pips_strongest_settings_reach_uv():
    assert SCRIPT["uv_environment"](SCRIPT["pip_settings"](LISTED)) == {
        "UV_DEFAULT_INDEX": "https://user:a=b@near.example/simple",
        "UV_INDEX": "https://one.example https://two.example",
        "UV_FIND_LINKS": "/wheels,/more",
        "SSL_CERT_FILE": "/etc/own.pem",
        "UV_INDEX_STRATEGY": "unsafe-best-match",
    }
