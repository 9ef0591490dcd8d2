#!/usr/bin/env python3
"""Boots one guest with an Android userland's own init and with rcexec, and compares the two.

Both get the userland's policy (permissive), contexts and cgroups, and the same script.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
SIGNAL = "write /dev/bench.pipe x"

# What the driver prints: its title, its unit, and how many of the driver's units that is.
ROWS = {
    "services": ("`class_start` of 200 services, until all run", "ms", 1000),
    "fork": ("bare `fork` and `exec` of as many, by the driver", "ms", 1000),
    "setprop": ("10,000 `setprop` commands in one action", "ms", 1000),
    "socket": ("2,000 sets over the socket", "ms", 1000),
    "onrestart": ("SIGKILL to the `onrestart` command", "µs", 1),
    "kill": ("bare SIGKILL to `waitpid`, by the driver", "µs", 1),
    "trigger": ("a client's set to the triggered `write`", "µs", 1),
    "memory": ("idle PSS, with the vendor helper", "kB", 1),
    "anonymous": ("of that, what no file backs", "kB", 1),
    "size": ("size on disk, with linker and libraries", "kB", 1),
    "wakeups": ("wake-ups in 5 idle seconds", "", 1),
}


def service(name: str, command: str, *options: str) -> str:
    return "\n  ".join([f"service {name} {command}", "seclabel u:r:shell:s0", *options])


def script() -> str:
    idler = "/system/bin/idler /dev/bench.pipe"
    return "\n".join([
        "on early-init\n  setprop ro.cold_boot_done true",
        "on property:ro.cold_boot_done=true\n  start driver",
        f"on property:debug.bench.ping=1\n  {SIGNAL}",
        "on property:debug.bench.services=1\n  class_start many",
        "on property:debug.bench.setprop=1",
        *(f"  setprop debug.bench.p{i % 100} {i}" for i in range(10_000)),
        f"  {SIGNAL}",
        service("driver", "/system/bin/driver", "oneshot"),
        service("victim", idler, f"onrestart {SIGNAL}"),
        *(service(f"idler{i}", idler, "class many") for i in range(200)),
        "",
    ])


def lay_out(root: Path, userland: Path, build: Path) -> None:
    """Everything but /system/bin/init."""
    for folder in ("acct apex debug_ramdisk dev linkerconfig mnt proc sys system/bin "
                   "system/etc/init/hw vendor/etc/init").split():
        (root / folder).mkdir(parents=True)
    for folder in ("system/lib64", "system/bin/bootstrap", "system/etc/selinux"):
        shutil.copytree(userland / folder, root / folder, symlinks=True)
    for file in ("build.prop", "etc/cgroups.json", "etc/task_profiles.json"):
        shutil.copy(userland / "system" / file, root / "system" / file)
    # Without the parts of a split policy, both load /sepolicy.
    for part in (root / "system/etc/selinux").glob("*.cil"):
        part.unlink()
    shutil.copy(userland / "vendor/etc/selinux/precompiled_sepolicy", root / "sepolicy")
    (root / "init").symlink_to("system/bin/init")
    (root / "etc").symlink_to("system/etc")
    for program in ("driver", "idler"):
        shutil.copy(build / f"bench/init_{program}", root / "system/bin" / program)
    (root / "system/etc/init/hw/init.rc").write_text(script())
    # The stock init always has a vendor helper. This makes rcexec start its own.
    (root / "vendor/etc/init/vendor.rc").write_text("on init\n  write /dev/null 1\n")


def pack(root: Path, archive: Path) -> None:
    subprocess.run(["sh", "-c", 'find . | cpio --quiet -o -H newc --owner=0:0 >"$0"', archive],
                   cwd=root, check=True)


def boot(archive: Path, build: Path, options: list[str]) -> dict[str, int]:
    output = archive.with_suffix(".out")
    console = subprocess.run(
        [SOURCE / "scripts/run-qemu", archive,
         "security=selinux androidboot.selinux=permissive loglevel=1 transparent_hugepage=madvise",
         "-m", "1024", "-cpu", "Nehalem", "-serial", f"file:{output}", *options],
        env={**os.environ, "INITRC_KERNEL": str(build / "kernel/vmlinuz")},
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, timeout=600, check=True).stdout
    figures = dict(line.split(" ", 1) for line in output.read_text().splitlines())
    if figures.keys() != ROWS.keys():
        sys.exit(f"{archive.stem} gave {figures}\n{console.decode(errors='replace')}")
    return {name: int(value) for name, value in figures.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("userland", type=Path, help="an x86_64 eng or userdebug Android 11 build")
    parser.add_argument("--build", type=Path, default=SOURCE / "build")
    parser.add_argument("--boots", type=int, default=5)
    parser.add_argument("--count", action="store_true",
                        help="make each instruction take 1 ns, whatever this machine is doing")
    arguments = parser.parse_args()
    options = ["-icount", "shift=0,sleep=off"] if arguments.count else []
    build = arguments.build.resolve()

    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch, "root")
        stock, ours = Path(scratch, "stock.cpio"), Path(scratch, "rcexec.cpio")
        init = root / "system/bin/init"
        lay_out(root, arguments.userland, build)
        shutil.copy(arguments.userland / "system/bin/init", init)
        pack(root, stock)
        subprocess.run(["strip", "-o", init, build / "bin/rcexec"], check=True)
        subprocess.run([build / "bin/rcc", "--root", root,
                        "-o", root / "system/etc/init/hw/init.rcb"], check=True)
        pack(root, ours)
        pairs = [(boot(stock, build, options), boot(ours, build, options))
                 for _ in range(arguments.boots)]

    print("| work | stock init | rcexec | ratio |\n| --- | --- | --- | --- |")
    for name, (title, unit, scale) in ROWS.items():
        theirs, mine = (statistics.median(each[name] for each in side) for side in zip(*pairs))
        ratio = f"{theirs / mine:.1f}" if mine else ""
        print(f"| {title} | {theirs / scale:,.0f} {unit} | {mine / scale:,.0f} {unit} | {ratio} |")


if __name__ == "__main__":
    main()
