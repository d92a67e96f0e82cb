"""A server on the loopback address that behaves as the real ones do, well and badly."""

import re
import socket
import threading
from collections import defaultdict
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest

from microzone.readers.downloads import client, listing


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path, server = urlsplit(self.path).path, self.server
        self.form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        server.requests.append(self)
        mishap = server.mishaps[path].pop(0) if server.mishaps[path] else None
        body = server.files.get(path)
        body = body(self) if callable(body) else body
        if mishap == "silence":
            self.rfile.read()  # until the client gives up
        elif mishap == "hang up":
            return
        elif isinstance(mishap, int) or body is None:
            self.answer(mishap or 404, b"", {"Retry-After": server.retry_after})
        elif isinstance(body, str):
            self.answer(302, b"", {"Location": body})
        elif (span := re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers.get("Range", ""))) and server.ranges:
            start, stop = int(span[1]), min(int(span[2] or len(body)) + 1, len(body))
            self.answer(
                206, body[start:stop], {"Content-Range": f"bytes {start}-{stop - 1}/{len(body)}"}, mishap
            )
        else:
            self.answer(200, body, {}, mishap)

    do_POST = do_GET

    def answer(self, status, body, headers, mishap=None):
        self.send_response(status)
        for name, value in {**headers, "Content-Length": len(body)}.items():
            self.send_header(name, value)
        self.end_headers()
        self.server.sent_bytes += len(body)
        self.wfile.write(body[: len(body) // 2] if mishap == "cut" else body)

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    """`files` maps a path to bytes, to a path to redirect to, or to a function of the request.
    `mishaps` lists what befalls the next requests for a path."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files, self.mishaps, self.requests, self.waits_s = {}, defaultdict(list), [], []
        self.ranges, self.sent_bytes, self.retry_after = True, 0, "7"

    def handle_error(self, *_):
        """A client that has seen enough closes the connection."""


@pytest.fixture
def server(monkeypatch, tmp_path_factory):
    """Also stands in for every host in the list of downloads, as `url`/host/path."""
    with Server() as running:
        for name in ("http_proxy", "https_proxy", "all_proxy"):
            monkeypatch.delenv(name, raising=False)
            monkeypatch.delenv(name.upper(), raising=False)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(client, "sleep", running.waits_s.append)
        local = tmp_path_factory.mktemp("list") / "downloads.toml"
        local.write_text(listing.LIST.read_text("utf-8").replace("https://", f"{running.url}/"), "utf-8")
        monkeypatch.setattr(listing, "LIST", local)
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


@pytest.fixture
def deaf():
    """Three addresses that are ours and take no connection."""
    with socket.socket() as one, socket.socket() as two, socket.socket() as three:
        for each in (one, two, three):
            each.bind(("127.0.0.1", 0))
        yield [f"http://127.0.0.1:{each.getsockname()[1]}" for each in (one, two, three)]
