"""Boots real Android images to the launcher, under their own init and under rcexec, and compares.

  INITRC_GUESTS    A folder of guests. Without it the test is skipped.
  RCEXEC_AARCH64   The rcexec for ARM guests; build/aarch64/bin/rcexec by default.
  RCEXEC_X86_64    The rcexec for x86 guests; build/bin/rcexec by default.
  LAUNCHER_OUTPUT  Where console logs and screenshots go; build/launcher by default.

A guest is any folder under INITRC_GUESTS that holds:

  kernel           A 64-bit Linux with what that release asks of it.
  ramdisk.cpio     An uncompressed newc archive with the stock /init. The boot under rcexec differs
                   only in a second archive, appended, that replaces /init.
  disk images      As many as the arguments name. They are never written.
  guest.ini        A section [guest] with:
    qemu              The program, such as qemu-system-aarch64.
    machine           aarch64 or x86_64, which picks the rcexec.
    arguments         For QEMU, run in this folder with -nodefaults: the board, its disks, a display
                      that `screendump` can read, and serial ports on two chardevs. `console` takes
                      the kernel's log. On `shell` a service prints one line, and then runs the
                      commands that it reads, as root, with no prompt and no echo.
    cmdline           The kernel's command line.
    completed         The property that becomes 1 at the end of the boot.
    launcher          The launcher's package.
    launcher_process  The name of its process.
    own_properties    Optional. Properties whose values come from changes that this image's makers
                      made to Android's init. Only their names are compared.

To run one guest, name its class: `launcher_test.py Android_2_3_1` for the folder 2.3.1.
"""

import os
import re
import subprocess
import sys
import types
import unittest
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, TypeVar

from guest import PATIENCE, Guest, GuestError, Machine, Screen, power_on
from state import State, pid_of, processes, settled_state

BUILD = Path(__file__).resolve().parents[2] / "build"
OUTPUT = Path(os.environ.get("LAUNCHER_OUTPUT", BUILD / "launcher"))
RCEXEC = {"aarch64": Path(os.environ.get("RCEXEC_AARCH64", BUILD / "aarch64/bin/rcexec")),
          "x86_64": Path(os.environ.get("RCEXEC_X86_64", BUILD / "bin/rcexec"))}

# Properties that must exist under both inits, but whose values differ between any two boots.
VARYING = {
    "net.hostname": "made from the random ANDROID_ID",
    "ro.runtime.firstboot": "the time of day",
}

# What rcexec may set though the stock init does not.
ADDED = {
    "init.svc.ueventd=running": "2.3 starts ueventd before it has a property area, and loses this",
}

SERVICEMANAGER = "/system/bin/servicemanager"
FATAL_CRASHES = 5

T = TypeVar("T")


def comparable(guest: Guest, properties: list[str]) -> list[str]:
    unequal = {*VARYING, *guest.own_properties}
    return [name if (name := line.partition("=")[0]) in unequal else line for line in properties]


def children_of_init(machine: Machine) -> dict[int, str]:
    return {pid: each.name for pid, each in processes(machine).items() if each.parent == 1}


def kill(machine: Machine, name: str) -> int:
    pid = pid_of(machine, name)
    if pid is None:
        raise machine.error(f"{name} is not running")
    # The delay lets the shell answer before init, perhaps, reboots.
    machine.run(f"(sleep 1; kill -9 {pid}) &")
    return pid


def kill_system_server(machine: Machine) -> set[str]:
    """Waits for the boot to complete again, and returns the services that init restarted."""
    before = children_of_init(machine)
    machine.run(f"logcat -c; setprop {machine.guest.completed} 0")
    machine.until("the property to be reset",
                  lambda: machine.getprop(machine.guest.completed) == "0")
    kill(machine, "system_server")
    # The lock screen covers the launcher this time, so it is started but does not draw.
    machine.await_completion()
    machine.until("a new launcher", lambda: pid_of(machine, machine.guest.launcher_process))
    machine.screenshot("restarted")
    after = children_of_init(machine)
    return {name for pid, name in before.items() if pid not in after and name in after.values()}


def kill_servicemanager(machine: Machine) -> str:
    """Kills it until that is fatal, and returns what the kernel was told to reboot into."""
    for _ in range(FATAL_CRASHES - 1):
        killed = kill(machine, SERVICEMANAGER)
        machine.until("a new servicemanager",
                      lambda: pid_of(machine, SERVICEMANAGER) not in (None, killed))
    kill(machine, SERVICEMANAGER)
    try:
        machine.qemu.wait(PATIENCE)
    except subprocess.TimeoutExpired:
        raise machine.error("Gave up waiting for the reboot") from None
    return "".join(re.findall(r"Restarting system with command '(.*)'", machine.console()))


