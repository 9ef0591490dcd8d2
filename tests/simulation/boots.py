"""Running rcexec, for the tests of this folder."""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

Event = dict[str, Any]

SCENARIOS = Path(__file__).resolve().parents[2] / "testdata/scenarios"
PHONE = SCENARIOS / "phone"
FIRST_SCRIPT = "system/etc/init/hw/init.rc"


def skip(reason: str) -> NoReturn:
    print("skipped:", reason)
    sys.exit(77)


def corpus() -> Path | None:
    folder = os.environ.get("INITRC_CORPUS")
    return Path(folder) if folder else None


def json_lines(text: str) -> list[Event]:
    return [json.loads(line) for line in text.split("\n") if line]


@dataclass
class Boot:
    status: int
    out: str
    err: str
    trace: list[Event]

    def __post_init__(self) -> None:
        self.by_kind: dict[str, list[Event]] = {}
        for event in self.trace:
            self.by_kind.setdefault(event["event"], []).append(event)

    def events(self, kind: str, **fields: object) -> list[Event]:
        return [event for event in self.by_kind.get(kind, []) if fields.items() <= event.items()]

    def started(self) -> list[str]:
        return [event["service"] for event in self.events("spawn")]


def rcexec(*words: object, traced: bool = True) -> Boot:
    with tempfile.NamedTemporaryFile() as trace:
        flags = ["--trace", trace.name] if traced else []
        done = subprocess.run([os.environ["RCEXEC"], *flags, *map(str, words)], timeout=120,
                              stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8")
        return Boot(done.returncode, done.stdout, done.stderr, json_lines(trace.read().decode()))


def simulate(root: Path, *words: object) -> Boot:
    return rcexec("--simulate", "--root", root, *words)


def lay_out(root: Path, files: dict[str, str]) -> Path:
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    return root


class Test(unittest.TestCase):
    maxDiff = None

    def folder(self, files: dict[str, str] | None = None) -> Path:
        """A temporary one, which a sandbox may enter."""
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chmod(folder.name, 0o755)
        return lay_out(Path(folder.name), files or {})

    def image(self, script: str, files: dict[str, str] | None = None) -> Path:
        return self.folder({FIRST_SCRIPT: script, **(files or {})})

    def scenario(self, text: str) -> Path:
        return self.folder({"test.scenario": text}) / "test.scenario"

    def shows(self, text: str, *pieces: str) -> None:
        """The pieces are in the text, in this order."""
        at = 0
        for piece in pieces:
            at = text.find(piece, at)
            self.assertGreaterEqual(at, 0, f"no {piece!r} in:\n{text}")
            at += len(piece)
