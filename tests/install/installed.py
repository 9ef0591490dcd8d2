"""An installed copy in a temporary folder, for the tests of this folder."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

BUILD = Path(os.environ["BUILD"])
SOURCE = Path(__file__).resolve().parents[2]
PROGRAMS = ["initrc-mkimage", "initrc-rcc", "rcc", "rcexec", "rclint", "rczygote"]


class InScratch(unittest.TestCase):
    """Each test runs in an empty folder of its own."""

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.folder.chmod(0o755)
        self.environment = {"PATH": os.environ["PATH"], "HOME": str(self.folder), "LANG": "C.UTF-8"}

    def need(self, *programs: str) -> None:
        for program in programs:
            if not shutil.which(program):
                self.skipTest(f"{program} is not installed")

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def attempt(self, *words: object) -> subprocess.CompletedProcess[str]:
        return subprocess.run(list(map(str, words)), cwd=self.folder, env=self.environment,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, encoding="utf-8", timeout=300)

    def call(self, *words: object, status: int = 0) -> str:
        done = self.attempt(*words)
        self.assertEqual(done.returncode, status, done.stdout)
        return done.stdout


class Installed(InScratch):
    """With the installed programs on the PATH. They have been moved since, as a tarball's are."""

    prefix: Path

    @classmethod
    def setUpClass(cls) -> None:
        place = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        subprocess.run(["cmake", "--install", BUILD, "--prefix", place / "first"], check=True,
                       stdout=subprocess.DEVNULL)
        cls.prefix = (place / "first").rename(place / "my tools")

    def setUp(self) -> None:
        super().setUp()
        self.environment["PATH"] = f"{self.prefix}/bin:{os.environ['PATH']}"
