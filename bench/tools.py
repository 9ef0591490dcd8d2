#!/usr/bin/env python3
"""Times rcc and rclint beside `wc -w`, on an image's scripts repeated to 6 MB in one file."""

import argparse
import itertools
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

SIZE = 6_000_000
ROUNDS = 21


def large_script(image: Path) -> bytes:
    """Each copy of a script has names of its own for what must be unique."""
    texts = [path.read_bytes() + b"\n" for path in sorted(image.rglob("*.rc"))
             if "ueventd" not in path.name]
    if not texts:
        raise SystemExit(f"{image} has no scripts")
    script = bytearray()
    for number, text in enumerate(itertools.cycle(texts)):
        if len(script) >= SIZE:
            break
        text = re.sub(rb"(?m)^(\s*service\s+\S+)(\s+\S+)", rb"\1_%d\2_%d" % (number, number), text)
        script += re.sub(rb"(?m)^(\s*interface\s+\S+\s+\S+)", rb"\1_%d" % number, text)
    return bytes(script)


def run(command: list[str]) -> float:
    """Returns the seconds that it took. Findings are no failure."""
    start = time.perf_counter()
    status = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                            env={"LC_ALL": "C", "PATH": "/usr/bin:/bin"}).returncode
    if status not in (0, 1):
        raise SystemExit(f"{command[0]} ended with status {status}")
    return time.perf_counter() - start


def peak_megabytes(command: list[str], report: Path) -> float:
    run(["time", "--quiet", "--format=%M", f"--output={report}", *command])
    return int(report.read_text()) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", type=Path)
    parser.add_argument("--bin", type=Path, default=Path(__file__).parents[1] / "build/bin")
    arguments = parser.parse_args()

    print("| tool | time | times `wc -w` | peak memory |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        script = Path(scratch, "large.rc")
        script.write_bytes(large_script(arguments.image))
        tools: dict[str, list[str]] = {"rcc": ["--keep-going", "-o", f"{script}b"], "rclint": []}
        for tool, flags in tools.items():
            command = [str(arguments.bin / tool), "--api", "35", str(script), *flags]
            pairs = [(run(command), run(["wc", "-w", str(script)])) for _ in range(ROUNDS)]
            milliseconds = statistics.median(ours for ours, _ in pairs) * 1000
            ratio = statistics.median(ours / counting for ours, counting in pairs)
            peak = peak_megabytes(command, Path(scratch, "peak"))
            print(f"| `{tool}` | {milliseconds:.0f} ms | {ratio:.1f} | {peak:.0f} MiB |")


if __name__ == "__main__":
    main()
