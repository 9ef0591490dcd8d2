"""What the tarball and the .deb hold."""

import os
import stat
import unittest
from pathlib import Path

from installed import BUILD, PROGRAMS, InScratch


class Packages(InScratch):
    def pack(self, generator: str, pattern: str) -> Path:
        self.addCleanup(os.umask, os.umask(0o077))
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-G", generator, "-B", ".")
        [package] = self.folder.glob(pattern)
        return package

    def check_contents(self, prefix: Path) -> None:
        for name in "initrc-rcc", "rclint", "rcexec", "rczygote":
            headers = self.call("readelf", "--sections", "--dynamic", prefix / "bin" / name)
            self.assertNotIn(".symtab", headers)
            if name == "rczygote":
                self.assertNotRegex(headers, r"Shared library: \[(?!lib[cm]\.|ld-)")
            else:
                self.assertNotIn("Shared library", headers)
            self.call(prefix / "bin" / name, "--version")
        self.assertTrue((prefix / "include/initrc/plugin.h").is_file())
        private = [path for path in prefix.rglob("*") if not path.stat().st_mode & stat.S_IROTH]
        self.assertEqual(private, [])

    def test_tarball(self) -> None:
        self.call("tar", "-xpf", self.pack("TGZ", "*.tar.gz"), "--one-top-level=top", "--strip=1")
        self.assertEqual(sorted(os.listdir(self.folder / "top/bin")), PROGRAMS)
        self.check_contents(self.folder / "top")

    def test_deb_leaves_the_name_rcc_to_qt(self) -> None:
        self.need("dpkg-deb", "dpkg-shlibdeps", "file")
        package = self.pack("DEB", "*.deb")
        self.call("dpkg-deb", "--extract", package, "root")
        usr = self.folder / "root/usr"
        self.check_contents(usr)
        self.assertRegex(self.call("dpkg-deb", "--field", package, "Depends"), r"^libc6 [^,]*$")
        for folder, pattern in {"bin": "{}", "share/man/man1": "{}.1.gz",
                                "share/bash-completion/completions": "{}",
                                "share/zsh/vendor-completions": "_{}"}.items():
            self.assertEqual(sorted(os.listdir(usr / folder)),
                             [pattern.format(name) for name in PROGRAMS if name != "rcc"])


if __name__ == "__main__":
    unittest.main()
