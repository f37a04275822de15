"""A release is checked against the area list, however its pages are linked."""

import socketserver
import threading

import httpx
import pytest
from builders.pages import Page
from builders.pdf import as_pdf
from builders.sheets import area_list, municipal
from stand_in import AREA_LIST, FOLDER, page

from jma_criteria._fetch.client import proxy_for

OFFICE = FOLDER + "wakaba.html"
KNOWN_ADDRESS = FOLDER + "wakaba/kijun_9920100.pdf"
UNFOLLOWED = {
    "script": ("<script>document.write('<a href=wakaba/aoba.pdf>')</script>", "links that a script makes"),
    "sibling": (page("../kijun_new/wakaba/aoba.pdf"), "kijun_new/wakaba/aoba.pdf"),
    "refresh": ('<meta http-equiv="refresh" content="0; URL=../new/wakaba.html">', "know/new/wakaba.html"),
}


@pytest.fixture(autouse=True)
def named_links(site):
    site.files[FOLDER + "index.html"] = '<a href="wakaba.html">若葉県</a><a href="momiji.html">紅葉県</a>'


@pytest.mark.parametrize("kind", UNFOLLOWED)
def test_an_office_left_without_a_sheet_is_named(fetch, site, kind):
    site.files[OFFICE], said = UNFOLLOWED[kind]
    status, _, errors = fetch()
    assert (status, said in errors, "若葉県: no sheet at all, so none for 青葉市 9920100" in errors) == (1, True, True)
    assert all(path.startswith(FOLDER) or path.startswith("/bosai/common/const/") for path, *_ in site.requests)


def test_the_known_address_is_tried(fetch, site, tmp_path):
    site.files |= {OFFICE: UNFOLLOWED["script"][0], KNOWN_ADDRESS: as_pdf(municipal())}
    assert fetch("--only", "wakaba")[0] == 0
    assert sorted(path.name for path in (tmp_path / "raw/jma/wakaba").iterdir()) == [
        "1_1_wakaba.csv",
        "kijun_9920100.pdf",
    ]


def test_one_municipality_without_a_sheet(fetch, site):
    site.files[AREA_LIST] = area_list({"9920100": "青葉市", "9930100": "緑町"})
    status, _, errors = fetch()
    assert (status, errors) == (1, "若葉県: no sheet for 緑町 9930100\n")
    assert site.paths(404) == ["wakaba/kijun_9930100.pdf"]


@pytest.mark.parametrize("other", ["緑町", "北青葉市"])
def test_another_towns_sheet_under_the_right_name_is_not_present(fetch, site, other):
    site.files[AREA_LIST] = area_list({"9920100": "青葉市", "9930100": other})
    sheet = as_pdf(municipal(other))
    site.files |= {OFFICE: page("wakaba/kijun_9920100.pdf", "wakaba/kijun_9930100.pdf")}
    site.files |= {KNOWN_ADDRESS: sheet, FOLDER + "wakaba/kijun_9930100.pdf": sheet}
    status, _, errors = fetch()
    assert (status, errors.splitlines()[1:]) == (1, ["若葉県: no sheet for 青葉市 9920100"])
    assert f"kijun_9920100.pdf: it is named for 青葉市 9920100, but is the sheet of {other} 9930100" in errors


def test_a_notice_under_a_sheets_name_is_not_present(fetch, site):
    notice = as_pdf([Page([["お知らせ", "ただいま準備中です"]], [10, 20], [], [])])
    site.files |= {OFFICE: page("wakaba/kijun_9920100.pdf"), KNOWN_ADDRESS: notice}
    status, _, errors = fetch()
    assert (status, "is no sheet of criteria" in errors, "none for 青葉市" in errors) == (1, True, True)


@pytest.mark.parametrize(
    "markup",
    [
        '<base href="wakaba/">' + page("aoba.pdf"),
        "<meta http-equiv=Refresh content=\"3;url='list.html'\">",
        "<![ if IE]><p>古い<![endif]><![x[" + "]]>" + page("wakaba/aoba.pdf"),
    ],
    ids=["base", "refresh", "marked section"],
)
def test_links_are_read_as_a_browser_reads_them(fetch, site, markup):
    site.files |= {OFFICE: markup, FOLDER + "list.html": page("wakaba/aoba.pdf")}
    assert fetch("--only", "wakaba")[0] == 0
    assert "wakaba/aoba.pdf" in site.paths(200)


@pytest.fixture
def environment(monkeypatch):
    def set_only(**variables):
        for name in ("http_proxy", "https_proxy", "all_proxy", "no_proxy"):
            monkeypatch.delenv(name, raising=False)
            monkeypatch.delenv(name.upper(), raising=False)
        for name, value in variables.items():
            monkeypatch.setenv(name, value)

    return set_only


@pytest.mark.parametrize("exempt", ["[::1],127.0.0.1", "fe80::/10, 127.0.0.0/8", "::1,*"])
def test_no_proxy_may_hold_ipv6(fetch, site, environment, exempt):
    proxy = f"socks5://127.0.0.1:{site.server_port}"
    environment(ALL_PROXY=proxy, NO_PROXY=exempt)
    assert fetch()[0] == 0
    environment(ALL_PROXY=proxy, NO_PROXY="[::1],fe80::/10")
    assert proxy_for(httpx.URL(site.address)).url == proxy


def test_a_socks_proxy_that_fails_is_one_line(fetch, site, environment):
    with socketserver.TCPServer(("127.0.0.1", 0), Babbler) as proxy:
        threading.Thread(target=proxy.serve_forever, args=[0.01], daemon=True).start()
        environment(ALL_PROXY=f"socks5://127.0.0.1:{proxy.server_address[1]}")
        status, _, errors = fetch()
        proxy.shutdown()
    assert (status, errors.count("\n"), site.requests) == (2, 1, [])


def test_a_proxy_of_an_unknown_kind_is_named_without_its_password(fetch, site, environment):
    environment(ALL_PROXY=f"socks4://me:secret@127.0.0.1:{site.server_port}")
    status, _, errors = fetch()
    assert (status, "ALL_PROXY" in errors, "secret" in errors) == (2, True, False)


class Babbler(socketserver.BaseRequestHandler):
    def handle(self):
        self.request.recv(64)
        self.request.sendall(b"what?")
