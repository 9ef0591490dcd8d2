"""The main jobs, done with an installed copy."""

import shutil
import time
import unittest
from pathlib import Path

from installed import Installed

APP = """
#include <initrc/plugin.h>
#include <stdio.h>
int rc_app_main(struct RcHost* host, int argc, char** argv) {
  return printf("hello, %s\\n", argv[argc - 1]) < 0;
}
"""

JOB = """#!/bin/sh
/bin/setprop said "$(/bin/rczygote app_process /bin /bin/app.so world)"
"""


class Jobs(Installed):
    def test_lint(self) -> None:
        self.write("a.rc", "service a /system/bin/a\n    user sytem\n")
        self.assertIn("did you mean 'system'", self.call("rclint", "a.rc", status=1))

    def test_compile_under_either_name_and_simulate(self) -> None:
        self.write("a.rc", "on init\n    start a\nservice a /system/bin/a\n    user root\n")
        for name in "rcc", "initrc-rcc":
            self.call(name, "a.rc", "-o", f"{name}.rcb")
            answer = self.call("rcexec", "--simulate", f"{name}.rcb", "--why", "a")
            self.assertIn("a starts", answer)

    def test_make_an_image_and_boot_a_plug_in(self) -> None:
        self.need("busybox", "cpio", "cc")
        self.write("source/init.rc", "on init\n    start job\n"
                   "service job /system/bin/job\n    user root\n    oneshot\n")
        self.write("source/job", JOB).chmod(0o755)
        shutil.copy(self.prefix / "bin/rczygote", self.folder / "source")
        self.call("cc", "-shared", "-fPIC", "-I", self.prefix / "include", "-o", "source/app.so",
                  self.write("app.c", APP))
        self.call("initrc-mkimage", "source", "out")
        self.assertTrue((self.folder / "out/root/system/etc/init/hw/init.rcb").is_file())

        boot = self.attempt("rcexec", "--sandbox", "--root", "out/root", "--timeout", "60",
                            "--until", "said=hello, world")
        if "--simulate needs none" in boot.stdout:
            self.skipTest(boot.stdout)
        self.assertEqual(boot.returncode, 0, boot.stdout)


class CMakeExample(Installed):
    def build(self, status: int = 0) -> str:
        done = self.attempt("cmake", "--build", "build")
        self.assertEqual(min(done.returncode, 1), status, done.stdout)
        return done.stdout

    def listing(self) -> str:
        self.build()
        return self.call("rcc", "--disassemble", "build/init.rcb")

    def wait_for_a_later_time_than(self, path: Path) -> None:
        while self.write("clock", "tick").stat().st_mtime_ns <= path.stat().st_mtime_ns:
            time.sleep(0.01)

    def follows_the_scripts(self, generator: str) -> None:
        shutil.copytree(self.prefix / "share/doc/initrc/examples/cmake", self.folder / "source")
        self.call("cmake", "-S", "source", "-B", "build", "-G", generator)
        self.assertIn("sys.boot_completed", self.listing())
        program = self.folder / "build/init.rcb"
        built = program.stat().st_mtime_ns

        self.wait_for_a_later_time_than(program)
        self.build()
        self.assertEqual(program.stat().st_mtime_ns, built)

        script = self.write("source/image/system/etc/init/new.rc", "on boot\n    hostname added\n")
        self.assertIn("added", self.listing())

        self.wait_for_a_later_time_than(program)
        script.write_text("on boot\n    start nothing\n")
        self.assertIn("[undefined-service]", self.build(status=1))
        script.write_text("on boot\n    hostname changed\n")
        self.assertIn("changed", self.listing())

        self.wait_for_a_later_time_than(program)
        script.unlink()
        self.assertNotIn("changed", self.listing())

    def test_with_ninja(self) -> None:
        self.need("ninja")
        self.follows_the_scripts("Ninja")

    def test_with_make(self) -> None:
        self.need("make")
        self.follows_the_scripts("Unix Makefiles")


if __name__ == "__main__":
    unittest.main()
