"""Headless Chromium, driven by its DevTools protocol over a pair of pipes."""

import base64
import fcntl
import json
import os
import select
import subprocess

PATIENCE = 120  # seconds; only a browser that hangs takes this long
FLAGS = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


class Chromium:
    """One browser with one tab. `events` holds what it has told since the page was opened."""

    def __init__(self, program, folder):
        (commands, self._commands), (self._answers, answers) = os.pipe(), os.pipe()
        # Chromium reads descriptor 3 and writes 4. Copies from 5 on are out of their way.
        ends = [fcntl.fcntl(end, fcntl.F_DUPFD, 5) for end in (commands, answers)]
        redirect = 'exec "$@" 3<&{} 4>&{}'.format(*ends)
        # As root it does not start in its sandbox.
        flags = FLAGS + ["--no-sandbox"] * (os.geteuid() == 0)
        with open(folder / "chromium.log", "w") as log:
            self._process = subprocess.Popen(
                ["bash", "-c", redirect, "-", program, *flags, f"--user-data-dir={folder}/profile"],
                pass_fds=ends,
                stdout=log,
                stderr=log,
            )
        for end in (commands, answers, *ends):
            os.close(end)
        self._unread, self._count, self._session, self.events = b"", 0, {}, []

        self._downloads = folder / "downloads"
        self.call(
            "Browser.setDownloadBehavior",
            behavior="allowAndName",
            downloadPath=str(self._downloads),
            eventsEnabled=True,
        )
        tab = self.call("Target.createTarget", url="about:blank")["targetId"]
        self._session = self.call("Target.attachToTarget", targetId=tab, flatten=True)
        for domain in ("Log", "Network", "Page", "Runtime"):
            self.call(f"{domain}.enable")

    def close(self):
        # It leaves when its pipe does.
        os.close(self._commands)
        try:
            self._process.wait(PATIENCE)
        finally:
            self._process.kill()
            os.close(self._answers)

    def call(self, method, **parameters):
        self._count += 1
        message = {"id": self._count, "method": method, "params": parameters, **self._session}
        os.write(self._commands, json.dumps(message).encode() + b"\0")
        answer = self._until(lambda message: message.get("id") == self._count)
        assert "error" not in answer, answer
        return answer["result"]

    def _until(self, is_awaited):
        while True:
            while b"\0" not in self._unread:
                assert select.select([self._answers], [], [], PATIENCE)[0], "Chromium is silent"
                self._unread += (more := os.read(self._answers, 1 << 20))
                assert more, "Chromium has ended; see chromium.log"
            text, self._unread = self._unread.split(b"\0", 1)
            message = json.loads(text)
            if "method" in message:
                self.events.append(message)
            if is_awaited(message):
                return message

    def told(self, method):
        return [event["params"] for event in self.events if event["method"] == method]

    def _wait(self, is_done):
        if not is_done():
            self._until(lambda _: is_done())

    def open(self, path, width=1200):
        size = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        self.call("Emulation.setDeviceMetricsOverride", **size)
        self.call("Log.clear")
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        self._wait(lambda: self.told("Page.loadEventFired"))

    def evaluate(self, expression):
        answer = self.call(
            "Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True
        )
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def box(self, selector):
        """Scrolls to an element, and gives its x, y, width and height in the window."""
        return self.evaluate(
            f"{{ const element = document.querySelector({json.dumps(selector)});"
            "element.scrollIntoView({block: 'center'});"
            "const box = element.getBoundingClientRect(); [box.x, box.y, box.width, box.height] }"
        )

    def click(self, selector, across=0.5):
        """A click of the mouse, at a share of an element's width."""
        x, y, width, height = self.box(selector)
        place = {"x": x + across * width, "y": y + height / 2, "button": "left", "clickCount": 1}
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, **place)

    def download(self, selector):
        """The name and the content of the file that a click saves."""

        def finished():
            states = self.told("Browser.downloadProgress")
            return {own["guid"] for own in states if own["state"] != "inProgress"}

        before = finished()
        self.click(selector)
        self._wait(lambda: finished() - before)
        begun = self.told("Browser.downloadWillBegin")[-1]
        return begun["suggestedFilename"], (self._downloads / begun["guid"]).read_bytes()

    def screenshot(self, selector):
        """An element as a PNG file's bytes."""
        x, y, width, height = self.box(selector)
        clip = {"x": x, "y": y + self.evaluate("scrollY"), "width": width, "height": height}
        is_tall = height > self.evaluate("innerHeight")
        shot = self.call(
            "Page.captureScreenshot", clip={**clip, "scale": 1}, captureBeyondViewport=is_tall
        )
        return base64.b64decode(shot["data"])

    def complaints(self):
        """All that the console shows."""
        kinds = ("Log.entryAdded", "Runtime.exceptionThrown", "Runtime.consoleAPICalled")
        return [entry for kind in kinds for entry in self.told(kind)]

    def requests(self):
        """The addresses that the page asked for, but for those that hold their own content."""
        addresses = [own["request"]["url"] for own in self.told("Network.requestWillBeSent")]
        return [own for own in addresses if not own.startswith(("data:", "blob:"))]
