"""What a running Android shows of itself, in a form that does not change from boot to boot."""

import re
import time
from dataclasses import dataclass

from guest import Machine

KERNEL_THREADS = 2  # The pid of their parent.


@dataclass(frozen=True)
class Process:
    pid: int
    parent: int
    name: str
    identity: str


def processes(machine: Machine) -> dict[int, Process]:
    """By pid, without the kernel's threads and what the root shell has started."""
    shell = int(machine.run("echo $$"))
    rows = [row.split() for row in machine.run("ps").splitlines()[1:]]
    names = {int(row[1]): row[-1] for row in rows}

    found = {}
    for status in re.split(r"(?m)^(?=Name:)", machine.run("cat /proc/[0-9]*/status"))[1:]:
        field = {name: value.split() for name, value in re.findall(r"(?m)^(\w+):(.*)", status)}
        pid, parent = int(field["Pid"][0]), int(field["PPid"][0])
        if pid in names and KERNEL_THREADS not in (pid, parent) and parent != shell:
            identity = " ".join(f"{name.lower()}={','.join(field[name])}"
                                for name in ("Uid", "Gid", "Groups"))
            found[pid] = Process(pid, parent, names[pid], identity)
    return found


def pid_of(machine: Machine, name: str) -> int | None:
    return next((each.pid for each in processes(machine).values() if each.name == name), None)


def process_tree(machine: Machine) -> list[str]:
    """A line for each process: its ancestors' names and its own, then its ids."""
    found = processes(machine)

    def lineage(process: Process) -> str:
        parent = found.get(process.parent)
        return f"{lineage(parent)} > {process.name}" if parent else process.name

    return sorted(f"{lineage(each)} {each.identity}" for each in found.values())


def binder_services(machine: Machine) -> list[str]:
    """Sorted, because they are listed in the order in which they raced to register."""
    return sorted(re.findall(r"(?m)^\d+\t(.*)", machine.run("service list")))


def properties(machine: Machine) -> list[str]:
    found = re.findall(r"(?m)^\[(.*?)\]: \[(.*)\]$", machine.run("getprop"))
    return sorted(f"{name}={value}" for name, value in found)


@dataclass(frozen=True)
class State:
    process_tree: list[str]
    binder_services: list[str]
    properties: list[str]


def settled_state(machine: Machine) -> State:
    """Receivers of BOOT_COMPLETED still run after the launcher shows. This waits them out."""
    seen: list[State] = []

    def steady() -> bool:
        time.sleep(3)
        seen.append(State(process_tree(machine), binder_services(machine), properties(machine)))
        return seen[-3:] == [seen[-1]] * 3

    machine.until("the processes and properties to stop changing", steady)
    return seen[-1]
