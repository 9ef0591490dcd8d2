#!/usr/bin/env python3
"""Shows how the time and memory of rclint and the simulator grow with their input.

An image is multiplied: each copy of its scripts, properties and labels has names of its own, and
boots in the same stages. Shapes that no real image has are generated. Growth is linear if a ratio
is no more than the factor. Times are CPU times, which other work on the machine hardly changes.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

FIRST_SCRIPT = "system/etc/init/hw/init.rc"

# What all copies share.
STOCK_EVENTS = {"early-init", "init", "late-init", "charger", "nonencrypted", "shutdown"}
STOCK_FOLDERS = {"", "apex", "bin", "data", "dev", "etc", "hw", "init", "mnt", "odm", "proc",
                 "product", "sys", "system", "system_ext", "vendor"}
STOCK_PROPERTY = re.compile(r"ro\.(hardware$|boot|build\.)|sys\.(boot_completed|powerctl)$|ctl\.")

NAMES_LAST = {"start", "stop", "restart", "enable", "exec_start", "class_start", "class_stop",
              "class_reset", "class_restart", "interface", "interface_start", "interface_stop",
              "interface_restart"}
NAMES_FIRST = {"service", "socket"}


@dataclass
class Copy:
    """Renames what one copy of an image defines and uses."""

    number: int
    stock_events: set[str]

    def name(self, word: str) -> str:
        return f"{word}_c{self.number}"

    def script_name(self, path: str) -> str:
        return re.sub(r"\.rc$", f".c{self.number}.rc", path)

    def property(self, name: str) -> str:
        return name if STOCK_PROPERTY.match(name) else self.name(name)

    def path(self, path: str) -> str:
        return "/".join(part if part in STOCK_FOLDERS or not re.fullmatch(r"[^()|]*\w", part)
                        else self.name(part) for part in path.split("/"))

    def trigger(self, word: str) -> str:
        if match := re.fullmatch(r"property:([^=]+)(=.*)", word):
            return f"property:{self.property(match[1])}{match[2]}"
        return word if word in self.stock_events | {"&&", "\\"} else self.name(word)

    def statement(self, words: list[str]) -> list[str]:
        """Leaves out what would run a stock stage again, since that is the original's part."""
        keyword, *rest = words
        if keyword == "onrestart" and rest:
            command = self.statement(rest)
            return [keyword, *command] if command else []
        if not rest or keyword.startswith("#"):
            return words
        if keyword == "on":
            return [keyword, *map(self.trigger, rest)]
        if keyword == "import":
            return [keyword, self.script_name(rest[0])] if rest[0].endswith(".rc") else []
        if keyword == "mount_all" or (keyword == "trigger" and rest[0] in self.stock_events):
            return []
        rest = [self.path(word) if word.startswith("/") else word for word in rest]
        if keyword in NAMES_FIRST or keyword in ("trigger", "setprop"):
            rest[0] = self.name(rest[0])
        elif keyword in NAMES_LAST:
            rest[-1] = self.name(rest[-1])
        elif keyword == "class":
            rest = [self.name(word) for word in rest]
        elif keyword == "wait_for_prop":
            rest[0] = self.property(rest[0])
        return [keyword, *rest]

    def script(self, text: str) -> str:
        text = re.sub(r"\$\{([\w.-]*\w)", lambda match: "${" + self.property(match[1]), text)
        return "".join(" ".join(self.statement(line.split()) if line.strip() else []) + "\n"
                       for line in text.replace("\\\n", " ").splitlines())

    def settings(self, text: str) -> str:
        return "".join(f"{self.name(name)}={value}\n"
                       for name, value in re.findall(r"(?m)^([\w.-]+)=(.*)", text))

    def contexts(self, text: str) -> str:
        rows = (line.split() for line in text.splitlines() if not line.startswith("#"))
        return "".join(" ".join([self.path(row[0]) if "/" in row[0] else self.name(row[0]),
                                 *row[1:]]) + "\n" for row in rows if row)


def write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "latin-1")


def install_programs(script: str, root: Path) -> None:
    """Nine in ten of its services get an empty file for a program."""
    for program in re.findall(r"(?m)^service\s+\S+\s+/((?:system|vendor)/[\w/.@-]+)\s", script):
        if zlib.crc32(program.encode()) % 10 and not (root / program).exists():
            write(root / program, "")


def multiply(image: Path, factor: int, root: Path) -> None:
    files = {path.relative_to(image): path.read_text("latin-1") for path in image.rglob("*")
             if path.is_file() and re.search(r"\.(rc|prop)$|_contexts$|^fstab|^passwd$|^group$",
                                             path.name)}
    events = STOCK_EVENTS | set(re.findall(r"(?m)^\s*trigger (\S+)", files[Path(FIRST_SCRIPT)]))
    copies = [Copy(number, events) for number in range(1, factor)]
    for path, text in files.items():
        if path.suffix == ".rc":
            versions = {path: text}
            versions |= {Path(copy.script_name(str(path))): copy.script(text) for copy in copies}
            for name, script in versions.items():
                write(root / name, script)
                install_programs(script, root)
        elif path.suffix == ".prop":
            write(root / path, "\n".join([text, *(copy.settings(text) for copy in copies)]))
        elif path.name.endswith("_contexts"):
            write(root / path, "\n".join([text, *(copy.contexts(text) for copy in copies)]))
        else:
            write(root / path, text)
    write(root / "system/etc/init/copies.rc",
          "".join(f"import /{copy.script_name(FIRST_SCRIPT)}\n" for copy in copies))


