#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Serve FOLDER/www on loopback over HTTP, HTTPS and FTP, and as a proxy.

Usage: server.py FOLDER. The ports appear in FOLDER/ports, requests in FOLDER/requests.
An HTTP path is /BEHAVIOUR/FILE; see the methods named serve_*.
"""
import base64
import collections
import gzip
import http.server
import logging
import os
import pathlib
import ssl
import sys
import threading
import time
import urllib.parse

from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.handlers import FTPHandler
from pyftpdlib.servers import FTPServer

ROOT = pathlib.Path(sys.argv[1])
LIFETIME = 600
PAGE = b"\n<!DOCTYPE html>\n<html><body>Your download will start shortly</body></html>\n"
seen = collections.Counter()
meeting = threading.Barrier(3)


class Handler(http.server.BaseHTTPRequestHandler):
    def log_message(self, *args):
        pass

    def do_GET(self):
        with open(ROOT / "requests", "a") as log:
            print(self.path, self.headers.get("Range", "-"), file=log)
        # A request through a proxy has a whole URL; the proxy answers it from its own files.
        path = urllib.parse.unquote(urllib.parse.urlsplit(self.path).path)
        _, behaviour, self.name = path.split("/", 2)
        seen[path] += 1
        self.turn = seen[path]
        self.first = self.turn == 1
        self.file = ROOT / "www" / self.name
        if not self.file.is_file():
            return self.reply(404, PAGE)
        self.data = self.file.read_bytes()
        self.etag = '"%d"' % self.file.stat().st_mtime_ns
        getattr(self, "serve_" + behaviour)()

    def do_CONNECT(self):
        with open(ROOT / "requests", "a") as log:
            print("CONNECT", file=log)
        self.reply(407, PAGE, [("Proxy-Authenticate", "Basic")])

    def reply(self, status, body=b"", headers=(), upto=None):
        self.send_response(status)
        for header in headers:
            self.send_header(*header)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:upto])

    def serve_ok(self, upto=None):
        start = int(self.headers.get("Range", "bytes=0-")[6:-1])
        size, tag = len(self.data), ("ETag", self.etag)
        if not start or self.headers.get("If-Range", self.etag) != self.etag:
            self.reply(200, self.data, [tag], upto)
        elif start >= size:
            self.reply(416, PAGE, [("Content-Range", f"bytes */{size}")])
        else:
            self.reply(206, self.data[start:], [tag, ("Content-Range", f"bytes {start}-{size - 1}/{size}")], upto)

    def serve_garbled(self):
        self.wfile.write(b"HTTP/200 OK\r\nContent-Length: 4\r\n\r\ndata")

    def serve_missing(self):
        self.reply(404, PAGE)

    def serve_page(self):
        self.reply(200, PAGE, [("Content-Type", "text/html")])

    def serve_empty(self):
        self.reply(200)

    def serve_choices(self):
        self.reply(300, b"pick one")

    def serve_wrong(self):
        self.reply(200, self.data[::-1])

    def serve_endless(self, status=200):
        self.send_response(status)
        self.end_headers()
        for _ in range(1000):
            self.wfile.write(self.data)

    def serve_rambling(self):
        self.serve_endless(403)

    def serve_encoded(self):
        self.reply(200, self.data, [("Content-Encoding", "gzip")])

    def serve_gzipped(self):
        self.reply(200, gzip.compress(self.data), [("Content-Encoding", "gzip")])

    def serve_replaced(self):
        """Has another file at first, and ignores If-Range."""
        if self.first:
            return self.reply(200, self.data[::-1], [("ETag", '"old"')], 1000)
        del self.headers["If-Range"]
        self.serve_ok()

    def serve_huge(self):
        self.send_response(200)
        self.send_header("Content-Length", str(2**50))
        self.end_headers()

    def serve_cookie(self):
        if self.headers.get("Cookie") == "seen=1":
            return self.serve_ok()
        self.reply(302, PAGE, [("Set-Cookie", "seen=1"), ("Location", self.path)])

    def serve_private(self):
        if self.headers.get("Authorization") == "Basic " + base64.b64encode(b"me:CANARY/git").decode():
            return self.serve_ok()
        self.reply(401, PAGE, [("WWW-Authenticate", 'Basic realm="private"')])

    def serve_agent(self):
        if self.headers.get("User-Agent", "").startswith("exbuild/"):
            self.serve_ok()
        else:
            self.reply(403, PAGE)

    def serve_busy(self):
        if self.first:
            self.reply(503, PAGE)
        else:
            self.serve_ok()

    def serve_cutonce(self):
        self.serve_ok(1000 if self.first else None)

    def serve_cutbusy(self):
        if self.turn == 2:
            self.reply(503, PAGE)
        else:
            self.serve_cutonce()

    def serve_cut(self):
        self.reply(200, self.data, [("ETag", self.etag)], 1000)

    def serve_norange(self):
        self.reply(200, self.data, [("ETag", self.etag)], 1000 if self.first else None)

    def serve_stall(self):
        self.serve_ok(1000 if self.first else None)
        if self.first:
            time.sleep(30)

    def serve_together(self):
        meeting.wait(10)
        self.serve_ok()

    def serve_moved(self):
        self.reply(302, PAGE, [("Location", "/ok/" + self.name)])

    def serve_loop(self):
        self.reply(302, PAGE, [("Location", self.path)])

    def serve_tofile(self):
        self.reply(302, PAGE, [("Location", self.file.as_uri())])

    def serve_tohttp(self):
        self.reply(302, PAGE, [("Location", f"http://127.0.0.1:{ports['HTTP']}/ok/{self.name}")])


class Server(http.server.ThreadingHTTPServer):
    def handle_error(self, *args):
        if not isinstance(sys.exc_info()[1], OSError):
            super().handle_error(*args)


class Files(FTPHandler):
    """Refuses a file named CODE-... with that code, the first time."""

    def ftp_RETR(self, file):
        code = os.path.basename(file).partition("-")[0]
        seen[file] += 1
        if code.isdigit() and seen[file] == 1:
            return self.respond(code + " Not now.")
        return super().ftp_RETR(file)


def start(server):
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return server.socket.getsockname()[1]


def https_server():
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(ROOT / "cert.pem", ROOT / "key.pem")
    server = Server(("127.0.0.1", 0), Handler)
    server.socket = context.wrap_socket(server.socket, server_side=True)
    return server


def ftp_server():
    logging.basicConfig(level=logging.ERROR)
    Files.authorizer = DummyAuthorizer()
    Files.authorizer.add_anonymous(str(ROOT / "www"))
    return FTPServer(("127.0.0.1", 0), Files)


ports = {
    "HTTP": start(Server(("127.0.0.1", 0), Handler)),
    "PROXY": start(Server(("127.0.0.1", 0), Handler)),
    "HTTPS": start(https_server()),
    "FTP": start(ftp_server()),
}
(ROOT / "ports.new").write_text("".join(f"export {name}_PORT={port}\n" for name, port in ports.items()))
os.rename(ROOT / "ports.new", ROOT / "ports")
time.sleep(LIFETIME)
