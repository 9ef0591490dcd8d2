"""Seeded random scripts and faults must do the same simulated and in the sandbox.

Where two processes die at once, a kernel may report them in either order, and both are right. The
scripts are made so that this order matters only to actions that merely watch a service's state.
"""

import os
import random
import shutil
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from boots import FIRST_SCRIPT, Boot, Test, lay_out, rcexec, skip

SEEDS = range(int(os.environ.get("INITRC_SEEDS", "16")))
AT_ONCE = 8
# Every fault falls on a multiple of BEAT, and every delayed restart 5 seconds after one.
BEAT = 0.8
LENGTH = 6.2
TOLERANCE = 0.35

CHAINED = ["a", "b", "c", "d"]
LEAVES = ["x", "y"]
DAEMONS = CHAINED + LEAVES
LEVELS = 4


class Case:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.api = self.random.choice([28, 30, 33, 34, 36])
        self.script = self.services() + self.actions()
        self.scenario = self.faults()

    def command(self, level: int) -> str:
        """One that can trigger only actions of higher levels."""
        pick = self.random.choice
        later = self.random.randint(level + 1, LEVELS)
        return pick([
            f"{pick(['start', 'stop', 'restart', 'restart', 'enable'])} {pick(DAEMONS)}",
            f"{pick(['start', 'restart'])} {pick(DAEMONS + ['missing'])}",
            f"{pick(['class_start', 'class_stop', 'class_reset'])} {pick(['main', 'leaf'])}",
            pick(["class_restart leaf", "exec_start once", "exec -- /system/bin/true"]),
            f"setprop p{later} {pick(['0', '1', '1', '${p0}'])}",
            f"trigger e{later}",
        ])

    def services(self) -> str:
        text = "service once /system/bin/true\n user root\n oneshot\n"
        for index, name in enumerate(DAEMONS):
            text += f"service {name} /system/bin/sleep 100\n user root\n"
            text += f" class {'leaf' if name in LEAVES else 'main'}\n"
            if self.random.random() < 0.2:
                text += " disabled\n"
            if name in CHAINED[:-1] and self.random.random() < 0.8:
                verb = self.random.choice(["restart", "restart", "stop", "start"])
                text += f" onrestart {verb} {self.random.choice(CHAINED[index + 1:])}\n"
            text += f"on property:init.svc.{name}=restarting\n setprop watched.{name} 1\n"
        return text

    def actions(self) -> str:
        text = "on init\n class_start main\n class_start leaf\non late-init\n trigger e0\n"
        for level in range(LEVELS):
            for trigger in (f"e{level}", f"property:p{level}=1",
                            f"e{level} && property:p{self.random.randrange(LEVELS)}=1"):
                text += f"on {trigger}\n"
                text += "".join(f" {self.command(level)}\n"
                                for _ in range(self.random.randint(1, 3)))
        return text

    def faults(self) -> str:
        pick = self.random.choice
        fate = pick([f"crashes after {BEAT} once", f"exits {pick([0, 3])} after {BEAT} once",
                     f"sets p{pick([0, 1])} 1 after {BEAT}", "hangs once"])
        victim = pick(CHAINED)
        if fate.startswith("sets"):
            victim = "lone"
            self.script += "service lone /system/bin/sleep 100\n user root\non init\n start lone\n"
        lines = [f"run {LENGTH}", f"service {victim} {fate}", "service once exits 2 once"]
        for beat in (2, 4):
            deed = pick([f"kill {pick(DAEMONS)}", f"kill {pick(CHAINED)}",
                         f"setprop p{pick([0, 1])} 1",
                         f"{pick(['start', 'stop', 'restart'])} {pick(DAEMONS)}"])
            lines.append(f"at {beat * BEAT} {deed}")
        return "\n".join(lines)

    def boot(self, mode: str) -> Boot:
        with tempfile.TemporaryDirectory() as folder:
            os.chmod(folder, 0o755)
            first = FIRST_SCRIPT if self.api >= 30 else "init.rc"
            root = lay_out(Path(folder), {first: self.script, "faults": self.scenario,
                                          "system/bin/.keep": ""})
            shutil.copy(shutil.which("busybox") or "", root / "system/bin/sleep")
            (root / "system/bin/true").symlink_to("sleep")
            return rcexec(mode, "--root", root, "--api", self.api, "--scenario", root / "faults")


def behaviour(boot: Boot) -> dict[str, list[object]]:
    seen: dict[str, list[object]] = {}
    for event in boot.trace:
        if event["event"] in ("command", "skipped"):
            words = event.get("words", [])
            watched = [word for word in words if word.startswith("watched.")]
            key, what = (watched or ["commands"])[0], [event["at"], words, event.get("error")]
        elif event["event"] == "property" and event["name"].startswith("init.svc."):
            key, what = event["name"], event["value"]
        elif event["event"] == "exit":
            key, what = f"exits of {event['service']}", [event.get("status"), event.get("signal")]
        else:
            continue
        seen.setdefault(key, []).append(what)
    return seen


def kept_time(boot: Boot) -> bool:
    """A busy machine can delay one beat into the next, which is then another experiment."""
    def lateness(time: float) -> float:
        return min((time + 0.01) % BEAT, (time - 5 + 0.01) % BEAT if time >= 5 else BEAT)
    return all(lateness(event["time"]) < TOLERANCE for event in boot.trace)


def boot_for_real(case: Case) -> Boot:
    for _ in range(4):
        boot = case.boot("--sandbox")
        if kept_time(boot):
            break
    return boot


class Differential(Test):
    def test_both_worlds_agree(self) -> None:
        cases = [Case(seed) for seed in SEEDS]
        with ThreadPoolExecutor(AT_ONCE) as pool:
            boots = list(pool.map(boot_for_real, cases))
        for seed, case, real in zip(SEEDS, cases, boots):
            with self.subTest(seed=seed):
                self.assertEqual(real.trace[-1]["how"], "reached", real.err)
                self.assertEqual(behaviour(real), behaviour(case.boot("--simulate")),
                                 f"{case.script}\n{case.scenario}")
        restarts = sum(len(boot.events("property", value="restarting")) for boot in boots)
        self.assertGreater(restarts, len(boots))

    def test_a_real_run_is_judged_and_explained(self) -> None:
        root = self.image("service s /system/bin/true\n user root\n oneshot\n"
                          "service gone /gone\n user root\n class main\n"
                          "on init\n class_start main\n exec_start s\n setprop after 1\n",
                          {"system/bin/true": ""})
        page = self.folder() / "boot.html"
        scenario = self.scenario("service s hangs\nrun 1\nexpect hang\nexpect property after 1")
        boot = rcexec("--sandbox", "--root", root, "--scenario", scenario, "--why=gone",
                      "--report", page)
        self.assertEqual(boot.status, 1)
        self.shows(boot.out, "cannot find '/gone'", "test.scenario:4: failed",
                   "the queue waits for s to exit", "1 of 2 checks passed")
        self.assertIn("the queue waits for s to exit", page.read_text())


if __name__ == "__main__":
    if not shutil.which("busybox"):
        skip("busybox-static is not installed")
    with tempfile.TemporaryDirectory() as empty:
        os.chmod(empty, 0o755)
        lay_out(Path(empty), {FIRST_SCRIPT: ""})
        probe = rcexec("--sandbox", "--root", empty, "--prop=a=1", "--until=a=1")
    if "--simulate needs none" in probe.err:
        skip(probe.err)
    unittest.main()