Files = Iterator[tuple[str, str]]


def lines(template: str, count: int) -> str:
    return "".join(template.format(i=i, next=i + 1) for i in range(count))


def trigger_chain(count: int) -> Files:
    yield FIRST_SCRIPT, "on init\n trigger e0\n" + lines(
        "on e{i}\n start s{i}\n trigger e{next}\nservice s{i} /bin/s{i}\n user root\n", count)


def property_chain(count: int) -> Files:
    yield FIRST_SCRIPT, "on init\n setprop p0 1\n" + lines(
        "on property:p{i}=1\n setprop p{next} 1\n", count)


def one_class(count: int) -> Files:
    yield FIRST_SCRIPT, "on init\n class_start main\n class_restart main\n" + lines(
        "service s{i} /bin/s{i}\n user root\n class main\n"
        "service off{i} /bin/off{i}\n user root\n class main\n disabled\n", count)


def onrestart_chain(count: int) -> Files:
    yield FIRST_SCRIPT, "on init\n class_start default\n restart s0\n" + lines(
        "service s{i} /bin/s{i}\n user root\n onrestart restart s{next}\n", count)


def many_waits(count: int) -> Files:
    yield FIRST_SCRIPT, lines(
        "on early-init\n wait_for_prop w{i} 1\n insmod /m{i}.ko\non init\n start s{i}\n"
        " chmod g+w /vendor/f{i} # rclint: disable=bad-mode\n mount a b /vendor/m{i}\n"
        "service s{i} /bin/s{i}\n user root\n", count)


def large_policy(count: int) -> Files:
    yield FIRST_SCRIPT, lines("service s{i} /vendor/bin/s{i}\n user root\n", count)
    yield "vendor/etc/selinux/vendor_file_contexts", lines(
        "/(vendor|system/vendor)/bin/s{i} u:object_r:s{i}_exec:s0\n", count)
    yield "vendor/etc/selinux/vendor_sepolicy.cil", lines(
        "(type s{i}_exec)\n(typetransition init s{i}_exec process s{i})\n", count)


def device_tree(count: int) -> Files:
    count //= 4
    yield "device.mk", lines("include device/acme/phone/m{i}/part.mk\n", count)
    for i in range(count):
        yield f"m{i}/part.mk", (f"PRODUCT_PACKAGES += m{i}\nPRODUCT_COPY_FILES += $(LOCAL_PATH)/"
                                f"hw.rc:$(TARGET_COPY_OUT_VENDOR)/etc/init/hw{i}.rc\n")
        yield f"m{i}/Android.bp", (f'cc_defaults {{ name: "d{i}", vendor: true }}\ncc_binary {{ '
                                   f'name: "m{i}", defaults: ["d{i}"], init_rc: ["m{i}.rc"] }}\n')
        yield f"m{i}/m{i}.rc", f"service m{i} /vendor/bin/m{i}\n user root\n class main\n"
        yield f"m{i}/hw.rc", f"import /vendor/etc/init/hw/gone{i}.rc\non boot\n start m{i}\n"


SHAPES: dict[str, Callable[[int], Files]] = {
    "a chain of triggers": trigger_chain,
    "a chain of properties": property_chain,
    "services of one class": one_class,
    "a chain of onrestart": onrestart_chain,
    "waits, mounts and suppressions": many_waits,
    "a large policy": large_policy,
    "a device tree": device_tree,
}


@dataclass
class Cost:
    cpu: float
    wall: float
    memory: int  # KiB.
    said: str


def measure(command: Iterable[object], runs: int) -> Cost:
    """The cheapest run. GNU time starts it, as a child of Python would inherit Python's peak."""
    costs = []
    for _ in range(runs):
        with tempfile.NamedTemporaryFile("r") as peak, tempfile.TemporaryFile("w+") as errors:
            words = ["time", "-qf", "%M", "-o", peak.name, *map(str, command)]
            start = time.perf_counter()
            process = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=errors)
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            wall = time.perf_counter() - start
            errors.seek(0)
            said = errors.read()
            if process.returncode not in (0, 1):
                sys.exit(f"{' '.join(words[5:10])} failed: {said}")
            costs.append(Cost(usage.ru_utime + usage.ru_stime, wall, int(peak.read()), said))
    return min(costs, key=lambda cost: cost.cpu)


def table(heads: list[str], rows: Iterable[list[str]]) -> None:
    for row in [heads, ["---"] * len(heads)]:
        print("|", " | ".join(row), "|")
    for row in rows:
        print("|", " | ".join(row), "|", flush=True)
    print()


