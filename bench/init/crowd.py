#!/usr/bin/env python3
"""Times a service's exit in the sandbox, on this kernel, beside few running services and many."""

import argparse
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
ROUNDS = 201
MARKS = {"SIGKILL to the `onrestart` command": "restarted",
         "SIGKILL to the next command of the queue": "after"}


def script(others: int) -> str:
    idler = "/system/bin/idler /dev/null"
    one_round = ["start victim", "wait /dev/never 0.01", "setprop bench.mark before",
                 "restart victim", "setprop bench.mark after"]
    return "\n".join([
        # The states of so many services fill the property area, so ours are made first.
        "on init", "setprop bench.done 0", *one_round,
        "class_start many", "wait /dev/never 1", *one_round * ROUNDS, "setprop bench.done 1",
        f"service victim {idler}", "onrestart setprop bench.mark restarted",
        *(f"service idler{i} {idler}\nclass many" for i in range(others)), ""])


def measure(build: Path, others: int) -> dict[str, float]:
    """The median microseconds from `before` to each other mark."""
    with tempfile.TemporaryDirectory() as scratch:
        root, trace = Path(scratch, "root"), Path(scratch, "trace")
        for folder in ("system/bin", "system/etc/init/hw"):
            (root / folder).mkdir(parents=True)
        shutil.copy(build / "bench/init_idler", root / "system/bin/idler")
        (root / "system/etc/init/hw/init.rc").write_text(script(others))
        boot = subprocess.run([build / "bin/rcexec", "--sandbox", "--root", root, "--trace", trace,
                               "--until", "bench.done=1", "--timeout", "300"],
                              stderr=subprocess.PIPE, text=True, check=False)
        if boot.returncode != 0:
            sys.exit(boot.stderr[-1000:])
        times: dict[str, list[float]] = {}
        for event in map(json.loads, trace.read_text().splitlines()):
            if event["event"] == "property" and event["name"] == "bench.mark":
                times.setdefault(event["value"], []).append(event["time"])
    return {mark: 1e6 * statistics.median(
        end - start for start, end in zip(times["before"], times[mark], strict=True))
        for mark in MARKS.values()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=SOURCE / "build")
    build = parser.parse_args().build
    few, many = measure(build, 10), measure(build, 10_000)
    print("| work | among 10 | among 10,000 | ratio |\n| --- | --- | --- | --- |")
    for title, mark in MARKS.items():
        print(f"| {title} | {few[mark]:,.0f} µs | {many[mark]:,.0f} µs "
              f"| {many[mark] / few[mark]:.2f} |")


if __name__ == "__main__":
    main()
