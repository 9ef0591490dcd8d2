"""Drives a headless Chromium through its DevTools pipe."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update",
         "--window-size=1280,800", "--remote-debugging-pipe"]


class Browser:
    def __init__(self, profile: Path) -> None:
        flags = [*FLAGS, f"--user-data-dir={profile}"] + ["--no-sandbox"] * (os.geteuid() == 0)
        # Chromium wants the two pipes as descriptors 3 and 4.
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh", *flags],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.unread = b""
        self.notices: list[Any] = []
        self.address: dict[str, Any] = {"id": 0}
        target = self.call("Target.createTarget", url="about:blank")
        self.address.update(self.call("Target.attachToTarget", flatten=True, **target))
        for domain in ("Page", "Runtime", "Network"):
            self.call(f"{domain}.enable")

    def close(self) -> None:
        self.process.communicate(b'{"id": 0, "method": "Browser.close"}\0', timeout=60)

    def receive(self) -> Any:
        assert self.process.stdout
        while b"\0" not in self.unread:
            more = self.process.stdout.read(1 << 20)
            assert more, "Chromium has gone"
            self.unread += more
        message, _, self.unread = self.unread.partition(b"\0")
        self.notices.append(json.loads(message))
        return self.notices[-1]

    def call(self, method: str, **params: object) -> Any:
        assert self.process.stdin
        self.address["id"] += 1
        request = dict(self.address, method=method, params=params)
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        while (message := self.receive()).get("id") != self.address["id"]:
            pass
        return message["result"]

    def heard(self, method: str) -> list[Any]:
        return [each["params"] for each in self.notices if each.get("method") == method]

    def open(self, page: Path) -> None:
        self.notices.clear()
        self.call("Page.navigate", url=page.as_uri())
        while not self.evaluate(f"location.href == {json.dumps(page.as_uri())} && "
                                "document.readyState == 'complete'"):
            pass

    def evaluate(self, script: str) -> Any:
        answer = self.call("Runtime.evaluate", expression=script, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def text(self, selector: str) -> str:
        return str(self.evaluate(f"document.querySelector({json.dumps(selector)}).innerText"))

    def click(self, selector: str, text: str = "") -> None:
        """With the mouse, on the first match that holds the text."""
        box = self.evaluate(f"""{{
            const node = [...document.querySelectorAll({json.dumps(selector)})]
                .find(each => each.textContent.includes({json.dumps(text)}));
            node.scrollIntoView({{block: "center"}});
            node.getBoundingClientRect().toJSON() }}""")
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1,
                      x=box["x"] + box["width"] / 2, y=box["y"] + box["height"] / 2)

    def search(self, text: str) -> None:
        self.click("#search")
        self.call("Input.insertText", text=text)
