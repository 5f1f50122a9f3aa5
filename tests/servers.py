"""Servers on loopback that fail when they are told to. Import the fixtures where they are used."""

import contextlib
import http.server
import os
import re
import socket
import socketserver
import threading
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from pcgraph._io.reader.sources import _remote, _stores
from scripts.bench import seaweed


@contextlib.contextmanager
def serving(server):
    server.daemon_threads, server.handle_error = True, lambda *_: None
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    with server:
        yield server
        server.shutdown()


class Ranges(http.server.SimpleHTTPRequestHandler):
    """Python's own server, which sends ranges if `server.has_ranges`.

    `server.fault(start)` may return a status, "drop" or "short" for the request at that offset.
    """

    def log_message(self, *_):
        pass

    def do_GET(self):
        server, path = self.server, self.translate_path(self.path)
        if urlsplit(self.path).query != server.query:
            return self.send_error(403)
        asked = re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))
        start = int(asked[1]) if asked and server.has_ranges else 0
        fault = None if asked and asked[2] == "0" else server.fault(start)
        if isinstance(fault, int):
            return self.send_error(fault)
        if not os.path.isfile(path):
            return super().do_GET()
        data = body = Path(path).read_bytes()
        if asked and server.has_ranges:
            if not (body := data[start : int(asked[2]) + 1]):
                return self.send_error(416)
            body = body[: len(body) // 2] if fault == "short" else body
            self.send_response(206)
            self.send_header("Content-Range", f"bytes {start}-{start + len(body) - 1}/{len(data)}")
        else:
            self.send_response(200)
        if server.has_tags:
            self.send_header("ETag", f'"{hash(data)}"')
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        server.sent.append(len(body))
        return self.wfile.write(body[: len(body) // 2] if fault == "drop" else body)


@pytest.fixture
def small_pieces(monkeypatch):
    """Make a small file take many requests, and a failure no time."""
    pytest.importorskip("fsspec")
    monkeypatch.setattr(_remote, "PIECE_BYTES", 1 << 14)
    monkeypatch.setattr(_remote, "START_BYTES", 1 << 13)
    monkeypatch.setattr(_stores, "PAUSES", (0, 0, 0))


@pytest.fixture
def web(tmp_path, small_pieces):
    pytest.importorskip("aiohttp")
    (folder := tmp_path / "site").mkdir()
    handler = partial(Ranges, directory=folder)
    with serving(http.server.ThreadingHTTPServer((seaweed.HOST, 0), handler)) as server:
        server.folder, server.url = folder, f"http://{seaweed.HOST}:{server.server_port}"
        server.has_ranges = server.has_tags = True
        server.query, server.sent, server.fault = "", [], lambda start: None
        yield server


class Relay(socketserver.BaseRequestHandler):
    """Passes bytes on, but hangs up on a request for which `server.drops(its start)` is true."""

    def handle(self):
        with socket.create_connection(self.server.behind) as behind:
            self.is_doomed = False
            threading.Thread(target=self.answer, args=(behind,), daemon=True).start()
            while data := self.request.recv(1 << 16):
                self.is_doomed = self.is_doomed or self.server.drops(data)
                behind.sendall(data)

    def answer(self, behind):
        with contextlib.suppress(OSError):
            while (data := behind.recv(1 << 16)) and not self.is_doomed:
                self.request.sendall(data)
            self.request.sendall(data[:-1])
            self.request.shutdown(socket.SHUT_RDWR)


@pytest.fixture(scope="module")
def s3_endpoint():
    pytest.importorskip("s3fs")
    if (weed := seaweed.find_weed()) is None:
        pytest.skip("SeaweedFS is not installed")
    with seaweed.s3_server(weed) as endpoint:
        yield endpoint


@pytest.fixture
def s3(s3_endpoint, small_pieces):
    """An empty folder at `url`. With `options`, requests pass through the relay."""
    with serving(socketserver.ThreadingTCPServer((seaweed.HOST, 0), Relay)) as relay:
        relay.behind, relay.drops = (seaweed.HOST, urlsplit(s3_endpoint).port), lambda data: False
        relay.files = seaweed.client(s3_endpoint)
        relay.url = f"s3://{seaweed.BUCKET}/{os.urandom(4).hex()}"
        relay.options = {
            "endpoint_url": f"http://{seaweed.HOST}:{relay.server_address[1]}",
            "key": seaweed.KEY,
            "secret": seaweed.SECRET,
            "config_kwargs": {"retries": {"max_attempts": 0}},
        }
        yield relay