@dataclass
class Boot:
    """What one init did. A step that fails leaves the later ones untried."""

    init: str
    state: State | None = None
    screen: Screen | None = None
    restarted: set[str] | None = None
    reboot_target: str | None = None
    failure: str = ""


def observe(guest: Guest, name: str, init: Path | None) -> Boot:
    boot = Boot(name)
    try:
        with power_on(guest, init, OUTPUT / guest.folder.name / name) as machine:
            machine.await_shell()
            seconds = machine.await_launcher()
            print(f"{guest.folder.name}, {name}: the launcher after {seconds:.1f} s "
                  f"({machine.processor_seconds():.1f} s of processor time)", flush=True)
            boot.state = settled_state(machine)
            boot.screen = machine.screenshot("launcher")
            boot.restarted = kill_system_server(machine)
            boot.reboot_target = kill_servicemanager(machine)
    except GuestError as error:
        boot.failure = str(error)
    return boot


class Launcher(unittest.TestCase):
    """The stock init is held to each claim too, which shows that the claim is Android's."""

    guest: ClassVar[Guest]
    stock: ClassVar[Boot]
    ours: ClassVar[Boot]
    maxDiff = None

    @classmethod
    def setUpClass(cls) -> None:
        rcexec = RCEXEC[cls.guest.machine]
        if not rcexec.is_file():
            raise unittest.SkipTest(f"{rcexec} has not been built")
        cls.stock = observe(cls.guest, "stock", None)
        cls.ours = observe(cls.guest, "rcexec", rcexec)

    def seen(self, boot: Boot, step: T | None) -> T:
        if step is None:
            self.fail(f"Under {boot.init}: {boot.failure}")
        return step

    def states(self) -> tuple[State, State]:
        return self.seen(self.stock, self.stock.state), self.seen(self.ours, self.ours.state)

    def test_the_launcher_runs_and_is_on_the_screen(self) -> None:
        for boot in self.stock, self.ours:
            with self.subTest(boot.init):
                self.assertIn(f"/init > zygote > {self.guest.launcher_process} ",
                              "\n".join(self.seen(boot, boot.state).process_tree))
                self.assertGreater(self.seen(boot, boot.screen).colours(), 256)

    def test_the_screens_are_the_same_but_for_the_status_bar(self) -> None:
        stock, ours = (self.seen(boot, boot.screen).rows() for boot in (self.stock, self.ours))
        status_bar = len(stock) // 10
        self.assertTrue(stock[status_bar:] == ours[status_bar:], f"See launcher.png in {OUTPUT}")

    def test_the_binder_services_are_the_same(self) -> None:
        stock, ours = self.states()
        self.assertIn("activity: [android.app.IActivityManager]", stock.binder_services)
        self.assertCountEqual(stock.binder_services, ours.binder_services)

    def test_the_processes_and_their_ids_are_the_same(self) -> None:
        stock, ours = self.states()
        self.assertCountEqual(stock.process_tree, ours.process_tree)

    def test_the_properties_are_the_same(self) -> None:
        stock, ours = self.states()
        self.assertIn("init.svc.zygote=running", stock.properties)
        shared = [line for line in ours.properties if line in stock.properties or line not in ADDED]
        self.assertCountEqual(comparable(self.guest, stock.properties),
                              comparable(self.guest, shared))

    def test_the_death_of_system_server_restarts_zygote_and_its_chain(self) -> None:
        stock = self.seen(self.stock, self.stock.restarted)
        self.assertLessEqual({"zygote", "/system/bin/mediaserver"}, stock)
        self.assertEqual(stock, self.seen(self.ours, self.ours.restarted))

    def test_the_fifth_death_of_servicemanager_reboots_to_recovery(self) -> None:
        for boot in self.stock, self.ours:
            with self.subTest(boot.init):
                self.assertEqual(self.seen(boot, boot.reboot_target), "recovery")


def main() -> int:
    skipped = 77
    if not (guests := os.environ.get("INITRC_GUESTS")):
        print("skipped: INITRC_GUESTS names no folder of guests")
        return skipped

    cases = types.ModuleType("cases")
    descriptions = sorted(Path(guests).rglob("guest.ini"))
    if not descriptions:
        sys.exit(f"There is no guest.ini under {guests}")
    for description in descriptions:
        name = "Android_" + re.sub(r"\W", "_", description.parent.name)
        setattr(cases, name, type(name, (Launcher,), {"guest": Guest.read(description.parent)}))

    result = unittest.main(cases, exit=False, verbosity=2).result
    if not result.wasSuccessful():
        return 1
    return 0 if result.testsRun else skipped


if __name__ == "__main__":
    sys.exit(main())
