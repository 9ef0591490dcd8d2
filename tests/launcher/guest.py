"""A real Android in QEMU, with a root shell and a screen. launcher_test.py describes its folder."""

import configparser
import contextlib
import json
import os
import re
import shlex
import socket
import struct
import subprocess
import time
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

# Seconds. A boot takes under a minute, but without KVM on a busy machine it takes many times that.
PATIENCE = 600


class GuestError(AssertionError):
    """The guest did not do what was awaited."""


@dataclass(frozen=True)
class Guest:
    folder: Path
    qemu: str
    machine: str
    arguments: list[str]
    cmdline: str
    completed: str
    launcher: str
    launcher_process: str
    own_properties: list[str]

    @staticmethod
    def read(folder: Path) -> "Guest":
        parser = configparser.ConfigParser(interpolation=None)
        parser.read_string((folder / "guest.ini").read_text())
        given = parser["guest"]
        return Guest(folder.resolve(), given["qemu"], given["machine"],
                     shlex.split(given["arguments"]), " ".join(given["cmdline"].split()),
                     given["completed"], given["launcher"], given["launcher_process"],
                     given.get("own_properties", "").split())


@dataclass(frozen=True)
class Screen:
    width: int
    height: int
    rgb: bytes

    def colours(self) -> int:
        return len({self.rgb[at:at + 3] for at in range(0, len(self.rgb), 3)})

    def rows(self) -> list[bytes]:
        length = 3 * self.width
        return [self.rgb[at:at + length] for at in range(0, len(self.rgb), length)]

    def png(self) -> bytes:
        def chunk(body: bytes) -> bytes:
            return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

        rows = b"".join(b"\0" + row for row in self.rows())
        header = struct.pack(">II5B", self.width, self.height, 8, 2, 0, 0, 0)
        return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + header)
                + chunk(b"IDAT" + zlib.compress(rows)) + chunk(b"IEND"))


def padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def cpio_entry(name: str, mode: int, data: bytes) -> bytes:
    fields = [0, mode, 0, 0, 1, 0, len(data), 0, 0, 0, 0, len(name) + 1, 0]
    header = "070701" + "".join(f"{field:08x}" for field in fields) + name + "\0"
    return padded(header.encode()) + padded(data)


def with_init(ramdisk: bytes, init: bytes) -> bytes:
    """The kernel unpacks one archive after another, so the second one's /init stays."""
    return padded(ramdisk) + cpio_entry("init", 0o100750, init) + cpio_entry("TRAILER!!!", 0, b"")


class Machine:
    """A guest that is running."""

    def __init__(self, guest: Guest, output: Path, qemu: "subprocess.Popen[bytes]",
                 shell: socket.socket, monitor: socket.socket) -> None:
        self.guest = guest
        self.output = output
        self.qemu = qemu
        self.shell = shell
        self.monitor = monitor
        self.started = time.monotonic()

    def console(self) -> str:
        return (self.output / "console.txt").read_text(errors="replace")

    def error(self, what: str) -> GuestError:
        ending = "\n".join(self.console().splitlines()[-25:])
        return GuestError(f"{what}. {self.output / 'console.txt'} ends:\n{ending}")

    def receive(self, channel: socket.socket, pattern: bytes, what: str) -> re.Match[bytes]:
        received = b""
        while not (match := re.search(pattern, received, re.DOTALL)):
            try:
                more = channel.recv(1 << 16)
            except OSError as failure:
                raise self.error(f"Waiting for {what}: {failure}") from None
            if not more:
                raise self.error(f"QEMU ended before {what}")
            received += more
        return match

    def await_shell(self) -> None:
        self.receive(self.shell, rb"\n", "the root shell")

    def run(self, command: str) -> str:
        """What a command prints when run as root, errors included."""
        self.shell.sendall(f"({command}\n) </dev/null 2>&1; echo @@ended@@\n".encode())
        printed = self.receive(self.shell, rb"\A(.*)@@ended@@\n", f"the end of `{command}`")
        return printed[1].decode(errors="replace")

    def getprop(self, name: str) -> str:
        return self.run(f"getprop {name}").strip()

    def until(self, what: str, holds: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE
        while not holds():
            if time.monotonic() > deadline:
                raise self.error(f"Gave up waiting for {what}")
            time.sleep(0.5)

    def await_completion(self) -> None:
        self.until(self.guest.completed, lambda: self.getprop(self.guest.completed) == "1")

    def await_launcher(self) -> float:
        """Seconds from power on until the boot is complete and the launcher has drawn itself."""
        self.await_completion()
        self.until("the launcher", lambda: re.search(
            rf"Displayed .*{re.escape(self.guest.launcher)}/",
            self.run("logcat -d -s ActivityManager:I")))
        return time.monotonic() - self.started

    def processor_seconds(self) -> float:
        """What QEMU has used so far. A busy host changes it much less than the time taken."""
        fields = Path(f"/proc/{self.qemu.pid}/stat").read_text().rpartition(")")[2].split()
        user, system = fields[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def ask_monitor(self, command: str, **arguments: str) -> None:
        self.monitor.sendall(json.dumps({"execute": command, "arguments": arguments}).encode())
        self.receive(self.monitor, rb'\{"(return|error)"[^\n]*\n', f"QEMU's answer to {command}")

    def screenshot(self, name: str) -> Screen:
        dump = self.output / "screen.ppm"
        self.ask_monitor("screendump", filename=str(dump))
        _, size, _, rgb = dump.read_bytes().split(b"\n", 3)
        dump.unlink()
        width, height = map(int, size.split())
        screen = Screen(width, height, rgb)
        (self.output / f"{name}.png").write_bytes(screen.png())
        return screen


@contextlib.contextmanager
def power_on(guest: Guest, init: Path | None, output: Path) -> Iterator[Machine]:
    """Starts a guest with `init` as its /init, or with its own. Its disks are left unchanged."""
    output = output.resolve()
    output.mkdir(parents=True, exist_ok=True)
    (output / "console.txt").write_text("")
    with contextlib.ExitStack() as stack:
        ramdisk = guest.folder / "ramdisk.cpio"
        if init:
            contents = with_init(ramdisk.read_bytes(), init.read_bytes())
            ramdisk = output / "ramdisk.cpio"
            ramdisk.write_bytes(contents)
            stack.callback(ramdisk.unlink)

        shell, far_shell = socket.socketpair()
        monitor, far_monitor = socket.socketpair()
        for channel in shell, monitor:
            stack.enter_context(channel).settimeout(PATIENCE)
        with far_shell, far_monitor:
            qemu = stack.enter_context(subprocess.Popen(
                [guest.qemu, "-nodefaults", "-nic", "none", "-display", "none", "-snapshot",
                 "-no-reboot", "-kernel", "kernel", "-initrd", str(ramdisk),
                 "-append", guest.cmdline,
                 "-chardev", f"file,id=console,path={output / 'console.txt'}",
                 "-chardev", f"socket,id=shell,fd={far_shell.fileno()}",
                 "-chardev", f"socket,id=monitor,fd={far_monitor.fileno()}",
                 "-mon", "monitor,mode=control", *guest.arguments],
                cwd=guest.folder, stdin=subprocess.DEVNULL,
                pass_fds=[far_shell.fileno(), far_monitor.fileno()]))
        stack.callback(qemu.kill)

        machine = Machine(guest, output, qemu, shell, monitor)
        machine.ask_monitor("qmp_capabilities")
        yield machine
