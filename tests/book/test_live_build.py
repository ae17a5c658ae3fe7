"""The live book's parts that need no browser: the download of its runtime."""

import functools
import hashlib
import ssl
import threading
import urllib.request
from http.server import ThreadingHTTPServer

import pytest
from browsing import QuietHandler

from booktools.live import LiveError, runtime

CONTENT = {"core.wasm": b"core", "numpy.whl": b"numpy"}
PINS = {name: hashlib.sha256(content).hexdigest() for name, content in CONTENT.items()}


@pytest.fixture
def release(tmp_path):
    folder = tmp_path / "release"
    folder.mkdir()
    for name, content in CONTENT.items():
        (folder / name).write_bytes(content)
    handler = functools.partial(QuietHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield folder, f"http://127.0.0.1:{server.server_port}/", server
        server.shutdown()


def test_the_download_is_checked_kept_and_mended(release, tmp_path):
    folder, address, _ = release
    cache = tmp_path / "cache"
    assert runtime.download(cache, PINS, address) == CONTENT
    (folder / "core.wasm").unlink()  # The cache has it, so it is not asked for again.
    (cache / "numpy.whl").write_bytes(b"cut short")
    assert runtime.download(cache, PINS, address) == CONTENT


def test_a_wrong_hash_is_refused_and_not_kept(release, tmp_path):
    folder, address, _ = release
    (folder / "numpy.whl").write_bytes(b"other")
    with pytest.raises(LiveError, match=f"numpy.whl has the SHA-256.*{PINS['numpy.whl']}"):
        runtime.download(tmp_path / "cache", PINS, address)
    assert not (tmp_path / "cache" / "numpy.whl").exists()
    with pytest.raises(LiveError, match="numpy.whl has the SHA-256"):
        runtime.from_folder(folder, PINS)
    with pytest.raises(LiveError, match="has no core.wasm"):
        runtime.from_folder(tmp_path, PINS)


def test_no_network_names_the_remedy(release, tmp_path):
    _, address, server = release
    server.shutdown()
    server.server_close()
    with pytest.raises(LiveError, match="Connect to the internet.*full archive.*PYODIDE=folder"):
        runtime.download(tmp_path / "cache", PINS, address)


def failing(fault, times):
    """A server that fails so many times, and then works."""
    faults = [fault] * times

    class Handler(QuietHandler):
        def do_GET(self):
            if not faults:
                super().do_GET()
            elif faults.pop() == "short":
                self.send_response(200)
                self.send_header("Content-Length", "100")
                self.end_headers()
            else:
                self.send_error(fault)

    return Handler


@pytest.mark.parametrize(
    "fault, told, is_retried",
    [(503, "503.*Try again later", True), ("short", "broke off", True), (404, "404", False)],
)
def test_a_fault_is_named_and_a_passing_one_is_retried(
    release, tmp_path, monkeypatch, fault, told, is_retried
):
    folder, address, server = release
    monkeypatch.setattr(runtime, "PAUSES", (0, 0))
    handler = failing(fault, 5 if is_retried else 1)
    server.RequestHandlerClass = functools.partial(handler, directory=folder)
    with pytest.raises(LiveError, match=told) as error:
        runtime.download(tmp_path / "cache", PINS, address)
    assert "internet" not in str(error.value)
    assert runtime.download(tmp_path / "cache", PINS, address) == CONTENT


def test_a_bad_certificate_is_named(release, tmp_path, monkeypatch):
    def refuse(*args, **options):
        raise urllib.error.URLError(ssl.SSLCertVerificationError("self-signed certificate"))

    monkeypatch.setattr(urllib.request, "urlopen", refuse)
    with pytest.raises(LiveError, match="certificate was refused.*SSL_CERT_FILE"):
        runtime.download(tmp_path / "cache", PINS, release[1])
