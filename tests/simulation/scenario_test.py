"""Scenarios and the flags that stand for their lines."""

import shutil
import unittest
from xml.etree import ElementTree

from boots import PHONE, SCENARIOS, Boot, Test, simulate


class Scenarios(Test):
    def play(self, text: str, *flags: object) -> Boot:
        return simulate(PHONE, "--scenario", self.scenario(text), *flags)

    def test_the_examples_pass_but_for_the_one_that_finds_the_bug(self) -> None:
        statuses = {path.stem: simulate(PHONE, "--scenario", path).status
                    for path in SCENARIOS.glob("*.scenario")}
        self.assertEqual(statuses, {"charger": 0, "crash-loop": 0, "servicemanager-dies": 0,
                                    "slow-modem": 1})

    def test_the_manual_mends_the_bug(self) -> None:
        script = "vendor/etc/init/hw/init.acme.rc"
        mended = self.folder()
        shutil.copytree(PHONE, mended, dirs_exist_ok=True)
        (mended / script).write_text((PHONE / script).read_text().replace("boot && ", ""))
        boot = simulate(mended, "--scenario", SCENARIOS / "slow-modem.scenario")
        self.assertEqual(boot.status, 0)

    def test_a_failure_names_its_line_and_shows_the_evidence(self) -> None:
        for line, *evidence in [
            ("expect state rild running", "it never started", "vendor.modem.ready was not set"),
            ("expect state zygote stopped", "it is running", "start zygote"),
            ("expect property apexd.status ready", "it is 'activated'", "apexd.status=starting"),
            ("expect event command start adbd", "never happened", "sys.usb.config"),
            ("expect never spawn netd", "it happened once", "on zygote-start"),
            ("expect count 2 trigger boot", "it happened once"),
            ("expect order spawn zygote then spawn logd", "never came after", "logd starts"),
            ("expect first spawn zygote before spawn netd", "'spawn netd' came first"),
            ("expect reboot", "there was no reboot"),
            ("expect hang", "did not hang"),
            ("expect never spawn zygoet", "did you mean 'zygote'?"),
            ("service nted sets a 1", "did you mean 'netd'?"),
            ("at 1 kill zygoet", "did you mean 'zygote'?"),
            ("at 1 kill adbd", "never took effect", "adbd never started"),
            ("service adbd crashes", "never took effect"),
            ("when a 1 kill netd", "never took effect", "a never became '1'"),
        ]:
            with self.subTest(line):
                boot = self.play(f"# First.\n{line}\n")
                self.assertEqual(boot.status, 1)
                self.shows(boot.out, f"test.scenario:2: failed: {line}", *evidence)

    def test_a_bad_end_fails_unless_it_is_expected(self) -> None:
        crash = "service servicemanager crashes\n"
        for text, status in [(crash + "expect reboot", 0), (crash + "expect reboot recovery", 1),
                             (crash + "expect no-reboot", 1), (crash + "expect never exit logd", 1),
                             ("service apexd hangs\nexpect hang", 0),
                             ("service apexd hangs\nexpect no-reboot", 1)]:
            self.assertEqual(self.play(text).status, status, text)

    def test_a_mistake_names_its_line_and_nothing_runs(self) -> None:
        for line, message in [
            ("expcet hang", "did you mean 'expect'?"),
            ("at soon kill netd", "expected a time"),
            ("at -1 kill netd", "expected a time"),
            ("at 1 kill", "expected a service here"),
            ("at 1 kill netd now", "unexpected 'now'"),
            ("service netd exits 256", "a status from 0 to 255"),
            ("service netd crashes 3", "expected 'times'"),
            ("prop a=1", "two words"),
            ("prop a..b 1", "a..b"),
            ("expect state netd runing", "did you mean 'running'?"),
            ("expect order spawn a then", "here"),
            ('prop a "1', "never closed"),
        ]:
            with self.subTest(line):
                boot = self.play(f"\nboot charger\n{line}\n")
                self.assertEqual((boot.status, boot.trace), (2, []))
                self.shows(boot.err, "test.scenario:3: ", message, line, "^")
        for flag, value in [("--exit", "netd"), ("--kill", "netd,soon"), ("--set", "a=1")]:
            self.shows(simulate(PHONE, flag, value).err, f"error: {flag}: expected")

    def test_fates_are_used_up_in_order(self) -> None:
        boot = self.play("service netd exits 3 after 1s 2 times\nservice netd crashes once")
        ends = [(round(end["time"] - boot.events("spawn", service="netd")[0]["time"], 3),
                 end.get("status"), end.get("signal"))
                for end in boot.events("exit", service="netd")]
        self.assertEqual(ends, [(1, 3, None), (6, 3, None), (10.01, None, 11)])
        self.assertEqual(boot.started().count("netd"), 4)

    def test_a_oneshot_lives_until_it_has_set_what_it_should_unless_it_is_stopped(self) -> None:
        habit = "service modem_loader sets a 1 after 3s\n"
        boot = self.play(habit)
        self.assertEqual(boot.events("exit", service="modem_loader")[0]["time"],
                         boot.events("property", name="a")[0]["time"])
        stopped = self.play(habit + "at 1 stop modem_loader")
        self.assertEqual(stopped.events("property", name="a"), [])
        self.assertEqual(stopped.events("exit", service="modem_loader")[0]["time"], 1)

    def test_flags(self) -> None:
        boot = simulate(PHONE, "--kill", "netd,7", "--kill", "logd", "--exit", "modem_loader=4",
                        "--set", '30,a=b, "c" #\\', "--run-for", "40")
        self.assertEqual(boot.status, 0)
        self.assertEqual(boot.events("exit", service="netd")[0]["time"], 7)
        self.assertEqual(boot.events("exit", service="logd")[0]["time"],
                         boot.events("property", name="sys.boot_completed")[0]["time"])
        self.assertTrue(boot.events("exit", service="modem_loader", status=4))
        self.assertTrue(boot.events("property", name="a", value='b, "c" #\\', time=30))
        self.assertEqual(boot.trace[-1]["time"], 40)
        self.assertIn("charger", simulate(PHONE, "--charger").started())

    def test_a_hang_is_explained(self) -> None:
        self.shows(simulate(PHONE, "--hang", "apexd").out, "the boot hangs",
                   "apexd.status never became 'activated'", "service apexd hangs")
        self.shows(simulate(PHONE, "--hang", "/system/bin/tzdatacheck").out, "the boot hangs",
                   "tzdatacheck) to exit", "on post-fs-data", "hangs")
        self.shows(simulate(PHONE, "--hang", "apexd", "--run-for", "5").out, "the time is up",
                   "never became")

    def test_refused_waits_run_out_or_hang(self) -> None:
        root = self.image("service s /s\n  oneshot\non init\n  start s\n  wait /dev/a 2\n"
                          "  wait_for_prop ready 1\n")
        self.assertEqual(simulate(root).status, 0)
        boot = simulate(root, "--assume-nothing")
        self.assertEqual((boot.status, boot.trace[-1]["time"]), (1, 2))
        self.shows(boot.out, "did not appear in time", "hangs", "a program would have to")
        late = simulate(root, "--set", "9,ready=1")
        self.assertEqual((late.status, late.events("resume")[-1]["time"]), (0, 9))

    def test_junit(self) -> None:
        path = self.folder() / "results.xml"
        self.play('expect no-reboot\nexpect property a <&\\">\x01\uffff', "--junit", path)
        suite = ElementTree.parse(path).getroot()[0]
        self.assertEqual((suite.get("tests"), suite.get("failures")), ("2", "1"))
        self.assertEqual([(case.get("line"), len(case)) for case in suite], [("1", 0), ("2", 1)])
        self.assertIn('<&\\">', suite[1].get("name", ""))

    def test_the_account(self) -> None:
        boot = simulate(PHONE, "--kill", "zygote")
        self.shows(boot.out, "early-init", "ueventd", "zygote-start", "netd, zygote", "Hand-off",
                   "sys.boot_completed=1", "Restarts", "zygote dies of signal 9",
                   "restart audioserver", "Assumptions", "ro.hardware is 'acme'",
                   "/dev/block/by-name/modem", "nothing is left to happen")
        self.assertEqual(boot.err, "")
        self.shows(simulate(self.image("on init\n  start a\n  rm ${b}")).out, "Failed commands",
                   "init.rc:2: start a failed", "init.rc:3: skipped")


if __name__ == "__main__":
    unittest.main()
