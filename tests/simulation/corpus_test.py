"""Faults and questions on real firmware."""

import csv
import unittest
from pathlib import Path

from boots import Boot, Test, corpus, simulate, skip
from claims import Section, check_every_service, read_sections

SETTLED = 100  # Seconds, by which every image has booted.


def sources(kind: str) -> list[tuple[Path, dict[str, str]]]:
    folder = corpus() or skip("INITRC_CORPUS is not set")
    with open(folder / "SOURCES.tsv", newline="") as table:
        rows = csv.DictReader(table, delimiter="\t")
        return [(folder / row["dir"], row) for row in rows if row["dir"].startswith(kind)]


def definitions(root: Path, boot: Boot) -> dict[str, Section]:
    sections = read_sections(root)
    return {event["service"]: sections[event["at"]] for event in boot.events("define")}


def foretell_restarts(services: dict[str, Section], running: set[str], victim: str) -> set[str]:
    """The services that onrestart lines restart, and those that theirs do."""
    dead = [victim]
    for name in dead:
        for keyword, *words in services[name].options("onrestart"):
            if keyword in ("restart", "start"):
                targets = [words[-1]]
            elif keyword == "class_restart":
                targets = [each for each in services if words[-1] in services[each].classes()]
            else:
                continue
            if keyword != "start":
                dead += [each for each in targets if each in running and each not in dead]
            if not words[0].startswith("--only"):  # It starts the idle, which a later line may hit.
                running = running | (set(targets) & set(services))
    return set(dead)


def killed_by_onrestart(boot: Boot) -> set[str]:
    """The exits that the trace puts down to the fault, by no way other than onrestart lines."""
    ids = {boot.events("scenario")[0]["id"]}
    for event in boot.trace:
        is_link = event["event"] == "exit" or "restart" in event.get("words", [""])[0]
        if is_link and event.get("cause") in ids:
            ids.add(event["id"])
    return {event["service"] for event in boot.events("exit") if event["id"] in ids}


class Corpus(Test):
    def test_hardware_is_inferred(self) -> None:
        for root, row in sources("images") + sources("dumps"):
            self.assertTrue(simulate(root).events("property", name="ro.hardware",
                                                  value=row["ro.hardware"]), root)

    def test_a_kill_restarts_what_the_scripts_say(self) -> None:
        for root, _ in sources("images"):
            for victim in ("zygote", "servicemanager"):
                with self.subTest(image=root.name, victim=victim):
                    boot = simulate(root, f"--kill={victim},{SETTLED}")
                    before = {event["name"].removeprefix("init.svc."): event["value"]
                              for event in boot.events("property") if event["time"] < SETTLED}
                    running = {name for name, state in before.items() if state == "running"}
                    foretold = foretell_restarts(definitions(root, boot), running, victim)
                    self.assertGreater(len(foretold), 3)
                    self.assertEqual(killed_by_onrestart(boot), foretold)
                    back = {event["service"] for event in boot.events("spawn")
                            if event["time"] >= SETTLED}
                    self.assertEqual(foretold - back, set())

    def test_a_critical_crash_loop_ends_in_the_reboot_of_its_level(self) -> None:
        for root, row in sources("images"):
            plain = simulate(root)
            critical = [name for name, service in definitions(root, plain).items()
                        if service.options("critical") == [[]] and name in plain.started()]
            self.assertIn("servicemanager", critical)
            for name in critical:
                with self.subTest(image=root.name, service=name):
                    # In mid-boot, a restart may kill a service with reboot_on_failure first.
                    loop = "\n".join(f"service {name} crashes after {life}"
                                     for life in (f"{SETTLED} once", "1"))
                    boot = simulate(root, "--scenario", self.scenario(loop))
                    target = "recovery" if int(row["api_level"]) <= 25 else "bootloader"
                    self.assertEqual([each["target"] for each in boot.events("reboot")], [target])
                    self.assertEqual(len(boot.events("exit", service=name, signal=11)), 5)
                    self.assertEqual(boot.status, 1)

    def test_why_is_true_of_every_service(self) -> None:
        for root, _ in sources("images"):
            for flag in ("--quiet", "--charger", "--assume-nothing"):
                with self.subTest(image=root.name, flag=flag):
                    self.assertGreater(check_every_service(root, flag), 100)

    def test_every_tree_boots(self) -> None:
        for root, row in sources("trees"):
            with self.subTest(root.name):
                boot = simulate(root, "--api", row["api_level"])
                if root.name.startswith("TeamWin"):  # It has only a recovery image.
                    self.assertIn("installs no init script", boot.err)
                else:
                    self.assertTrue(boot.events("property", name="sys.boot_completed"), boot.out)


if __name__ == "__main__":
    sources("")
    unittest.main()