def ratios(values: list[float]) -> list[str]:
    return [f"{value / values[0]:.1f}" for value in values[1:]]


def growth(costs: list[Cost]) -> list[str]:
    return [f"{costs[0].cpu * 1e3:.0f} ms", *ratios([cost.cpu for cost in costs]),
            f"{costs[0].memory / 1024:.0f} MiB", *ratios([cost.memory for cost in costs])]


class Bench:
    def __init__(self, tools: Path, factors: list[int], scratch: Path) -> None:
        self.factors = [1, *factors]
        self.scratch = scratch
        self.lint: list[object] = [tools / "rclint", "--pedantic"]
        self.simulate: list[object] = [tools / "rcexec", "--simulate"]
        self.reports = [word for flag in ("--report", "--perfetto", "--graph")
                        for word in (flag, "/dev/null")]
        self.larger = [f"x{factor}" for factor in factors]
        self.heads = ["CPU time", *self.larger, "memory", *self.larger]

    def root(self, factor: int) -> Path:
        return self.scratch / f"x{factor}" / "phone"

    def costs(self, command: list[object]) -> list[Cost]:
        return [measure([*command, self.root(factor)], max(1, 5 // factor))
                for factor in self.factors]

    def clear(self) -> None:
        for factor in self.factors:
            shutil.rmtree(self.root(factor))

    def image(self, image: Path, every_rule: bool) -> None:
        for factor in self.factors:
            multiply(image, factor, self.root(factor))
        linted = self.costs([*self.lint, "--jobs", 1, "--timings"])
        services = [name for path in sorted(image.rglob("*.rc")) if path.is_file()
                    for name in re.findall(r"(?m)^service (\S+)", path.read_text("latin-1"))]
        simulations: dict[str, list[object]] = {
            "rcexec --simulate": [],
            "with --why": [f"--why={name}" for name in ["init", *services[:3]]],
            "with --report, --perfetto and --graph": [*self.reports],
        }
        table([image.name, *self.heads], [
            ["rclint --pedantic", *growth(linted)],
            *([name, *growth(self.costs([*self.simulate, *flags, "--root"]))]
              for name, flags in simulations.items())])
        self.rules(linted, every_rule)
        self.cores()
        self.clear()

    def rules(self, costs: list[Cost], every_rule: bool) -> None:
        runs = [dict(re.findall(r"(\S+) took (\d+) us", cost.said)) for cost in costs]
        times = {rule: [max(float(run[rule]), 1) for run in runs] for rule in runs[0]}
        steepest = sorted(times, key=lambda rule: times[rule][-1] / times[rule][0], reverse=True)
        table([f"rule (of {len(times)}, the steepest first)", "CPU time", *self.larger],
              ([rule, f"{times[rule][0]:.0f} us", *ratios(times[rule])]
               for rule in steepest[:None if every_rule else 5]))

    def cores(self) -> None:
        root = self.root(self.factors[1])
        inputs: dict[str, list[Path]] = {"the scripts as lone files": sorted(root.rglob("*.rc")),
                                         "the image": [root]}
        cores = len(os.sched_getaffinity(0))
        rows = []
        for name, paths in inputs.items():
            one, every = (min(measure([*self.lint, "--jobs", jobs, *paths], 1).wall
                              for _ in range(3)) for jobs in (1, cores))
            rows.append([name, f"{one * 1e3:.0f} ms", f"{one / every:.2f}"])
        table([f"rclint at {self.larger[0]}", "wall time on one core", f"speed-up on {cores}"],
              rows)

    def shape_rows(self, size: int, only: str) -> Iterator[list[str]]:
        for name, shape in SHAPES.items():
            if only not in name:
                continue
            for factor in self.factors:
                for path, text in shape(size * factor):
                    write(self.root(factor) / path, text)
            yield [name, "rclint", *growth(self.costs([*self.lint, "--jobs", 1]))]
            yield ["", "rcexec", *growth(self.costs([*self.simulate, *self.reports, "--root"]))]
            self.clear()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", type=Path, nargs="?",
                        help="an image of API 30 or later; without one, the shapes are measured")
    parser.add_argument("--bin", type=Path, default=Path(__file__).parent.parent / "build/bin")
    parser.add_argument("--factors", type=int, nargs="+", default=[10, 100], metavar="N")
    parser.add_argument("--every-rule", action="store_true", help="not only the steepest five")
    parser.add_argument("--size", type=int, default=400, help="the parts of the smallest shape")
    parser.add_argument("--shape", default="", help="only those with this in their name")
    arguments = parser.parse_args()
    if not shutil.which("time"):
        sys.exit("GNU time is needed: on Debian, the package `time`")
    if arguments.image and not (arguments.image / FIRST_SCRIPT).is_file():
        sys.exit(f"there is no {arguments.image / FIRST_SCRIPT}")

    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.bin, arguments.factors, Path(scratch))
        if arguments.image:
            bench.image(arguments.image, arguments.every_rule)
        else:
            rows = bench.shape_rows(arguments.size, arguments.shape)
            table(["shape", "tool", *bench.heads], rows)


if __name__ == "__main__":
    main()
