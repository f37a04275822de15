"""A local test server in place of JMA's site."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from builders.boundaries import outlines, square
from builders.grids import attachment
from builders.pdf import as_pdf
from builders.sheets import R8_DATE, area_list, municipal
from helpers import as_bytes

FOLDER = "/jma/kishou/know/kijun/"
AREA_LIST = "/bosai/common/const/area.json"
OUTLINES = "/bosai/common/const/geojson/class20s_0.json"


def page(*links):
    return "".join(f'<a href="{link}">link</a>' for link in links)


def release(date=R8_DATE, cells=None, index=20):
    return {
        AREA_LIST: area_list({"9920100": "青葉市"}),
        OUTLINES: outlines({"9920100": square(134, 34)}),
        FOLDER + "index.html": page("wakaba.html", "momiji.html"),
        FOLDER + "wakaba.html": page("index.html", "wakaba/aoba.pdf", "wakaba/1_1_wakaba.csv"),
        FOLDER + "momiji.html": page("momiji/1_3_momiji.csv"),
        FOLDER + "wakaba/aoba.pdf": as_pdf(municipal(cells=cells, date=date)),
        FOLDER + "wakaba/1_1_wakaba.csv": attachment("1-1", [(9920100, 51332789, 40, 30, index, 10)], date),
        FOLDER + "momiji/1_3_momiji.csv": attachment("1-3", [(9820100, 51332799)]),
    }


class StandIn(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.files = release()
        self.replies = {}
        """For a path, the statuses and headers to answer with first."""
        self.requests = []
        self.address = f"http://127.0.0.1:{self.server_port}{FOLDER}"
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def paths(self, status):
        """Those of the criteria that were answered so."""
        asked = (path for path, answered, _ in self.requests if answered == status and "/geojson/" not in path)
        return [path.removeprefix(FOLDER) for path in asked]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        body = as_bytes(self.server.files.get(self.path, b""))
        status, headers = 200 if body else 404, {"ETag": f'"{hashlib.sha256(body).hexdigest()}"'}
        if self.server.replies.get(self.path):
            status, headers = self.server.replies[self.path].pop(0)
        elif self.headers["If-None-Match"] == headers["ETag"]:
            status, body = 304, b""
        self.server.requests.append((self.path, status, self.headers))
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass
