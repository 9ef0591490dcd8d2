"""What configuration says of libraries that will not do. Only their versions are real."""

import unittest

from installed import SOURCE, InScratch

PROJECT = f"""
cmake_minimum_required(VERSION 3.25)
project(probe LANGUAGES C)
list(APPEND CMAKE_MODULE_PATH "{SOURCE}/cmake")
include(Dependencies)
"""


class Configuration(InScratch):
    def configure(self, *flags: str, status: int) -> str:
        self.write("source/CMakeLists.txt", PROJECT)
        return " ".join(self.call("cmake", "-S", "source", "-B", "build", *flags,
                                  status=status).split())

    def generator(self, version: str) -> str:
        program = self.write(f"antlr-{version}",
                             f"#!/bin/sh\necho 'ANTLR Parser Generator  Version {version}'\n")
        program.chmod(0o755)
        return f"-DANTLR4_GENERATOR={program}"

    def runtime(self, version: str) -> str:
        self.write(f"{version}/lib/libantlr4-runtime.a", "")
        self.write(f"{version}/include/antlr4-runtime/antlr4-runtime.h", "")
        if not version.startswith("4.9"):
            numbers = zip(["MAJOR", "MINOR", "PATCH"], version.split("."))
            self.write(f"{version}/include/antlr4-runtime/Version.h",
                       "".join(f"#define ANTLRCPP_VERSION_{part} {n}\n" for part, n in numbers))
        return f"-DANTLR4_ROOT={self.folder / version}"

    def test_a_mismatch_names_the_generator_to_pass(self) -> None:
        for generator, runtime, jar in [("4.9.2", "4.10.0", "4.10"), ("4.13.2", "4.9.3", "4.9"),
                                        ("4.13.2", "4.12.0", "4.12.0")]:
            said = self.configure(self.generator(generator), self.runtime(runtime), status=1)
            self.assertIn(f"is ANTLR {generator}, which does not match", said)
            self.assertIn(f'-DANTLR4_GENERATOR="$PWD/antlr-{jar}-complete.jar"', said)
            self.configure(self.generator(jar), status=0)

    def test_a_generator_that_does_not_run(self) -> None:
        said = self.configure("-DANTLR4_GENERATOR=/no/antlr", status=1)
        self.assertIn("/no/antlr does not run", said)

    def test_an_llvm_that_is_absent_or_old(self) -> None:
        antlr = self.generator("4.13.1"), self.runtime("4.13.2")
        root = f"-DLLVM_ROOT={self.folder}"
        self.assertIn("There is no LLVM in", self.configure(*antlr, root, status=1))
        self.write("include/llvm/Config/llvm-config.h", "#define LLVM_VERSION_MAJOR 13\n")
        self.assertIn("has LLVM 13, and 14 or later is needed", self.configure(root, status=1))


if __name__ == "__main__":
    unittest.main()
