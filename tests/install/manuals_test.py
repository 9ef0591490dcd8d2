"""The man pages as man shows them, and completion at a real shell's prompt."""

import os
import pty
import re
import select
import subprocess
import unittest
from typing import ClassVar

from installed import PROGRAMS, Installed

FLAG = re.compile(r"(?<![\w-])--[a-z][\w-]*")


class ManPages(Installed):
    def test_each_has_the_flags_of_help_and_no_other(self) -> None:
        self.need("man")
        self.assertEqual(sorted(os.listdir(self.prefix / "bin")), PROGRAMS)
        self.environment["MANWIDTH"] = "200"
        for name in PROGRAMS:
            with self.subTest(name):
                page = self.call("man", "--warnings", "-M", self.prefix / "share/man", name)
                self.assertNotRegex(page, r"troff:|@[A-Z]+@")
                rows = re.findall(r"(?m)^  .*", self.call(name, "--help"))
                self.assertEqual(set(FLAG.findall(page)), set(FLAG.findall("\n".join(rows))))


class Completion(Installed):
    """A line is typed, with tabs, to a stand-in for the program that prints its arguments."""

    shell: ClassVar[list[str]]
    setup: ClassVar[str]

    def setUp(self) -> None:
        super().setUp()
        self.need(self.shell[0])
        self.write("phone one/init.rc", "")
        self.write("phone.rc", "")
        self.terminal, their_end = pty.openpty()
        self.addCleanup(os.close, self.terminal)
        environment = self.environment | {"TERM": "dumb", "SHARE": f"{self.prefix}/share"}
        shell = subprocess.Popen(["setsid", "--ctty", *self.shell], env=environment,
                                 cwd=self.folder, stdin=their_end, stdout=their_end,
                                 stderr=their_end)
        os.close(their_end)
        self.addCleanup(shell.wait)
        self.addCleanup(shell.kill)
        stand_ins = "".join(f'{name}() {{ printf "<%s>" "$@"; echo; }}; ' for name in PROGRAMS)
        self.enter(f"PS1=$'PROMPT\\x3e'; {stand_ins}{self.setup}")

    def enter(self, line: str) -> str:
        """Returns at the next prompt, as a tab typed before that would complete nothing."""
        os.write(self.terminal, f"{line}; printf 'DONE\\x21'\n".encode())
        seen = ""
        while not re.search("DONE!.*PROMPT>", seen, re.DOTALL):
            self.assertTrue(select.select([self.terminal], [], [], 120)[0], seen)
            seen += os.read(self.terminal, 4096).decode()
        return seen

    def test_completes(self) -> None:
        for typed, arguments in {
            "rclint --ped\t": "<--pedantic>",
            "rclint --format sa\t": "<--format><sarif>",
            "rclint --format=gitl\t": "<--format=gitlab>",
            "rclint --explain unknown-k\t": "<--explain><unknown-keyword>",
            "rclint --api 8\t": "<--api><8>",
            "rclint --quiet phone.\t": "<--quiet><phone.rc>",
            "rcc --emit=s\t": "<--emit=statements>",
            "initrc-rcc -o phone.\t": "<-o><phone.rc>",
            "rcexec --simu\t--root ph\tx": "<--simulate><--root><phone one/x>",
            "rcexec --root=ph\tx": "<--root=phone one/x>",
            "rcexec --why phone.\t": "<--why><phone.>",
            "rczygote servicem\t": "<servicemanager>",
            "rczygote app_process6\t": "<app_process64>",
            "rczygote service ch\t": "<service><check>",
            "initrc-mkimage --no-b\t": "<--no-busybox>",
        }.items():
            with self.subTest(typed):
                self.assertIn(arguments, self.enter(typed))


class Bash(Completion):
    shell = ["bash", "--norc", "-i"]
    setup = 'for f in "$SHARE"/bash-completion/completions/*; do . "$f"; done'


class Zsh(Completion):
    shell = ["zsh", "--no-rcs", "-i"]
    setup = 'fpath=("$SHARE/zsh/site-functions" $fpath); autoload compinit; compinit -u -D'


if __name__ == "__main__":
    unittest.main(defaultTest=["ManPages", "Bash", "Zsh"])
