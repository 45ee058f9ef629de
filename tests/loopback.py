"""An HTTP server on 127.0.0.1 that can misbehave on request."""

import re
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *args):
        pass

    def do_HEAD(self):
        time.sleep(self.server.head_delays.pop(0) if self.server.head_delays else 0)
        # It then hangs up, which must not be taken for a dead host

    def do_GET(self):
        server, name = self.server, unquote(self.path[1:])
        server.requests.append((name, self.headers.get("Range")))
        faults = server.faults.get(name)
        fault = faults.pop(0) if faults else None
        if isinstance(fault, float):
            time.sleep(fault)
        if isinstance(fault, tuple):  # a status, and its Retry-After
            self.send_response(fault[0])
            self.send_header("Retry-After", fault[1])
            return self.end_headers()
        if name not in server.files or isinstance(fault, int):
            return self.send_error(fault or 404)
        content = server.files[name]
        start, stop = 0, len(content)
        asked = re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers.get("Range", ""))
        partial = asked and not server.ignore_range
        if partial:
            start, stop = int(asked[1]), min(stop, int(asked[2] or stop) + 1)
            if start >= len(content):
                return self.send_error(416)
        if fault == "shifted":
            start, stop = start + 2, stop + 2
        body = content[start:stop]
        self.send_response(206 if partial else 200)
        if partial:
            self.send_header("Content-Range", f"bytes {start}-{stop - 1}/{len(content)}")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        body = {"drop": body[: len(body) // 2], "garbage": b"<" * len(body)}.get(fault, body)
        body = body[: server.drop_after]
        server.sent += len(body)
        self.send_slowly(memoryview(body))

    def send_slowly(self, body):
        server, pieces = self.server, 8
        seconds = max(server.least_s, len(body) / server.bytes_per_s)
        for piece in range(pieces):
            if seconds:
                time.sleep(seconds / pieces)
            self.wfile.write(body[len(body) * piece // pieces : len(body) * (piece + 1) // pieces])


class OnDisk:
    """A file's bytes, read only when they are asked for."""

    def __init__(self, path):
        self.path = path

    def __len__(self):
        return self.path.stat().st_size

    def __getitem__(self, span):
        with self.path.open("rb") as file:
            file.seek(span.start)
            return file.read(span.stop - span.start)


class Server(ThreadingHTTPServer):
    """``files`` maps paths to bytes, and ``faults`` to what its next requests suffer."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files, self.faults, self.requests = {}, {}, []
        self.ignore_range, self.sent = False, 0
        self.drop_after, self.head_delays = None, []
        self.least_s, self.bytes_per_s = 0, float("inf")  # of each answer
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def handle_error(self, *args):
        pass  # a client may hang up on an answer that it does not want

    def __exit__(self, *args):
        self.shutdown()
        self.server_close()

    def serve_folder(self, folder, prefix):
        for path in filter(lambda p: p.is_file(), folder.rglob("*")):
            self.files[f"{prefix}/{path.relative_to(folder).as_posix()}"] = path.read_bytes()
