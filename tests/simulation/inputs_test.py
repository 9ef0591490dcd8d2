"""What can be simulated, and comparing two such things."""

import shutil
import subprocess
import unittest

from boots import FIRST_SCRIPT, PHONE, Test, lay_out, rcexec, simulate

IMPORT = "import /vendor/etc/init/hw/init.${ro.hardware}.rc\n"
OLD = """service a /a
service b /b
service c /c
on init
    start a
    start b
    mkdir /one
    mkdir /two
    mkdir /three
    mkdir /four
"""
NEW = """# A comment moves every line.
service a /a
service b /b
service c /c
on init
    start a
    mkdir /two
    mkdir /three
    mkdir /four
    start c
on late-init
    mkdir /one
"""
TREE = {
    "device.mk": """PRODUCT_SHIPPING_API_LEVEL := 33
PRODUCT_COPY_FILES += device/acme/phone/init.rc:$(TARGET_COPY_OUT_VENDOR)/etc/init/hw/init.acme.rc
PRODUCT_VENDOR_PROPERTIES += ro.vendor.has_gps=1
""",
    "init.rc": """service gps /vendor/bin/gps
    class late_start
    user vendor_gps
    disabled
service sensors /vendor/bin/sensors
    class hal
    user system
on post-fs-data && property:ro.vendor.has_gps=1
    enable gps
    start logd
on property:sys.boot_completed=1
    setprop vendor.done 1
""",
}


class Hardware(Test):
    def guess(self, *names: str, flag: str = "--quiet") -> str:
        files = {name: "" for name in names}
        boot = simulate(self.image(IMPORT, files), flag)
        return " ".join(event["text"] for event in boot.events("assumption"))

    def test_it_is_inferred_or_the_candidates_are_listed(self) -> None:
        one, two = (f"vendor/etc/init/hw/init.{name}.rc" for name in ("one", "two"))
        self.assertIn("is 'one'", self.guess(one))
        self.assertIn("is 'two'", self.guess(one, two, "vendor/etc/fstab.two"))
        self.shows(self.guess(one, two), "unknown", "one, two")
        self.assertEqual(self.guess(), "")
        self.assertEqual(self.guess(one, flag="--prop=ro.hardware=two"), "")


class Inputs(Test):
    def test_a_dump_boots_as_its_image_does(self) -> None:
        dump = self.folder()
        shutil.copytree(PHONE / "system", dump / "system/system")
        shutil.copytree(PHONE / "vendor", dump / "vendor")
        self.assertEqual(simulate(dump).trace, simulate(PHONE).trace)

    def test_a_tree_is_laid_over_the_platform(self) -> None:
        tree = lay_out(self.folder() / "phone", TREE)
        for api in (26, 29, 33, 36):
            with self.subTest(api=api):
                boot = simulate(tree, "--api", api, "--until=vendor.done=1")
                self.assertEqual(boot.status, 0, boot.out + boot.err)
                started = boot.started()
                self.assertLess(started.index("sensors"), started.index("gps"))
                self.assertEqual(boot.events("problem"), [])
                self.assertEqual([each for each in boot.trace if "error" in each], [])
                self.shows(boot.out, "Assumptions", "device tree")
        self.assertIn("charger", simulate(tree, "--charger", "--why=sensors").out)


class Comparison(Test):
    def check(self, text: str) -> None:
        self.assertEqual(text.replace("/" + FIRST_SCRIPT, ""), """\
Services that no longer start
  service b never started  (:3)
    no script starts it, or its class default, so a program would have to

Services that now start
  [0.000 s] c starts  (:4)

Commands lost
  - start b  (:6)

Commands added
  + start c  (:10)

Commands reordered
  ~ mkdir /one  (:12): on late-init, was on init

""")

    def test_two_images(self) -> None:
        boot = simulate(self.image(NEW), "--compare", self.image(OLD))
        self.assertEqual(boot.status, 1)
        self.check(boot.out)
        same = simulate(self.image("\n\n" + OLD), "--compare", self.image(OLD))
        self.assertEqual((same.status, same.out), (0, "The two boots are the same.\n"))

    def test_two_commits(self) -> None:
        checkout = self.folder()
        image, tree = checkout / "image", checkout / "phone"

        def git(*words: str) -> bytes:
            identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
            return subprocess.check_output(["git", "-C", checkout, *identity, *words])

        git("init", "--quiet")
        for script, enabling in ((OLD, "enable gps"), (NEW, "")):
            lay_out(image, {FIRST_SCRIPT: script})
            lay_out(tree, {**TREE, "init.rc": TREE["init.rc"].replace("enable gps", enabling)})
            git("add", ".")
            git("commit", "--quiet", "--message=Change")
        self.check(simulate(image, "--compare=HEAD~1").out)
        self.shows(simulate(tree, "--compare=HEAD~1").out, "no longer start", "gps", "disabled")
        lay_out(image, {FIRST_SCRIPT: ""})
        before = git("status", "--short")
        self.check(simulate(image, "--compare=HEAD~1..HEAD").out)
        self.assertEqual(git("status", "--short"), before)
        refused = rcexec("--simulate", "--root", image, "--compare=--nothing")
        self.assertEqual(refused.status, 2)
        self.assertIn("neither a folder nor a commit", refused.err)


if __name__ == "__main__":
    unittest.main()
