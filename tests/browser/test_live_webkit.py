"""The live book in WebKit, the engine of Safari and of every browser on an iPad.

Playwright can drive only its own build, so these tests speak WebDriver to WebKitGTK.
"""

import contextlib
import json
import os
import shutil
import signal
import socket
import subprocess
import time
import urllib.request

import pytest
from live_book import PATIENCE

pytestmark = pytest.mark.live

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class WebKit:
    def __init__(self, port):
        self.address = f"http://127.0.0.1:{port}/session"
        self.address += "/" + self.send("", capabilities={})["sessionId"]

    def send(self, path, **body):
        request = urllib.request.Request(self.address + path, json.dumps(body).encode())
        with DIRECT.open(request, timeout=120) as response:
            return json.load(response)["value"]

    def value(self, expression):
        script = f"const $ = (s) => document.querySelector(s); return {expression}"
        return self.send("/execute/sync", script=script, args=[])

    def wait_for(self, expression):
        return eventually(lambda: self.value(expression))


def eventually(find):
    deadline = time.monotonic() + PATIENCE / 1000
    while not (found := find()):
        assert time.monotonic() < deadline
        time.sleep(0.2)
    return found


def is_listening(port):
    with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True


@pytest.fixture(scope="module")
def webkit():
    if not all(map(shutil.which, ["WebKitWebDriver", "xvfb-run"])):
        assert "CI" not in os.environ, "install webkit2gtk-driver and xvfb"
        pytest.skip("WebKit is driven on Linux only, with webkit2gtk-driver and xvfb")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = ["xvfb-run", "--auto-servernum", "WebKitWebDriver", f"--port={port}"]
    with subprocess.Popen(command, start_new_session=True) as driver:
        try:
            eventually(lambda: driver.poll() is not None or is_listening(port))
            yield WebKit(port)
        finally:
            os.killpg(driver.pid, signal.SIGTERM)  # with its screen and its browser


def test_a_chapters_cell_from_disk(webkit, bases):
    webkit.send("/url", url=f"{bases['disk']}chapters/lab.html")
    webkit.value("$('.live-answer .live-editor').focus()")
    webkit.value("document.execCommand('insertText', false, 'plt.plot([1, 2]); print(6 * 7)')")
    webkit.value("$('.live-answer .live-tools button:last-child').click()")
    status = "$('.live-bar [role=status]').textContent"
    assert webkit.wait_for(f"/Done|failed/.test({status}) && {status}") == "Done."
    assert webkit.value("$('.live-answer .stream').textContent") == "42\n"
    assert webkit.wait_for("$('.live-answer img').naturalWidth") > 500


def test_the_analysts_example_from_a_server(webkit, bases):
    webkit.send("/url", url=f"{bases['server']}analyse.html")
    webkit.value("$('#example').click()")
    webkit.wait_for("$('#rows td') || $('form .fault')")
    webkit.value("$('#run').click()")
    said = webkit.wait_for("$('#answer').textContent || $('form .fault')?.textContent")
    assert "shelf life" in said.lower() and not webkit.value("$('form .fault')")
    assert webkit.wait_for("$('#figure').naturalWidth") > 500
