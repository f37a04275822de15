import hashlib
import json
import time

import pytest
from builders.sheets import climate
from helpers import write_files
from stand_in import AREA_LIST, FOLDER, OUTLINES, StandIn, page, release

PDF = FOLDER + "wakaba/aoba.pdf"
GRID = FOLDER + "wakaba/1_1_wakaba.csv"
FILES = [
    "area.json",
    "boundaries/class20s_0.json",
    "manifest.jsonl",
    "momiji/1_3_momiji.csv",
    "wakaba/1_1_wakaba.csv",
    "wakaba/aoba.pdf",
]


def files_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def test_fetch_extract_and_diff_across_two_editions(fetch, site, command, tmp_path):
    assert fetch()[0] == command("extract")[0] == 0
    first = (tmp_path / "raw/jma/wakaba/aoba.pdf").read_bytes()
    cells = climate()
    cells["警報"]["波浪"] = "5.5m"
    site.files = release("令和9年5月27日", cells, index=22)
    assert fetch()[1].startswith("0 new, 2 changed, 3 unchanged, 0 failed")
    assert (tmp_path / "raw/jma/wakaba/aoba.pdf").read_bytes() == first
    assert command("extract")[0] == 0
    assert command("diff", "normalized@2026-05-28", "normalized", "--fail-on", "values")[0] == 1
    changes = json.loads((tmp_path / "normalized/diff.json").read_bytes())["values"]
    assert [(c["area_code"], c["warning"], c["old"], c["new"]) for c in changes] == [
        ("9920100", "波浪警報", 6, 5.5),
        ("9920100", "レベル3大雨警報", 20, 22),
    ]


def test_it_is_polite_and_keeps_a_manifest(fetch, site, pauses, tmp_path):
    fetch()
    assert files_in(tmp_path / "raw/jma") == FILES
    assert all(headers["User-Agent"].startswith("jma-criteria/") for _, _, headers in site.requests)
    assert pauses == [0] + [1] * (len(site.requests) - 1)
    for record in map(json.loads, (tmp_path / "raw/jma/manifest.jsonl").read_bytes().splitlines()):
        assert record["sha256"] == hashlib.sha256((tmp_path / "raw/jma" / record["path"]).read_bytes()).hexdigest()
        assert record["url"].startswith("http://127.0.0.1")
        assert record["fetched_at"]
    fetch()
    assert len(site.paths(304)) == 4


def test_retries_are_bounded_and_honour_retry_after(fetch, site, pauses):
    site.replies[PDF] = [(429, {"Retry-After": "17"})]
    assert (fetch()[0], max(pauses)) == (0, 17)
    site.replies[PDF] = [(503, {})] * 9
    status, _, errors = fetch()
    assert (status, len(site.paths(503))) == (1, 4)
    assert "aoba.pdf: the server answered 503" in errors


def test_an_interrupted_run_goes_on_where_it_stopped(fetch, site, monkeypatch, tmp_path):
    def press_control_c(_):
        if "wakaba/aoba.pdf" in site.paths(200):
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(time, "sleep", press_control_c)
        assert fetch()[0] == 130
    site.requests.clear()
    assert fetch()[0] == 0
    assert PDF not in [path for path, *_ in site.requests]
    assert files_in(tmp_path / "raw/jma") == FILES


def test_no_link_or_redirect_leads_out(fetch, site, tmp_path):
    with StandIn() as other:
        elsewhere = other.address + "wakaba/aoba.pdf"
        outside = [
            elsewhere,
            "../out.pdf",
            "/out.pdf",
            "%2e%2e/%2e%2e/out.pdf",
            "a%5C..%5Cout.pdf",
            "../kijun2/out.pdf",
        ]
        site.files[FOLDER + "momiji.html"] += page(*outside, "moved.pdf")
        site.replies[FOLDER + "moved.pdf"] = [(302, {"Location": elsewhere})]
        status, _, errors = fetch()
        other.shutdown()
    assert (status, other.requests, site.paths(404)) == (1, [], [])
    assert "redirects out of the site" in errors
    assert files_in(tmp_path) == [f"raw/jma/{name}" for name in FILES]


@pytest.mark.parametrize("cut_short", [False, True])
def test_an_error_page_or_half_a_file_is_not_saved(fetch, site, tmp_path, cut_short):
    if cut_short:
        site.replies[PDF] = [(200, {"Content-Length": 10**6})] * 4
    else:
        site.files[PDF] = "<html>ページが見つかりません</html>"
    status, _, errors = fetch()
    assert (status, "aoba.pdf" in errors) == (1, True)
    assert files_in(tmp_path / "raw/jma") == FILES[:-1]


def test_no_links_is_an_error(fetch, site):
    site.files[FOLDER + "index.html"] = "<p>メンテナンス中</p>"
    status, _, errors = fetch()
    assert (status, "no links" in errors) == (2, True)


def test_only_some_offices(fetch, tmp_path):
    assert fetch("--only", "momiji")[0] == 0
    assert files_in(tmp_path / "raw/jma") == FILES[:4]
    assert fetch("--only", "nowhere")[0] == 2


@pytest.mark.parametrize(("path", "lost"), [(PDF, 500), (PDF, 7), (AREA_LIST, 9), (OUTLINES, 9), (GRID, 9)])
def test_half_a_file_that_is_sent_whole_is_not_saved(fetch, site, tmp_path, path, lost):
    site.files[path] = site.files[path][:-lost]
    status, _, errors = fetch()
    assert (status, f"{path}: the " in errors, "cut short" in errors) == (1, True, True)
    assert len(files_in(tmp_path / "raw/jma")) == len(FILES) - 1


def test_half_a_pdf_that_an_earlier_release_saved_is_not_present(fetch, site, tmp_path):
    half = site.files[PDF] = site.files[PDF][:-500]
    digest = hashlib.sha256(half).hexdigest()
    record = {"url": site.address + "wakaba/aoba.pdf", "path": "wakaba/aoba.pdf", "sha256": digest}
    record |= {"fetched_at": "2026-06-01T00:00:00+00:00", "etag": f'"{digest}"', "last_modified": None}
    write_files(tmp_path / "raw/jma", {"wakaba/aoba.pdf": half, "manifest.jsonl": json.dumps(record)})
    status, _, errors = fetch()
    assert (status, "aoba.pdf: the PDF file is cut short" in errors) == (1, True)


@pytest.mark.parametrize("content", [None, "no certificate"])
def test_a_stale_certificate_file_is_named(fetch, monkeypatch, tmp_path, content):
    if content:
        (tmp_path / "old.pem").write_text(content)
    monkeypatch.setenv("SSL_CERT_FILE", "old.pem")
    status, _, errors = fetch()
    assert (status, errors.count("\n"), "SSL_CERT_FILE=old.pem" in errors) == (2, 1, True)


def test_a_site_without_outlines_is_no_failure_but_one_that_fails_to_send_them_is(fetch, site):
    site.replies[OUTLINES] = [(404, {})] + [(503, {})] * 4
    status, out, errors = fetch()
    assert (status, "No outlines" in out, errors) == (0, True, "")
    status, _, errors = fetch()
    assert (status, "class20s_0.json: the server answered 503" in errors) == (1, True)
